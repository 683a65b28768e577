import { clamp } from '../../../signal/samples.js';

/** The row that starts the interval holding x; the first or last interval beyond the ends. */
export function intervalOf(xs: ArrayLike<number>, x: number): number {
  let [low, high] = [0, xs.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] > x) high = middle;
    else low = middle;
  }
  return low;
}

/** Straight lines between the rows, level beyond them. */
export function linearAt(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number {
  if (xs.length === 1) return ys[0];
  const i = intervalOf(xs, x);
  return ys[i] + clamp((x - xs[i]) / (xs[i + 1] - xs[i]), 0, 1) * (ys[i + 1] - ys[i]);
}

/** Power laws between the rows, level beyond them. */
export function powerLawAt(xs: readonly number[], ys: readonly number[], x: number): number {
  return Math.exp(linearAt(xs.map(Math.log), ys.map(Math.log), Math.log(x)));
}
