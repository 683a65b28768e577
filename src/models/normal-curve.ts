import { MU0_H_PER_M } from '../constants.js';

/** A normal magnetisation curve, as B, in rising order of H. */
export interface NormalCurve {
  hAPerM: readonly number[];
  bT: readonly number[];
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

/** The largest polarisation on the curve. */
export function saturationOf({ hAPerM, bT }: NormalCurve): number {
  return Math.max(...bT.map((b, i) => b - MU0_H_PER_M * hAPerM[i]));
}
