import { type Harmonics, magnitudeOf } from './harmonics.js';
import { mean, rms } from './samples.js';

export const THD_HIGHEST_HARMONIC = 50;

/** Root mean square over mean rectified value. */
export function formFactorOf(period: Float64Array): number {
  return rms(period) / mean(period.map(Math.abs));
}

export function thdPercentOf(harmonics: Harmonics): number {
  const highest = Math.min(THD_HIGHEST_HARMONIC, harmonics.re.length - 1);
  let power = 0;
  for (let order = 2; order <= highest; order++) power += magnitudeOf(harmonics, order) ** 2;
  return (100 * Math.sqrt(power)) / magnitudeOf(harmonics, 1);
}
