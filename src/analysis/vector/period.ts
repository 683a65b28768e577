import { RADIANS_PER_DEGREE } from '../../constants.js';
import { decomposeLocus, sizeOfEllipse } from '../../models/rotational/ellipses.js';
import { differentiate, integrate } from '../../signal/harmonics.js';
import { added, largestMagnitude, scaled, tabulate, withoutMean } from '../../signal/samples.js';
import type { Loop } from '../loop.js';
import type { AxisPeriod } from '../period.js';

/** One period, evenly sampled in time, with an array for each axis. */
export interface VectorPeriod {
  hAPerM: Float64Array[];
  bT: Float64Array[];
}

/** Counter-clockwise is from x toward y. */
export type Sense = 'clockwise' | 'counter-clockwise';

/** A thinner ellipse is alternating flux, whose sense is that of its errors. */
export const LEAST_TURNING_RATIO = 0.01;

export function fluxOfBCoil(
  volts: Float64Array,
  areaTurnsM2: number,
  frequencyHz: number,
): Float64Array {
  return scaled(integrate(volts, frequencyHz), 1 / areaTurnsM2);
}

/** The length of the vector at each sample. */
export function sizesOf(axes: readonly Float64Array[]): Float64Array {
  return tabulate(axes[0].length, (i) => {
    let square = 0;
    for (const axis of axes) square += axis[i] * axis[i];
    return Math.sqrt(square);
  });
}

/** The largest distance from the locus's centre, which on one axis is about half of peak to peak. */
export function radiusOf(axes: readonly Float64Array[]): number {
  return largestMagnitude(sizesOf(axes.map(withoutMean)));
}

/** The ellipse of the first harmonic. Its angle, from 0 to 180°, and its sense are as seen on the x–y plane. */
export function fundamentalOf(bT: readonly Float64Array[]): {
  axisRatio: number;
  angleDeg: number;
  sense?: Sense;
  /** A unit vector along the major axis. */
  direction: number[];
} {
  const [ellipse] = decomposeLocus(bT).ellipses;
  const { bPeakT, axisRatio } = sizeOfEllipse(ellipse);
  const { majorT, minorT } = ellipse;
  const turning = (majorT[0] * minorT[1] - majorT[1] * minorT[0]) / bPeakT ** 2;
  const angleDeg = Math.atan2(majorT[1], majorT[0]) / RADIANS_PER_DEGREE;
  return {
    axisRatio,
    // An axis just short of x reads as a little below 0, and not as almost 180°.
    angleDeg: ((angleDeg + 360.5) % 180) - 0.5,
    sense:
      Math.abs(turning) > LEAST_TURNING_RATIO
        ? turning > 0
          ? 'counter-clockwise'
          : 'clockwise'
        : undefined,
    direction: majorT.map((part) => part / bPeakT),
  };
}

export function directionOf(angleDeg: number): [x: number, y: number] {
  return [Math.cos(angleDeg * RADIANS_PER_DEGREE), Math.sin(angleDeg * RADIANS_PER_DEGREE)];
}

/** The component along a direction, or with a row of a matrix, any other mix of the axes. */
export function componentOf(
  axes: readonly Float64Array[],
  shares: readonly number[],
): Float64Array {
  return shares.reduce(
    (sum: Float64Array, share, axis) => added(sum, axes[axis], share),
    new Float64Array(axes[0].length),
  );
}

function alongDirection({ hAPerM, bT }: VectorPeriod, angleDeg: number): Loop {
  const direction = directionOf(angleDeg);
  return { hAPerM: componentOf(hAPerM, direction), bT: componentOf(bT, direction) };
}

/** What a tester on one axis would see along the major axis. */
export function alongMajorAxis(
  period: VectorPeriod,
  angleDeg: number,
  frequencyHz: number,
): AxisPeriod {
  const loop = alongDirection(period, angleDeg);
  return { ...loop, inducedTPerS: differentiate(loop.bT, frequencyHz) };
}
