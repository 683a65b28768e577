import { z } from 'zod';
import { modelOfLaw, staticLawSchema } from './laws.js';
import type { TwoWayModel } from './model.js';

export const hysteresisSectionSchema = z.strictObject({ law: staticLawSchema });

export type HysteresisSection = z.infer<typeof hysteresisSectionSchema>;

/** The section's rate-independent law, fresh and demagnetised. */
export function staticModelOf(section: HysteresisSection): TwoWayModel {
  return modelOfLaw(section.law);
}
