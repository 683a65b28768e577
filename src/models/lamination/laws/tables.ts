import { MU0_H_PER_M } from '../../../constants.js';
import { clamp } from '../../../signal/samples.js';

export interface NormalCurve {
  hAPerM: readonly number[];
  bT: readonly number[];
}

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

/** From the origin, and on into saturation with the slope μ0. */
export function completed({ hAPerM, bT }: NormalCurve): NormalCurve {
  const origin = bT[0] > 0 ? [0] : [];
  const beyondT = 1000;
  return {
    hAPerM: [...origin, ...hAPerM, hAPerM[hAPerM.length - 1] + beyondT / MU0_H_PER_M],
    bT: [...origin, ...bT, bT[bT.length - 1] + beyondT],
  };
}

export function saturationOf({ hAPerM, bT }: NormalCurve): number {
  return Math.max(...bT.map((b, i) => b - MU0_H_PER_M * hAPerM[i]));
}
