import { cubicAt } from '../interpolation.js';

/**
 * The mean of the periods that begin at `starts`, on `length` even points. Where the samples are
 * finer than the points, it averages them too.
 */
export function meanPeriod(
  values: Float64Array,
  starts: Float64Array,
  period: number,
  length: number,
): Float64Array {
  const sums = new Float64Array(length);
  const parts = Math.max(1, Math.round(period / length));
  const step = period / (length * parts);
  for (const start of starts) {
    for (let i = 0, sample = 0; i < length; i++) {
      for (let part = 0; part < parts; part++) sums[i] += cubicAt(values, start + step * sample++);
    }
  }
  return sums.map((sum) => sum / (parts * starts.length));
}
