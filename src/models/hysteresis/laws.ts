import { z } from 'zod';
import { JilesAtherton, jilesAthertonSchema } from './jiles-atherton.js';
import type { TwoWayModel } from './model.js';

/** A static law by name and parameters, as a card or a simulation file states it. */
export const staticLawSchema = z.discriminatedUnion('model', [jilesAthertonSchema]);

export type StaticLaw = z.infer<typeof staticLawSchema>;

/** A fresh, demagnetised model. Models of one law object share its tables, so many are cheap. */
export function modelOfLaw(law: StaticLaw): TwoWayModel {
  return new JilesAtherton(law);
}
