import { z } from 'zod';

const MAX_KNOTS = 512;

function isRising(values: readonly number[]): boolean {
  return values.every((value, i) => i === 0 || value > values[i - 1]);
}

export const risingSchema = z.array(z.number()).min(2).max(MAX_KNOTS).refine(isRising, 'must rise');

export const risingFromZeroSchema = risingSchema.refine(
  ([first]) => first === 0,
  'must start at 0',
);

/** The digits that a card keeps. */
export function stored(value: number, digits = 7): number {
  return Number(value.toPrecision(digits));
}

/** Derives a law's working tables once, however many models are made of it. */
export function oncePerLaw<Law extends object, Tables>(
  derive: (law: Law) => Tables,
): (law: Law) => Tables {
  const known = new WeakMap<Law, Tables>();
  return (law) => {
    const tables = known.get(law) ?? derive(law);
    known.set(law, tables);
    return tables;
  };
}
