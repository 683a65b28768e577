import { z } from 'zod';
import type { Law } from './law.js';
import { modelBasedLaw, modelBasedSchema } from './model-based.js';
import { pIlcLaw, pIlcSchema } from './p-ilc.js';

const maxUpdates = z
  .int()
  .min(1)
  .max(10_000)
  .optional()
  .describe('For one point, ramping included.');

export const controlSchema = z.discriminatedUnion('method', [
  modelBasedSchema.extend({
    method: modelBasedSchema.shape.method.default('model-based'),
    maxUpdates,
  }),
  pIlcSchema.extend({ maxUpdates }),
]);

export function lawFor(control: z.infer<typeof controlSchema>): Law {
  const law = control.method === 'p-ilc' ? pIlcLaw(control) : modelBasedLaw;
  return { ...law, maxUpdates: control.maxUpdates ?? law.maxUpdates };
}
