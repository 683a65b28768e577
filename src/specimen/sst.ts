import { z } from 'zod';
import {
  airFluxCompensated,
  checkMass,
  commonFields,
  complain,
  densityKgPerM3,
  lengthMm,
  massG,
  turns,
  woundGeometry,
} from './fields.js';
import type { Geometry } from './geometry.js';

/** A single sheet tester. The default path is the inner span of the yokes of IEC 60404-3. */
export const sstSchema = z
  .strictObject({
    fixture: z.literal('sst'),
    ...commonFields,
    lengthMm,
    widthMm: lengthMm,
    massG,
    densityKgPerM3,
    pathLengthMm: lengthMm.default(450),
    primaryTurns: turns,
    secondaryTurns: turns,
    airFluxCompensated: airFluxCompensated(true),
  })
  .superRefine((sheet, context) => {
    if (sheet.lengthMm < sheet.pathLengthMm) {
      complain(
        context,
        'lengthMm',
        `is too short to span a path of ${sheet.pathLengthMm} mm. Give it in millimetres, or set pathLengthMm for a smaller tester`,
      );
    } else if (sheet.thicknessMm !== undefined) {
      checkMass(context, sheet, sheet.lengthMm * sheet.widthMm * sheet.thicknessMm);
    }
  });

/** A = m/(l·ρ), which makes the active mass m·l_m/l. */
export function sstGeometry(sheet: z.infer<typeof sstSchema>): Geometry {
  return woundGeometry(sheet, {
    pathLengthM: sheet.pathLengthMm / 1000,
    areaM2: sheet.massG / (sheet.lengthMm * sheet.densityKgPerM3),
    convention: 'single sheet, conventional path (IEC 60404-3), area from mass',
  });
}
