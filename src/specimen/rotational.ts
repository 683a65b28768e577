import { z } from 'zod';
import { commonFields, densityKgPerM3, lengthMm, turns } from './fields.js';
import type { SpecimenGeometry } from './geometry.js';

/** A sheet in a two-axis tester, with a B coil threaded through it on each axis. H comes from coils. */
export const rotationalSchema = z.strictObject({
  fixture: z.literal('rotational'),
  ...commonFields,
  thicknessMm: commonFields.thicknessMm.unwrap().describe('Of one sheet.'),
  sheets: z.int().min(1).max(1000).default(1).describe('That the B coils enclose.'),
  densityKgPerM3,
  bCoil: z
    .strictObject({ turns, widthMm: lengthMm.describe('Between its holes.') })
    .describe('The same on both axes.'),
});

export type RotationalSpecimen = z.infer<typeof rotationalSchema>;

export function rotationalGeometry(sheet: RotationalSpecimen): SpecimenGeometry {
  return {
    areaM2: sheet.sheets * sheet.thicknessMm * sheet.bCoil.widthMm * 1e-6,
    secondaryTurns: sheet.bCoil.turns,
    senses: 'B',
    convention: 'two axes, B and H from coils, area from dimensions',
    densityKgPerM3: sheet.densityKgPerM3,
    thicknessM: sheet.thicknessMm / 1000,
  };
}
