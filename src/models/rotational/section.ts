import { z } from 'zod';
import { totalOf } from '../loss/model.js';
import { fitErrorSchema, limitsSchema, rangeSchema, rankingSchema } from '../section-fields.js';
import { circularLaw } from './circular.js';
import { HYSTERESIS_TERMS } from './hysteresis-terms.js';

const positive = z.number().positive();

const pointSchema = z.strictObject({
  frequencyHz: positive,
  bPeakT: positive.describe('The major semi-axis.'),
  axisRatio: positive.max(1),
  temperatureC: z.number().optional(),
  loss: positive.describe('In lossUnit; the mean of both senses of rotation.'),
  uncertainty: z.number().nonnegative().optional().describe('In lossUnit; expanded, 95 %.'),
  isFitted: z.boolean().describe('The others only check the model.'),
});

export const rotationalSectionSchema = z
  .strictObject({
    model: z.enum(Object.keys(HYSTERESIS_TERMS)),
    lossUnit: z.enum(['W/kg', 'W/m3']),
    equation: z.string().describe('f in Hz, B the radius of a circle in T, P in lossUnit.'),
    parameters: z.record(z.string(), z.number()),
    units: z.record(z.string(), z.string()).describe('Of the parameters that have one.'),
    intervals: z
      .record(z.string(), z.tuple([z.number(), z.number()]))
      .describe('95 %, of cer, car and saturationT where they were fitted.'),
    workedPoint: z
      .strictObject({ frequencyHz: positive, bPeakT: positive, loss: z.number() })
      .describe("The model's value for one circle, to check a reading of the equation against."),
    range: rangeSchema,
    error: fitErrorSchema,
    ellipseError: fitErrorSchema
      .optional()
      .describe('On the ellipses that were left out of the fit.'),
    ranking: rankingSchema.optional().describe('Absent where the model was named.'),
    limits: limitsSchema,
    points: z.array(pointSchema).min(1),
  })
  .refine(
    ({ model, parameters, workedPoint: { frequencyHz } }) => {
      if (!Object.hasOwn(HYSTERESIS_TERMS, model)) return true;
      const terms = circularLaw(model, parameters)(frequencyHz, parameters.lowestT);
      return terms[0].loss > 0 && terms.every(({ loss }) => loss >= 0) && totalOf(terms) < Infinity;
    },
    {
      path: ['parameters'],
      error: 'must hold every value of the equation, and give a loss above zero',
    },
  )
  .describe('Loss under circular flux.');

export type RotationalSection = z.infer<typeof rotationalSectionSchema>;
export type RotationalPoint = z.infer<typeof pointSchema>;
