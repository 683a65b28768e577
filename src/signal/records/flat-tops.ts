import { extent } from '../samples.js';

/** How a signal's extremes look. */
type Tops = { kind: 'rounded' | 'switched' } | { kind: 'clipped'; level: number; share: number };

const SHORTEST_RUN = 3;
const LEAST_DEPTH_SHARE = 0.003;
const LEAST_DEPTH_CODES = 2.5;
const BINS = 32;
const MOST_LEVELS = 7;
const RESTING_SHARE = 0.88;

/**
 * Tells clipping from the flat top that a coarse converter gives any peak, and from the levels of
 * a square or PWM wave. `resolution` is the step between two of the converter's codes.
 */
export function topsOf(values: Float64Array, resolution: number, periods: number): Tops {
  const { min, max } = extent(values);
  const swing = (max - min) / 2;
  for (const [level, sense] of [
    [max, 1],
    [min, -1],
  ]) {
    const band = Math.max(3.5 * resolution, 0.05 * swing);
    let [atLevel, nearLevel, run, longestRun] = [0, 0, 0, 0];
    for (let i = 0; i < values.length; i++) {
      const below = sense * (level - values[i]);
      run = below <= 1e-9 * swing ? run + 1 : 0;
      if (run > 0) atLevel++;
      if (run > longestRun) longestRun = run;
      if (below < band) nearLevel++;
    }
    // The time that a smooth peak spends within d of its top grows as √d, which gives the depth cut off.
    // Each peak may gain or lose a sample by chance, which is counted against clipping.
    const depth = band / (((nearLevel + periods) / Math.max(1, atLevel - periods)) ** 2 - 1);
    const isDeep = depth > Math.max(LEAST_DEPTH_CODES * resolution, LEAST_DEPTH_SHARE * swing);
    if (longestRun < SHORTEST_RUN || !isDeep) continue;
    return isSwitched(values, min, max)
      ? { kind: 'switched' }
      : { kind: 'clipped', level, share: atLevel / values.length };
  }
  return { kind: 'rounded' };
}

/** It rests on a few levels and jumps between them, where a clipped wave sweeps through. */
function isSwitched(values: Float64Array, min: number, max: number): boolean {
  const counts = new Float64Array(BINS + 1);
  for (let i = 0; i < values.length; i++)
    counts[Math.round(((values[i] - min) / (max - min)) * BINS)]++;
  const resting = counts.filter((count) => count > 0.04 * values.length);
  return (
    resting.length <= MOST_LEVELS &&
    resting.reduce((sum, count) => sum + count, 0) > RESTING_SHARE * values.length
  );
}
