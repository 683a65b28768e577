import { z } from 'zod';
import { rounded } from '../text.js';
import type { Geometry } from './geometry.js';

/** Keys and arithmetic that several fixtures share. */

export const lengthMm = z.number().min(0.001).max(1e5);
export const massG = z.number().positive().max(1e8);
export const turns = z.int().min(1).max(1e5);
// The bounds catch a density given in g/cm³.
export const densityKgPerM3 = z.number().min(1000).max(25000);

const limitPercent = z.number().min(0).max(50);

const accuracySchema = z
  .strictObject({
    massPercent: limitPercent,
    densityPercent: limitPercent,
    dimensionsMm: z.number().min(0).max(100).describe('Of each diameter, height and length.'),
    thicknessPercent: limitPercent,
    effectiveSizePercent: limitPercent.describe(
      "Of a core's path and area, and of a stacking factor.",
    ),
  })
  .partial();

export type SpecimenAccuracy = z.infer<typeof accuracySchema>;

export const commonFields = {
  name: z.string().max(200).optional(),
  notes: z.string().max(4000).optional().describe('Printed in the report.'),
  accuracy: accuracySchema
    .optional()
    .describe('Limits of error, ±. Typical ones stand in for the rest.'),
  thicknessMm: z.number().min(0.001).max(100).optional().describe('Of one sheet.'),
  resistivityOhmM: z.number().positive().optional().describe('Passed on to the material card.'),
};

export function airFluxCompensated(byDefault: boolean): z.ZodDefault<z.ZodBoolean> {
  return z
    .boolean()
    .default(byDefault)
    .describe('A mutual inductor takes out the air flux, so the secondary gives J.');
}

interface WoundSpecimen {
  primaryTurns: number;
  secondaryTurns: number;
  airFluxCompensated: boolean;
  densityKgPerM3?: number;
  thicknessMm?: number;
}

export function woundGeometry(
  specimen: WoundSpecimen,
  magneticCircuit: Pick<Geometry, 'pathLengthM' | 'areaM2' | 'convention'>,
): Geometry {
  const { densityKgPerM3: density, thicknessMm } = specimen;
  return {
    ...magneticCircuit,
    primaryTurns: specimen.primaryTurns,
    secondaryTurns: specimen.secondaryTurns,
    senses: specimen.airFluxCompensated ? 'J' : 'B',
    densityKgPerM3: density,
    activeMassKg:
      density === undefined
        ? undefined
        : density * magneticCircuit.areaM2 * magneticCircuit.pathLengthM,
    thicknessM: thicknessMm === undefined ? undefined : thicknessMm / 1000,
  };
}

export function complain(context: z.RefinementCtx, key: string, message: string): void {
  context.addIssue({ code: 'custom', path: [key], message });
}

/** A mass far from what the dimensions give is a slip of unit or count, and would scale B by it. */
export function checkMass(
  context: z.RefinementCtx,
  specimen: { massG?: number; densityKgPerM3?: number },
  volumeMm3: number,
): void {
  if (specimen.massG === undefined || specimen.densityKgPerM3 === undefined) return;
  const expectedG = volumeMm3 * specimen.densityKgPerM3 * 1e-6;
  const ratio = specimen.massG / expectedG;
  if (ratio < 0.6 || ratio > 1.2) {
    complain(
      context,
      'massG',
      `is ${specimen.massG} g, but the dimensions and density give ${rounded(expectedG)} g. Check them and their units`,
    );
  }
}
