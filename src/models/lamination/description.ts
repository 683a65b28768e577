import { z } from 'zod';
import { staticLawSchema } from '../hysteresis/laws/index.js';

const MAX_ROWS = 2000;

const positive = z.number().positive();
const relativePermeability = z.number().min(1).max(1e7);
const lagRad = z.number().min(0).max(1.5);
const rising = z
  .array(z.number().nonnegative())
  .min(1)
  .max(MAX_ROWS)
  .refine((values) => values.every((value, i) => i === 0 || value > values[i - 1]), 'must rise');
const peaksT = rising.refine(([first]) => first > 0, 'must start above zero');
const ONE_EACH = 'must have lists of equal length';

export const sheetSchema = z.strictObject({
  thicknessMm: z.number().min(0.001).max(50),
  conductivitySPerM: z.number().min(1e-12).max(1e8),
  densityKgPerM3: z.number().min(1000).max(25_000).optional(),
});

export const complexMaterialSchema = z.strictObject({
  model: z.literal('complex'),
  relativePermeability: relativePermeability.describe('The magnitude of μ′ − jμ″, over μ0.'),
  lagRad: lagRad.describe('The angle by which B lags H.'),
});

export const curveMaterialSchema = z
  .strictObject({
    model: z.literal('normal-curve'),
    hAPerM: rising,
    bT: rising,
    hysteresisLoss: z
      .union([
        z.strictObject({ kJPerM3: positive, alpha: z.number().min(1.1).max(4) }),
        z
          .strictObject({ bPeakT: peaksT, energyJPerM3: peaksT })
          .refine(({ bPeakT, energyJPerM3 }) => bPeakT.length === energyJPerM3.length, ONE_EACH),
      ])
      .optional()
      .describe('The area of a slow symmetric loop: k·(peak in T)^alpha, or a table.'),
    lagRad: z.array(lagRad).optional().describe('For circular flux: one for each point.'),
  })
  .refine(
    ({ hAPerM, bT, lagRad = bT }) => hAPerM.length === bT.length && lagRad.length === bT.length,
    ONE_EACH,
  )
  .refine(
    ({ hAPerM, bT }) => (hAPerM[0] === 0) === (bT[0] === 0) && bT.some((b) => b > 0),
    'must start at (0, 0) or above zero in both lists, and go beyond the origin',
  );

export const materialSchema = z.discriminatedUnion('model', [
  z.strictObject({ model: z.literal('linear'), relativePermeability }),
  complexMaterialSchema,
  curveMaterialSchema,
  ...staticLawSchema.options,
]);

export const dynamicsSchema = z.discriminatedUnion('model', [
  z.strictObject({ model: z.literal('none') }),
  z.strictObject({
    model: z.literal('viscous'),
    r0: positive.describe('In T/s per (A/m)^gamma.'),
    gamma: z.number().min(0.5).max(4).default(1),
    saturationT: positive.optional().describe('Bs. Without it the law does not depend on b.'),
  }),
  z.strictObject({
    model: z.literal('dynamic-preisach'),
    kdMPerAS: positive,
  }),
  z.strictObject({
    model: z.literal('fractional'),
    order: z.number().min(0.05).max(1),
    coefficient: positive.describe('In A/m per T/s^order.'),
  }),
  z.strictObject({
    model: z.enum(['excess-1', 'excess-2']),
    crossSectionMm2: positive.describe('Of one sheet.'),
    v0: z
      .strictObject({ bPeakT: peaksT, fieldAPerM: z.array(positive) })
      .refine(({ bPeakT, fieldAPerM }) => bPeakT.length === fieldAPerM.length, ONE_EACH),
  }),
]);

export type Sheet = z.infer<typeof sheetSchema>;
export type Material = z.infer<typeof materialSchema>;
export type ComplexMaterial = z.infer<typeof complexMaterialSchema>;
export type CurveMaterial = z.infer<typeof curveMaterialSchema>;
export type Dynamics = z.infer<typeof dynamicsSchema>;

/** A sheet and its local law: the static part, and what a changing flux adds to it. */
export interface Lamination {
  sheet: Sheet;
  material: Material;
  dynamics: Dynamics;
  /** A usual steel's curve stands in for the material's own. */
  isCurveAssumed?: boolean;
}

export function halfThicknessM({ thicknessMm }: Sheet): number {
  return thicknessMm / 2000;
}
