import { delayedBy, type Harmonics, harmonicsOf, synthesize } from '../../signal/harmonics.js';
import { added, scaled } from '../../signal/samples.js';
import { componentOf, directionOf, type VectorPeriod } from './period.js';

/** What a point on two axes keeps. */
export interface PointLoci {
  /** The mean of both senses, running counter-clockwise. Where there is none, the first that was measured. */
  locus: VectorPeriod;
  clockwise?: VectorPeriod;
  counterClockwise?: VectorPeriod;
}

export function senseDifferencePercent(counterClockwise: number, clockwise: number): number {
  return (200 * (counterClockwise - clockwise)) / Math.abs(counterClockwise + clockwise);
}

/** The delay, in periods, that brings the fundamental of `moved` closest to that of `fixed`. */
export function delayToMatch(moved: readonly Harmonics[], fixed: readonly Harmonics[]): number {
  let [re, im] = [0, 0];
  moved.forEach((own, axis) => {
    const other = fixed[axis];
    re += own.re[1] * other.re[1] + own.im[1] * other.im[1];
    im += own.im[1] * other.re[1] - own.re[1] * other.im[1];
  });
  return Math.atan2(im, re) / (2 * Math.PI);
}

/**
 * The clockwise locus is mirrored in the major axis at `angleDeg`, which pairs the instants at which
 * B stands at +φ and at −φ. That cancels a turn of the H coils and keeps the lag; pairing equal B
 * vectors would do the opposite.
 */
export function meanOfSenses(
  counterClockwise: VectorPeriod,
  clockwise: VectorPeriod,
  angleDeg = 0,
): VectorPeriod {
  const [cos, sin] = directionOf(2 * angleDeg);
  const mirrored = (axes: readonly Float64Array[]): Harmonics[] =>
    [
      [cos, sin],
      [sin, -cos],
    ].map((row) => harmonicsOf(componentOf(axes, row)));
  const delay = delayToMatch(mirrored(clockwise.bT), counterClockwise.bT.map(harmonicsOf));
  const meanOf = (key: keyof VectorPeriod): Float64Array[] =>
    mirrored(clockwise[key]).map((harmonics, axis) => {
      const own = counterClockwise[key][axis];
      return scaled(added(own, synthesize(delayedBy(harmonics, delay), own.length)), 0.5);
    });
  return { hAPerM: meanOf('hAPerM'), bT: meanOf('bT') };
}
