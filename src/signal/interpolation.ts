import { clamp } from './samples.js';

/** The interval of rising `knots` that holds `x`, or else the nearest. */
export function cellOf(knots: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = knots.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** The cell of `x`, and how far through it `x` lies, from 0 to 1. */
export function cellAndShareOf(knots: ArrayLike<number>, x: number): [cell: number, share: number] {
  const cell = cellOf(knots, x);
  return [cell, shareIn(knots, cell, x)];
}

function shareIn(knots: ArrayLike<number>, cell: number, x: number): number {
  return clamp((x - knots[cell]) / (knots[cell + 1] - knots[cell]) || 0, 0, 1);
}

/** On straight lines between the knots, and level beyond them. */
export function interpolate(
  knots: ArrayLike<number>,
  values: ArrayLike<number>,
  x: number,
): number {
  if (Number.isNaN(x)) return NaN;
  if (knots.length === 1) return values[0];
  const cell = cellOf(knots, x);
  return values[cell] + shareIn(knots, cell, x) * (values[cell + 1] - values[cell]);
}

/** Power laws between the knots, level beyond them. */
export function powerLawAt(xs: readonly number[], ys: readonly number[], x: number): number {
  return Math.exp(interpolate(xs.map(Math.log), ys.map(Math.log), Math.log(x)));
}

/**
 * The value between samples, from the cubic through the four nearest (Lagrange). Beside a
 * switching edge, where a cubic overshoots, it is on the straight line.
 */
export function cubicAt(values: Float64Array, position: number): number {
  const i = Math.max(1, Math.min(values.length - 3, Math.floor(position)));
  const x = position - i;
  const before = values[i - 1];
  const left = values[i];
  const right = values[i + 1];
  const after = values[i + 2];
  const travel = Math.abs(left - before) + Math.abs(right - left) + Math.abs(after - right);
  const isEdge = Math.abs(after - before - 3 * (right - left)) > 0.7 * travel;
  if (isEdge && x >= 0 && x <= 1) return left + x * (right - left);
  const outer = (x + 1) * after - (x - 2) * before;
  const inner = (x - 1) * left - x * right;
  return (x * (x - 1) * outer) / 6 + ((x + 1) * (x - 2) * inner) / 2;
}

/** The value at `phase`, in periods from zero up. */
export function periodicAt(period: Float64Array, phase: number): number {
  const position = phase * period.length;
  const before = Math.floor(position);
  const from = period[before % period.length];
  return from + (position - before) * (period[(before + 1) % period.length] - from);
}
