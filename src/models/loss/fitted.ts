import { z } from 'zod';
import { fitErrorSchema, limitsSchema, rangeSchema } from '../section-fields.js';
import { LOSS_MODELS } from './models.js';

const positive = z.number().positive();
const percent = z.number().nonnegative();
const share = z.number().gt(0).lt(1);

const validationSchema = z
  .strictObject({
    scorePercent: percent,
    insidePercent: percent.optional(),
    edgesPercent: percent.optional(),
    folds: z.array(z.strictObject({ leftOut: z.string(), rmsPercent: percent })),
  })
  .describe('Errors on data that were left out of the fit, inside its range and at its edges.');

const rankSchema = z.strictObject({
  model: z.string(),
  isEligible: z.boolean().describe('Whether it may be chosen without being named.'),
  rmsPercent: percent.optional(),
  validation: validationSchema.optional(),
  reason: z.string().optional().describe('Why a figure is absent.'),
});

const pointSchema = z.strictObject({
  frequencyHz: positive,
  bPeakT: positive,
  temperatureC: z.number().optional(),
  duty: share.optional(),
  fallDuty: share.optional(),
  loss: positive.describe('In lossUnit.'),
  uncertainty: percent.optional().describe('In lossUnit; expanded, 95 %.'),
  outlier: z.enum(['kept', 'dropped']).optional(),
});

export const fittedLossSchema = z.strictObject({
  model: z.enum(Object.keys(LOSS_MODELS)),
  lossUnit: z.enum(['W/kg', 'W/m3']),
  equation: z.string().describe('f in Hz, B the peak of a sine in T, T in °C, P in lossUnit.'),
  parameters: z.record(z.string(), z.number()),
  units: z.record(z.string(), z.string()).describe('Of the parameters that have one.'),
  intervals: z
    .record(z.string(), z.tuple([z.number(), z.number()]))
    .describe('95 %, of the parameters that were fitted.'),
  workedPoint: z
    .strictObject({
      frequencyHz: positive,
      bPeakT: positive,
      temperatureC: z.number().optional(),
      loss: z.number(),
    })
    .describe("The model's value for one sine, to check a reading of the equation against."),
  range: rangeSchema,
  error: fitErrorSchema,
  validation: validationSchema.optional(),
  ranking: z.array(rankSchema).optional().describe('Absent where the model was named.'),
  limits: limitsSchema,
  points: z
    .array(pointSchema)
    .refine((points) => points.some(({ outlier }) => outlier !== 'dropped'), 'needs a point'),
});

/** A loss model with its parameters, its data and how far to trust it. */
export type FittedLoss = z.infer<typeof fittedLossSchema>;
export type FittedPoint = z.infer<typeof pointSchema>;
export type FitError = FittedLoss['error'];
export type Rank = z.infer<typeof rankSchema>;
export type Validation = z.infer<typeof validationSchema>;
