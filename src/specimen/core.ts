import { z } from 'zod';
import {
  airFluxCompensated,
  commonFields,
  densityKgPerM3,
  lengthMm,
  turns,
  woundGeometry,
} from './fields.js';
import type { Geometry } from './geometry.js';

/** A catalogue core, or a stator wound as a ring: its path and area are given. */
export const coreSchema = z.strictObject({
  fixture: z.literal('core'),
  ...commonFields,
  pathLengthMm: lengthMm,
  areaMm2: z.number().min(0.001).max(1e7),
  stackingFactor: z.number().positive().max(1).default(1),
  densityKgPerM3: densityKgPerM3.optional(),
  primaryTurns: turns,
  secondaryTurns: turns,
  airFluxCompensated: airFluxCompensated(false),
});

export function coreGeometry(core: z.infer<typeof coreSchema>): Geometry {
  return woundGeometry(core, {
    pathLengthM: core.pathLengthMm / 1000,
    areaM2: core.areaMm2 * core.stackingFactor * 1e-6,
    convention: 'core, path and area as given',
  });
}
