import { clamp } from '../../src/signal/samples.js';
import { checkFrequency, FEWEST_SAMPLES, samplesUpTo } from '../arguments.js';
import type { Timing } from '../instrument.js';
import type { Board } from './board.js';
import { type Tasks, VAL } from './tasks.js';

/** Slower, and the queue of output would hold too few samples to stream. */
const LOWEST_RATE_HZ = 1000;
const LOWEST_HZ = 0.001;
/** The share of the samples that may be given up for a truer frequency. */
const SAMPLES_TO_SPARE = 0.2;
const PROBE_BUFFER_SAMPLES = 1000;
/**
 * The output is a staircase, and so is the secondary's voltage. Read off the middle of a stair, it
 * seems shifted against the current by up to half a tick, which near saturation is several per cent
 * of the loss at 1024 ticks a period. So the clock runs faster than the samples, up to these limits.
 */
const OVERSAMPLING = { ticksPerPeriod: 16384, rateHz: 500e3 };

export interface Clock extends Timing {
  rateHz: number;
  /** Ticks of the sample clock: a whole multiple of `samplesPerPeriod`. */
  ticksPerPeriod: number;
  inputDelaysS: number[];
}

/** Finds out what the board makes of `want`, and that it can share the clock, with nothing started. */
export function planClock(
  tasks: Tasks,
  board: Board,
  rangesV: readonly number[],
  want: Timing,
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
  const easyRateHz = Math.min(OVERSAMPLING.rateHz, board.easyRateHz, topRateHz);
  const aimedRateHz = clamp(
    OVERSAMPLING.ticksPerPeriod * frequencyHz,
    Math.min(LOWEST_RATE_HZ, easyRateHz),
    easyRateHz,
  );
  const ticksPerSample = Math.max(1, Math.floor(aimedRateHz / (frequencyHz * most)));
  const timebaseHz = probe(most * ticksPerSample * frequencyHz, 'GetSampClkTimebaseRate');

  // The rate is the timebase over a whole number, so the count and the divisor are chosen together.
  let best = { samplesPerPeriod: most, ticksPerPeriod: 0, rateHz: 0, miss: Infinity };
  const fewest = Math.max(FEWEST_SAMPLES, (1 - SAMPLES_TO_SPARE) * most);
  for (let ticks = ticksPerSample; ticks >= (1 - SAMPLES_TO_SPARE) * ticksPerSample; ticks--) {
    for (let samplesPerPeriod = most; samplesPerPeriod >= fewest; samplesPerPeriod -= 2) {
      const ticksPerPeriod = ticks * samplesPerPeriod;
      const divisor = Math.round(timebaseHz / (frequencyHz * ticksPerPeriod));
      const rateHz = timebaseHz / Math.max(divisor, Math.ceil(timebaseHz / topRateHz));
      const miss = Math.abs(rateHz / (frequencyHz * ticksPerPeriod) - 1);
      if (miss < best.miss - 1e-9) best = { samplesPerPeriod, ticksPerPeriod, rateHz, miss };
    }
  }

  const { samplesPerPeriod, ticksPerPeriod } = best;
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
