import { interpolate } from '../../../signal/interpolation.js';
import { evenSteps } from '../../../signal/samples.js';
import type { NormalCurve } from '../../normal-curve.js';

const FINE_STEPS = 4000;

/**
 * Values of B from 0 to `topT`, at even steps along a curve whose H axis is straight below
 * `bendAPerM` and logarithmic above. They crowd wherever either B or H changes quickly.
 */
export function knotsAlong(
  curve: NormalCurve,
  topT: number,
  bendAPerM: number,
  cells: number,
): number[] {
  const bentAt = (bT: number): number =>
    Math.asinh(interpolate(curve.bT, curve.hAPerM, bT) / bendAPerM);
  const fineT = evenSteps(0, topT, FINE_STEPS);
  const lengths = fineT.map((bT) => (bT / topT + bentAt(bT) / bentAt(topT)) / 2);
  return evenSteps(0, 1, cells).map((length) => interpolate(lengths, fineT, length));
}
