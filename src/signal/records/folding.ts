import { cubicAt } from '../cubic.js';

/** One period of a channel on `length` even points. Where the samples are finer, it averages them. */
export function periodAt(
  values: Float64Array,
  start: number,
  period: number,
  length: number,
): Float64Array {
  const points = new Float64Array(length);
  const step = period / length;
  const parts = Math.max(1, Math.round(step));
  for (let i = 0; i < length; i++) {
    let sum = 0;
    for (let part = 0; part < parts; part++) {
      sum += cubicAt(values, start + step * (i + part / parts));
    }
    points[i] = sum / parts;
  }
  return points;
}
