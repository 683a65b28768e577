import { z } from 'zod';

// What the sections of a card have in common.

const span = z.strictObject({ min: z.number(), max: z.number() });

export const rangeSchema = z.strictObject({
  frequencyHz: span,
  bPeakT: span,
  temperatureC: span.optional(),
});

export const fitErrorSchema = z.strictObject({
  rmsPercent: z.number().nonnegative(),
  maxPercent: z.number().nonnegative(),
});

export const rankingSchema = z.array(
  z.strictObject({ model: z.string(), rmsPercent: z.number().nonnegative() }),
);

export const limitsSchema = z.array(z.string()).describe('What the data could not determine.');
