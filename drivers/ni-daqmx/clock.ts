import { clamp } from '../../src/signal/samples.js';
import { checkFrequency, FEWEST_SAMPLES, samplesUpTo } from '../common/arguments.js';
import type { Timing } from '../instrument.js';
import type { Board } from './board.js';
import type { DaqOptions } from './options.js';
import { harmlessRateHz } from './stairs.js';
import { type Tasks, VAL } from './tasks.js';

/** Slower, and the queue of output would hold too few samples to stream. */
const LOWEST_RATE_HZ = 1000;
const LOWEST_HZ = 0.001;
/** The share of the ticks that may be given up for a truer frequency. */
const TICKS_TO_SPARE = 0.2;
const PROBE_BUFFER_SAMPLES = 1000;
/** To keep the output's stairs short, the clock runs faster than the samples, up to these limits. */
const OVERSAMPLING = { ticksPerPeriod: 2 ** 14, ticksWithHCoil: 2 ** 18, rateHz: 500e3 };
/** With fewer ticks a sample, resampling would fold the drive's images back among its harmonics. */
const LEAST_OVERSAMPLING = 1.5;

export interface Clock extends Timing {
  rateHz: number;
  /** Ticks of the sample clock: `samplesPerPeriod` or more. */
  ticksPerPeriod: number;
  inputDelaysS: number[];
}

/** Finds out what the board makes of `want`, and that it can share the clock, with nothing started. */
export function planClock(
  tasks: Tasks,
  board: Board,
  rangesV: readonly number[],
  want: Timing,
  options: DaqOptions,
): Clock {
  const { daqmx } = tasks;
  const { frequencyHz } = want;
  const probe = (
    rateHz: number,
    property: 'GetSampClkMaxRate' | 'GetSampClkTimebaseRate',
  ): number =>
    tasks.briefly(() => daqmx.float(property, tasks.clockedOutputs(rateHz, PROBE_BUFFER_SAMPLES)));
  const topRateHz = Math.min(board.maxSampleRateHz, probe(LOWEST_RATE_HZ, 'GetSampClkMaxRate'));
  const subject = `The ${board.identity.model} with ${rangesV.length} inputs`;
  checkFrequency(subject, frequencyHz, LOWEST_HZ, topRateHz / FEWEST_SAMPLES);

  const most = samplesUpTo(want.samplesPerPeriod, topRateHz / frequencyHz);
  const allowedRateHz = Math.min(
    OVERSAMPLING.rateHz,
    topRateHz,
    Math.max(board.easyRateHz, harmlessRateHz(frequencyHz, options) / (1 - TICKS_TO_SPARE)),
  );
  const aimedRateHz = clamp(
    (options.hasHCoil ? OVERSAMPLING.ticksWithHCoil : OVERSAMPLING.ticksPerPeriod) * frequencyHz,
    Math.min(LOWEST_RATE_HZ, allowedRateHz),
    allowedRateHz,
  );
  const aimedTicks = samplesUpTo(Infinity, aimedRateHz / frequencyHz + 1e-6);
  const isOversampled = aimedTicks >= LEAST_OVERSAMPLING * most;
  const mostTicks = isOversampled ? aimedTicks : most;
  const fewestTicks = Math.max(
    isOversampled ? LEAST_OVERSAMPLING * most : FEWEST_SAMPLES,
    (1 - TICKS_TO_SPARE) * mostTicks,
  );
  const timebaseHz = probe(Math.min(mostTicks * frequencyHz, topRateHz), 'GetSampClkTimebaseRate');

  // The rate is the timebase over a whole number, so the count and the divisor are chosen together.
  let best = { ticksPerPeriod: 0, rateHz: 0, miss: Infinity };
  for (let ticksPerPeriod = mostTicks; ticksPerPeriod >= fewestTicks; ticksPerPeriod -= 2) {
    const divisor = Math.round(timebaseHz / (frequencyHz * ticksPerPeriod));
    const rateHz = timebaseHz / Math.max(divisor, Math.ceil(timebaseHz / topRateHz));
    const miss = Math.abs(rateHz / (frequencyHz * ticksPerPeriod) - 1);
    if (miss < best.miss - 1e-9) best = { ticksPerPeriod, rateHz, miss };
  }

  const { ticksPerPeriod } = best;
  const samplesPerPeriod = isOversampled ? most : ticksPerPeriod;
  return tasks.briefly(() => {
    const outputs = tasks.clockedOutputs(best.rateHz, PROBE_BUFFER_SAMPLES);
    const inputs = tasks.inputsClockedBy(outputs, rangesV, PROBE_BUFFER_SAMPLES);
    for (const task of [outputs, inputs]) daqmx.call('TaskControl', task, VAL.Task_Commit);
    const rateHz = daqmx.float('GetSampClkRate', outputs);
    const gapS = board.isMultiplexed ? 1 / daqmx.float('GetAIConvRate', inputs) : 0;
    return {
      frequencyHz: Number((rateHz / ticksPerPeriod).toPrecision(14)),
      samplesPerPeriod,
      ticksPerPeriod,
      rateHz,
      inputDelaysS: rangesV.map((_, input) => input * gapS),
    };
  });
}
