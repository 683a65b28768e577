import { z } from 'zod';
import { fitErrorSchema, limitsSchema, rangeSchema, rankingSchema } from '../section-fields.js';
import {
  complexMaterialSchema,
  curveMaterialSchema,
  dynamicsSchema,
  sheetSchema,
} from './description.js';

const positive = z.number().positive();
const share = z.number().gt(0).lt(1);

const pointSchema = z.strictObject({
  frequencyHz: positive,
  bPeakT: positive,
  temperatureC: z.number().optional(),
  duty: share.optional(),
  fallDuty: share.optional(),
  lossWPerM3: positive,
  modelWPerM3: z.number(),
  loopDistancePercent: z.number().optional().describe('Of H from the measured loop, at equal B.'),
});

export const laminationSectionSchema = z
  .strictObject({
    model: z.string(),
    equation: z.string().describe('h in A/m and b in T at the depth x; B is the mean of b.'),
    sheet: sheetSchema,
    material: z.discriminatedUnion('model', [
      curveMaterialSchema,
      complexMaterialSchema,
      z.strictObject({ model: z.literal('hysteresis') }).describe("The card's hysteresis section."),
    ]),
    isCurveAssumed: z.boolean().describe('The data held no H, so the model gives only the loss.'),
    dynamics: dynamicsSchema,
    range: rangeSchema,
    error: fitErrorSchema,
    errorAsPrinted: fitErrorSchema
      .optional()
      .describe("With the model's losses rounded as the table's are, where that is coarse."),
    ranking: rankingSchema.optional().describe('Absent where the law was named.'),
    limits: limitsSchema,
    points: z.array(pointSchema).min(1),
  })
  .describe('The local law of the diffusion equation across the sheet.');

export type LaminationSection = z.infer<typeof laminationSectionSchema>;
