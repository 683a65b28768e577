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

export interface Clock extends Timing {
  rateHz: number;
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
  const subject = `The ${board.identity.model} with ${rangesV.length} inputs`;
  const topRateHz = tasks.briefly(() => {
    const outputs = tasks.clockedOutputs(LOWEST_RATE_HZ, PROBE_BUFFER_SAMPLES);
    return Math.min(board.maxSampleRateHz, daqmx.float('GetSampClkMaxRate', outputs));
  });
  checkFrequency(subject, frequencyHz, LOWEST_HZ, topRateHz / FEWEST_SAMPLES);
  const most = samplesUpTo(
    Math.max(want.samplesPerPeriod, LOWEST_RATE_HZ / frequencyHz),
    topRateHz / frequencyHz,
  );
  const timebaseHz = tasks.briefly(() =>
    daqmx.float(
      'GetSampClkTimebaseRate',
      tasks.clockedOutputs(most * frequencyHz, PROBE_BUFFER_SAMPLES),
    ),
  );

  // The rate is the timebase over a whole number, so the count and the divisor are chosen together.
  let best = { samplesPerPeriod: most, rateHz: 0, miss: Infinity };
  const fewest = Math.max(FEWEST_SAMPLES, (1 - SAMPLES_TO_SPARE) * most);
  for (let samplesPerPeriod = most; samplesPerPeriod >= fewest; samplesPerPeriod -= 2) {
    const wantedRateHz = frequencyHz * samplesPerPeriod;
    const divisor = Math.max(
      Math.round(timebaseHz / wantedRateHz),
      Math.ceil(timebaseHz / topRateHz),
    );
    const miss = Math.abs(timebaseHz / divisor / wantedRateHz - 1);
    if (miss < best.miss - 1e-9) best = { samplesPerPeriod, rateHz: timebaseHz / divisor, miss };
  }

  return tasks.briefly(() => {
    const outputs = tasks.clockedOutputs(best.rateHz, PROBE_BUFFER_SAMPLES);
    const inputs = tasks.inputsClockedBy(outputs, rangesV, PROBE_BUFFER_SAMPLES);
    for (const task of [outputs, inputs]) daqmx.call('TaskControl', task, VAL.Task_Commit);
    const rateHz = daqmx.float('GetSampClkRate', outputs);
    const gapS = board.isMultiplexed ? 1 / daqmx.float('GetAIConvRate', inputs) : 0;
    return {
      frequencyHz: Number((rateHz / best.samplesPerPeriod).toPrecision(14)),
      samplesPerPeriod: best.samplesPerPeriod,
      rateHz,
      inputDelaysS: rangesV.map((_, input) => input * gapS),
    };
  });
}
