import { type Harmonics, magnitudeOf } from './harmonics.js';
import { rms } from './samples.js';

export const THD_HIGHEST_HARMONIC = 50;

/** Root mean square over mean rectified value. */
export function formFactorOf(period: Float64Array): number {
  let rectified = 0;
  for (let i = 0; i < period.length; i++) rectified += Math.abs(period[i]);
  return (rms(period) * period.length) / rectified;
}

export function thdPercentOf(harmonics: Harmonics): number {
  const highest = Math.min(THD_HIGHEST_HARMONIC, harmonics.re.length - 1);
  let power = 0;
  for (let order = 2; order <= highest; order++) power += magnitudeOf(harmonics, order) ** 2;
  return (100 * Math.sqrt(power)) / magnitudeOf(harmonics, 1);
}
