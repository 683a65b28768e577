import { z } from 'zod';
import { MU0_H_PER_M } from '../../constants.js';
import type { NormalCurve } from '../../models/normal-curve.js';

/** FEMAG keeps no more. */
export const MAX_CURVE_POINTS = 50;

const pointSchema = z.strictObject({
  hAPerM: z.number().nonnegative(),
  bT: z.number().nonnegative(),
  origin: z.enum(['measured', 'smoothed', 'interpolated', 'extrapolated']),
});

export const curveSchema = z
  .strictObject({
    frequencyHz: z.number().nonnegative().optional().describe('Zero for a quasi-static curve.'),
    changes: z.array(z.string()).describe('What was done to the measured curve.'),
    points: z
      .array(pointSchema)
      .min(3)
      .max(MAX_CURVE_POINTS)
      .refine(
        (points) =>
          points.every(({ hAPerM, bT }, i) => {
            if (i === 0) return hAPerM === 0 && bT === 0;
            const stepAPerM = hAPerM - points[i - 1].hAPerM;
            return stepAPerM > 0 && bT - points[i - 1].bT >= MU0_H_PER_M * stepAPerM;
          }),
        'must start at (0, 0) and rise with a slope of at least μ0',
      ),
  })
  .describe('The normal magnetisation curve of the solid material, as B, ready for a solver.');

export type Curve = z.infer<typeof curveSchema>;
export type SolverPoint = z.infer<typeof pointSchema>;

export function lastMeasured({ points }: Pick<Curve, 'points'>): SolverPoint {
  return points.findLast(({ origin }) => origin !== 'extrapolated') ?? points[0];
}

export function firstMeasured({ points }: Curve): SolverPoint {
  return points.slice(1).find(({ origin }) => origin !== 'interpolated') ?? points[1];
}

export function initialRelativePermeability(curve: Curve): number {
  const { bT, hAPerM } = firstMeasured(curve);
  return bT / hAPerM / MU0_H_PER_M;
}

export function largestPermeabilityHPerM({ points }: Curve): number {
  return Math.max(...points.slice(1).map(({ hAPerM, bT }) => bT / hAPerM));
}

export function normalCurveOf({ points }: Curve): NormalCurve {
  return { hAPerM: points.map(({ hAPerM }) => hAPerM), bT: points.map(({ bT }) => bT) };
}
