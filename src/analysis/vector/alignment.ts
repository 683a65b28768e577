import { RADIANS_PER_DEGREE } from '../../constants.js';
import { componentOf, directionOf } from './period.js';

/** By how much each H coil is turned from its axis, counter-clockwise. */
export interface CoilAngles {
  xDeg: number;
  yDeg: number;
}

/** Undoes H'x = Hx·cos αx + Hy·sin αx and H'y = −Hx·sin αy + Hy·cos αy. */
export function correctedForAngles(
  readAPerM: readonly Float64Array[],
  { xDeg, yDeg }: CoilAngles,
): Float64Array[] {
  const [[cosX, sinX], [cosY, sinY]] = [directionOf(xDeg), directionOf(yDeg)];
  const determinant = cosX * cosY + sinX * sinY;
  return [
    [cosY / determinant, -sinX / determinant],
    [sinY / determinant, cosX / determinant],
  ].map((row) => componentOf(readAPerM, row));
}

/** From H'y/H'x with H along x, and H'x/H'y with H along y. The sine form keeps the signs, and small angles. */
export function coilAnglesOf(alongX: number, alongY: number): CoilAngles {
  const both = 1 - (alongX * alongY) ** 2;
  return {
    xDeg: Math.asin(alongY * Math.sqrt((1 - alongX ** 2) / both)) / RADIANS_PER_DEGREE,
    yDeg: Math.asin(-alongX * Math.sqrt((1 - alongY ** 2) / both)) / RADIANS_PER_DEGREE,
  };
}
