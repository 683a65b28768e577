/** From a triggered record on an unrelated sample clock to whole periods. */

import { MeasurementError } from '../../src/errors.js';
import { periodicAt } from '../../src/signal/interpolation.js';
import { added, clamp, rms, tabulate, withoutMean } from '../../src/signal/samples.js';
import { CLIPPED_FROM } from '../instrument.js';

/** One input's record. A sample on an end code of the converter is ±Infinity. */
export interface InputRecord {
  volts: Float64Array;
  intervalS: number;
  /** The time of the first sample, from the start of the first period wanted. */
  startS: number;
}

interface PeriodGrid {
  frequencyHz: number;
  samplesPerPeriod: number;
  periods: number;
}

/** How many of the new samples the resampler's filter reaches to each side. */
export const KERNEL_HALF_WIDTH = 8;
/** How far a record must reach past each end of its periods, at 32 samples a period or more. */
export const MARGIN_PERIODS = 0.25;

const KERNEL_STEPS = 1024;
/** A sinc under Blackman's window: flat to 0.02 % up to a third of the new sample rate. */
const KERNEL = tabulate(KERNEL_HALF_WIDTH * KERNEL_STEPS + 2, (step) => {
  const x = (Math.PI * step) / KERNEL_STEPS;
  const angle = x / KERNEL_HALF_WIDTH;
  const window = 0.42 + 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle);
  return step === 0 ? 1 : (window * Math.sin(x)) / x;
});

const CAPTURE_TRIES = 4;

function covers({ volts, intervalS, startS }: InputRecord, grid: PeriodGrid): boolean {
  const endS = startS + intervalS * (volts.length - 1);
  return startS <= 0 && endS >= grid.periods / grid.frequencyHz;
}

/** Filters as it resamples, so that every sample of the record counts against noise. */
export function wholePeriodsOf(
  record: InputRecord,
  grid: PeriodGrid,
  rangeV: number,
): Float64Array {
  const volts = new Float64Array(record.volts.length);
  for (let i = 0; i < volts.length; i++) volts[i] = clamp(record.volts[i], -rangeV, rangeV);
  const first = -record.startS / record.intervalS;
  const stride = 1 / (grid.frequencyHz * grid.samplesPerPeriod * record.intervalS);
  const reach = KERNEL_HALF_WIDTH * Math.max(1, stride);
  const result = new Float64Array(grid.periods * grid.samplesPerPeriod);
  for (let index = 0; index < result.length; index++) {
    result[index] = clamp(filteredAt(volts, first + index * stride, reach), -rangeV, rangeV);
  }
  // The filter would smooth a clipped peak into one that looks sound.
  for (let i = 0; i < volts.length; i++) {
    if (Math.abs(volts[i]) < CLIPPED_FROM * rangeV) continue;
    const index = Math.round((i - first) / stride);
    if (index >= 0 && index < result.length) result[index] = volts[i];
  }
  return result;
}

function filteredAt(volts: Float64Array, centre: number, reach: number): number {
  const kernel = KERNEL;
  const stepsPerSample = (KERNEL_HALF_WIDTH * KERNEL_STEPS) / reach;
  const last = Math.min(volts.length - 1, Math.floor(centre + reach)) | 0;
  let sum = 0;
  let weights = 0;
  for (let i = Math.max(0, Math.ceil(centre - reach)) | 0; i <= last; i++) {
    const position = Math.abs(i - centre) * stepsPerSample;
    const step = position | 0;
    const weight = kernel[step] + (position - step) * (kernel[step + 1] - kernel[step]);
    sum += weight * volts[i];
    weights += weight;
  }
  return sum / weights;
}

/**
 * A gap in a record, or the step of a table swap, sets one or two periods apart while the rest
 * agree. Slow settling changes all alike, and is left to the engine.
 */
export function hasBreak(volts: Float64Array, samplesPerPeriod: number, rangeV: number): boolean {
  const period = (index: number): Float64Array =>
    volts.subarray(index * samplesPerPeriod, (index + 1) * samplesPerPeriod);
  const changes = tabulate(volts.length / samplesPerPeriod - 1, (index) =>
    rms(withoutMean(added(period(index + 1), period(index), -1))),
  );
  const tolerance = Math.max(8 * Math.min(...changes), 0.01 * rms(volts), 0.002 * rangeV);
  return changes.some((change) => change > tolerance);
}

/** The last `wanted` periods of the first capture that has no break in it. */
export async function unbrokenPeriods(
  subject: string,
  capture: () => Promise<InputRecord[]>,
  grid: PeriodGrid,
  rangesV: readonly number[],
  wanted: number,
): Promise<Float64Array[]> {
  for (let tries = 0; tries < CAPTURE_TRIES; tries++) {
    const records = await capture();
    if (!records.every((record) => covers(record, grid))) {
      throw new MeasurementError(
        `${subject} returned a record shorter than the ${grid.periods} periods that it was set to. Leave its controls alone during a run.`,
      );
    }
    const inputs = records.map((record, input) => wholePeriodsOf(record, grid, rangesV[input]));
    if (!inputs.some((volts, input) => hasBreak(volts, grid.samplesPerPeriod, rangesV[input]))) {
      return inputs.map((volts) => volts.slice(-wanted * grid.samplesPerPeriod));
    }
  }
  throw new MeasurementError(
    `${subject} returned ${CAPTURE_TRIES} records in a row whose periods disagree, as after a gap in the data. Look for a loose contact, and run "fluxbench devices --test".`,
  );
}

/** A period on a generator's table of `length`. Straight lines never overshoot the drive's limit. */
export function stretched(period: Float64Array, length: number): Float64Array {
  const table = new Float64Array(length);
  for (let index = 0; index < length; index++) table[index] = periodicAt(period, index / length);
  return table;
}
