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

const LIMBS = 4;

/** The defaults are those of the 25 cm frame of IEC 60404-2. */
export const epsteinSchema = z
  .strictObject({
    fixture: z.literal('epstein'),
    ...commonFields,
    strips: z.int().min(LIMBS).max(4000).multipleOf(LIMBS),
    stripLengthMm: lengthMm,
    stripWidthMm: lengthMm.default(30),
    massG: massG.describe('Of all strips together.'),
    densityKgPerM3,
    pathLengthMm: lengthMm.default(940),
    primaryTurns: turns.default(700),
    secondaryTurns: turns.default(700),
    airFluxCompensated: airFluxCompensated(true),
  })
  .superRefine((pack, context) => {
    if (LIMBS * pack.stripLengthMm < pack.pathLengthMm) {
      complain(
        context,
        'stripLengthMm',
        `is too short to close a path of ${pack.pathLengthMm} mm. Give it in millimetres, or set pathLengthMm for a smaller frame`,
      );
    } else if (pack.thicknessMm !== undefined) {
      checkMass(
        context,
        pack,
        pack.strips * pack.stripLengthMm * pack.stripWidthMm * pack.thicknessMm,
      );
    }
  });

/** A = m/(4·l·ρ), which makes the active mass m·l_m/(4·l). */
export function epsteinGeometry(pack: z.infer<typeof epsteinSchema>): Geometry {
  return woundGeometry(pack, {
    pathLengthM: pack.pathLengthMm / 1000,
    areaM2: pack.massG / (LIMBS * pack.stripLengthMm * pack.densityKgPerM3),
    convention: 'Epstein frame, conventional path (IEC 60404-2), area from mass',
  });
}
