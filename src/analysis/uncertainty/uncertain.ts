import { z } from 'zod';
import { mean } from '../../signal/samples.js';

export const uncertainSchema = z.strictObject({
  value: z.number(),
  standardUncertainty: z.number().min(0),
});

export type Uncertain = z.infer<typeof uncertainSchema>;

export function relativeOf({ value, standardUncertainty }: Uncertain): number {
  return Math.abs(standardUncertainty / value);
}

/** The standard uncertainty of a quantity that may lie anywhere within ±`limit`. */
export function ofRectangular(limit: number): number {
  return limit / Math.sqrt(3);
}

/** The experimental standard deviation of at least two values. */
export function scatterOf(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(
    values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1),
  );
}

export function meanOf(values: readonly number[]): Uncertain {
  return { value: mean(values), standardUncertainty: scatterOf(values) / Math.sqrt(values.length) };
}

/** With further independent parts, each a share of the value. */
export function widened({ value, standardUncertainty }: Uncertain, ...shares: number[]): Uncertain {
  return {
    value,
    standardUncertainty: Math.hypot(standardUncertainty, ...shares.map((share) => share * value)),
  };
}

export function times({ value, standardUncertainty }: Uncertain, factor: number): Uncertain {
  return { value: value * factor, standardUncertainty: standardUncertainty * Math.abs(factor) };
}
