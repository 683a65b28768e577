import { RADIANS_PER_DEGREE } from '../../constants.js';
import { meanProduct, withoutMean } from '../../signal/samples.js';
import type { Sense, VectorPeriod } from './period.js';

/** The angle by which B lags H, against the direction of B from x toward y. */
export interface LagCurve {
  positionDeg: number[];
  lagDeg: number[];
}

const POSITIONS = 72;
const ROUNDING = 1e-9;

/** Where B passes a direction more than once, the mean of the passages. Directions that it never takes are left out. */
export function lagCurveOf(
  { hAPerM: [hx, hy], bT: [bx, by] }: VectorPeriod,
  sense: Sense,
): LagCurve {
  const sign = sense === 'clockwise' ? -1 : 1;
  const lagAt = (i: number): number =>
    sign * Math.atan2(bx[i] * hy[i] - by[i] * hx[i], bx[i] * hx[i] + by[i] * hy[i]);
  const placeAt = (i: number): number => (Math.atan2(by[i], bx[i]) * POSITIONS) / (2 * Math.PI);
  const passages = Array.from({ length: POSITIONS }, (): number[] => []);
  for (let i = 0, before = bx.length - 1; i < bx.length; before = i++) {
    const from = placeAt(before);
    const step = ((placeAt(i) - from + 1.5 * POSITIONS) % POSITIONS) - POSITIONS / 2;
    if (step === 0) continue;
    const [low, high] = step > 0 ? [from, from + step] : [from + step, from];
    for (let place = Math.ceil(low - ROUNDING); place <= high + ROUNDING; place++) {
      const lagRad = lagAt(before) + ((lagAt(i) - lagAt(before)) * (place - from)) / step;
      passages[(place + POSITIONS) % POSITIONS].push(lagRad / RADIANS_PER_DEGREE);
    }
  }
  const passed = [...passages.entries()].filter(([, lags]) => lags.length > 0);
  return {
    positionDeg: passed.map(([place]) => (360 * place) / POSITIONS),
    lagDeg: passed.map(([, lags]) => lags.reduce((sum, lag) => sum + lag) / lags.length),
  };
}

/** The matrix ν of H = ν·B by least squares, row by row. Its antisymmetric part carries the lag. */
export function reluctivityOf({ hAPerM, bT }: VectorPeriod): number[][] {
  const [bx, by] = bT.map(withoutMean);
  const [xx, xy, yy] = [meanProduct(bx, bx), meanProduct(bx, by), meanProduct(by, by)];
  const determinant = xx * yy - xy * xy;
  return hAPerM.map((field) => {
    const [withX, withY] = [meanProduct(field, bx), meanProduct(field, by)];
    return [(withX * yy - withY * xy) / determinant, (withY * xx - withX * xy) / determinant];
  });
}
