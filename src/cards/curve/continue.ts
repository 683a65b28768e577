import { MU0_H_PER_M } from '../../constants.js';
import { InputError } from '../../errors.js';
import { rounded } from '../../text.js';
import type { CurvePoint } from './points.js';

/** A curve through every H above zero. */
export interface ContinuedCurve {
  polarisationAt: (h: number) => number;
  saturationT: number;
  /** d ln J / d ln H at the last point: near 0 in saturation, near 1 before the knee. */
  endElasticity: number;
  /** From here on, dJ/dH is lost beside μ0. */
  saturatedAPerM: number;
}

/** Keeps the estimate of saturation below twice the last polarisation. */
export const MAX_ELASTICITY = 0.5;
/** At 2, Rayleigh's parabola would start with no permeability. */
const MAX_START_ELASTICITY = 1.7;
const SATURATED_SLOPE = 0.01 * MU0_H_PER_M;

/**
 * Rayleigh's parabola from the origin to the first point, a monotonic cubic in ln H between the
 * points, and past the last a hyperbola that tends to the saturation, all joined without a corner.
 * If the saturation is not given, the hyperbola is Fröhlich's, J = H/(a + H/Js).
 */
export function continued(points: readonly CurvePoint[], givenT?: number): ContinuedCurve {
  const last = points[points.length - 1];
  if (givenT !== undefined && givenT <= last.j) {
    throw new InputError(
      `The saturation of ${givenT} T is not above the curve's last polarisation, ${rounded(last.j)} T. Correct --saturation-t.`,
    );
  }
  const xs = points.map(({ h }) => Math.log(h));
  const tangents = tangentsOf(points, xs);
  const endTangent = tangents[tangents.length - 1];
  const endElasticity = endTangent / last.j;
  const saturationT = givenT ?? last.j / (1 - Math.min(endElasticity, MAX_ELASTICITY));
  const [gapT, slope] = [saturationT - last.j, endTangent / last.h];
  const widthAPerM = gapT / slope;

  const polarisationAt = (h: number): number => {
    if (h >= last.h) return saturationT - gapT / (1 + (h - last.h) / widthAPerM);
    const next = points.findIndex((point) => point.h > h);
    if (next === 0) {
      const share = h / points[0].h;
      return share * (points[0].j + (tangents[0] - points[0].j) * (share - 1));
    }
    const width = xs[next] - xs[next - 1];
    const t = (Math.log(h) - xs[next - 1]) / width;
    const rise = points[next].j - points[next - 1].j;
    const [start, end] = [tangents[next - 1] * width - rise, tangents[next] * width - rise];
    return points[next - 1].j + t * rise + t * (1 - t) * ((1 - t) * start - t * end);
  };
  const saturatedAPerM = last.h + widthAPerM * Math.max(0, Math.sqrt(slope / SATURATED_SLOPE) - 1);
  return { polarisationAt, saturationT, endElasticity, saturatedAPerM };
}

/** dJ/d ln H at each point, by the weighted harmonic mean of Fritsch and Butland (1984). */
function tangentsOf(points: readonly CurvePoint[], xs: readonly number[]): number[] {
  const widths = xs.slice(1).map((x, i) => x - xs[i]);
  const chords = widths.map((width, i) => (points[i + 1].j - points[i].j) / width);
  return points.map(({ j }, i) => {
    if (i === 0) return Math.min(MAX_START_ELASTICITY * j, chords[0]);
    if (i === chords.length) {
      // A slope that is falling goes on falling over the half segment to the end.
      const fall = i > 1 ? Math.min(1, chords[i - 1] / chords[i - 2]) : 1;
      const reach = i > 1 ? widths[i - 1] / (widths[i - 1] + widths[i - 2]) : 0;
      return chords[i - 1] * Math.max(0.7, fall ** reach);
    }
    const [before, after] = [2 * widths[i] + widths[i - 1], widths[i] + 2 * widths[i - 1]];
    return (before + after) / (before / chords[i - 1] + after / chords[i]);
  });
}
