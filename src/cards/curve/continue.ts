import { MU0_H_PER_M } from '../../constants.js';
import type { CurvePoint } from './points.js';
import {
  ROTATION_A_PER_M,
  type Saturation,
  type SaturationHints,
  saturationOf,
} from './saturation.js';

/** A curve through every H above zero. */
export interface ContinuedCurve {
  polarisationAt: (h: number) => number;
  saturation: Saturation;
  /** From here on, dJ/dH is lost beside μ0. */
  saturatedAPerM: number;
}

/** At 2, Rayleigh's parabola would start with no permeability. */
const MAX_START_ELASTICITY = 1.7;
const SATURATED_SLOPE = 0.01 * MU0_H_PER_M;

/**
 * Rayleigh's parabola from the origin to the first point, a monotonic cubic in ln H between the
 * points, and past the last hyperbolas that tend to the saturation, all joined without a corner.
 */
export function continued(points: readonly CurvePoint[], hints: SaturationHints): ContinuedCurve {
  const last = points[points.length - 1];
  const xs = points.map(({ h }) => Math.log(h));
  const tangents = tangentsOf(points, xs);
  const endTangent = tangents[tangents.length - 1];
  const saturation = saturationOf(last, endTangent, hints);
  const { jT, rotationT } = saturation;
  const gapT = jT - last.j - rotationT;
  const widthAPerM = gapT / (endTangent / last.h - rotationT / ROTATION_A_PER_M);

  const polarisationAt = (h: number): number => {
    if (h >= last.h) {
      const past = h - last.h;
      return jT - gapT / (1 + past / widthAPerM) - rotationT / (1 + past / ROTATION_A_PER_M);
    }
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
  const tailSlopeTimesH2 = gapT * widthAPerM + rotationT * ROTATION_A_PER_M;
  const saturatedAPerM =
    last.h + Math.max(0, Math.sqrt(tailSlopeTimesH2 / SATURATED_SLOPE) - widthAPerM);
  return { polarisationAt, saturation, saturatedAPerM };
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
