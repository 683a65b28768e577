import { z } from 'zod';
import { fitErrorSchema, limitsSchema } from '../section-fields.js';
import { dynamicLawSchema } from './dynamics.js';
import { modelOfLaw, staticLawSchema } from './laws/index.js';
import type { TwoWayModel } from './model.js';

const span = z.strictObject({ min: z.number().nonnegative(), max: z.number().nonnegative() });

const loopErrorSchema = z.strictObject({
  frequencyHz: z.number().nonnegative(),
  bPeakT: z.number().positive(),
  hPeakAPerM: z.number().positive(),
  energyJPerM3: z.number().positive(),
  areaErrorPercent: z.number(),
  distancePercent: z.number().nonnegative().describe("The rms miss of H, over H's own rms."),
});

export const hysteresisSectionSchema = z
  .strictObject({
    model: z.string().describe('As it was named for the fit.'),
    equations: z.array(z.string()).describe('H in A/m, B in T, Ḃ in T/s.'),
    law: staticLawSchema,
    dynamics: dynamicLawSchema.optional(),
    saturationT: z.number().positive().describe('The polarisation that the law tends to.'),
    range: z.strictObject({
      frequencyHz: span.describe('Zero is quasi-static.'),
      bPeakT: span,
      maxBT: z.number().positive(),
      maxRateTPerS: z.number().nonnegative(),
      isRateSeparated: z
        .boolean()
        .describe('Whether the data told the dynamic field from the static.'),
    }),
    error: fitErrorSchema.describe("Of the loops' areas."),
    distance: fitErrorSchema,
    tableError: fitErrorSchema.optional().describe('On the loss table, where the fit used one.'),
    loops: z.array(loopErrorSchema),
    limits: limitsSchema,
  })
  .describe('A static hysteresis law, and the dynamic field on top of it.');

export type HysteresisSection = z.infer<typeof hysteresisSectionSchema>;
export type LoopError = z.infer<typeof loopErrorSchema>;

/** The section's rate-independent law, fresh and demagnetised. */
export function staticModelOf(section: Pick<HysteresisSection, 'law'>): TwoWayModel {
  return modelOfLaw(section.law);
}
