/** Checks that each hardware driver makes before anything is sent. */

import { InputError } from '../../src/errors.js';
import { rounded } from '../../src/text.js';
import type { Instrument, Timing } from '../instrument.js';

export const FEWEST_SAMPLES = 32;

export function checkFrequency(
  subject: string,
  frequencyHz: number,
  lowestHz: number,
  highestHz: number,
): void {
  if (frequencyHz >= lowestHz && frequencyHz <= highestHz) return;
  throw new InputError(
    `${subject} works from ${rounded(lowestHz)} to ${rounded(highestHz)} Hz, not at ${rounded(frequencyHz)} Hz. Change protocol.frequenciesHz.`,
  );
}

/** An even count, so that a half-wave symmetric period is sampled alike in both halves. */
export function samplesUpTo(wanted: number, most: number): number {
  return Math.max(FEWEST_SAMPLES, 2 * Math.floor(Math.min(wanted, most) / 2));
}

export function configured<T>(setUp: T | undefined): T {
  if (setUp === undefined) throw new Error('configure must come before play and acquire');
  return setUp;
}

export function checkPlayable(
  period: readonly Float64Array[],
  { outputs, outputRangeVolts }: Instrument,
  { samplesPerPeriod }: Timing,
): void {
  const isPlayable = (wave: Float64Array): boolean =>
    wave.length === samplesPerPeriod && wave.every((volts) => Math.abs(volts) <= outputRangeVolts);
  if (period.length === outputs && period.every(isPlayable)) return;
  throw new Error(
    `play takes ${outputs} waveform(s) of ${samplesPerPeriod} samples within ±${outputRangeVolts} V`,
  );
}

export function checkPeriodCount(periods: number, maxPeriods: number): void {
  if (Number.isInteger(periods) && periods >= 1 && periods <= maxPeriods) return;
  throw new Error(`acquire takes 1 to ${maxPeriods} whole periods, not ${periods}`);
}

export function checkRange(instrument: Instrument, input: number, rangeVolts: number): void {
  if (
    input in instrument.inputRangeVolts &&
    instrument.selectableRangesVolts?.includes(rangeVolts)
  ) {
    return;
  }
  throw new Error(`there is no ${rangeVolts} V range on input ${input}`);
}
