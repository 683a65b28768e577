import { z } from 'zod';
import { clamp } from '../../signal/samples.js';

const MAX_KNOTS = 512;

function isRising(values: readonly number[]): boolean {
  return values.every((value, i) => i === 0 || value > values[i - 1]);
}

export const risingSchema = z.array(z.number()).min(2).max(MAX_KNOTS).refine(isRising, 'must rise');

export const risingFromZeroSchema = risingSchema.refine(
  ([first]) => first === 0,
  'must start at 0',
);

/** The interval of rising `knots` that holds `x`, or else the nearest. */
export function cellOf(knots: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = knots.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** The cell of `x`, and how far through it `x` lies, from 0 to 1. */
export function placeOf(knots: ArrayLike<number>, x: number): [cell: number, share: number] {
  const cell = cellOf(knots, x);
  return [cell, clamp((x - knots[cell]) / (knots[cell + 1] - knots[cell]) || 0, 0, 1)];
}

/** On straight lines between the knots, and level beyond them. */
export function interpolate(
  knots: ArrayLike<number>,
  values: ArrayLike<number>,
  x: number,
): number {
  const [cell, share] = placeOf(knots, x);
  return values[cell] + share * (values[cell + 1] - values[cell]);
}

export function evenSteps(from: number, to: number, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, i) => from + ((to - from) * i) / steps);
}

export function geometricSteps(from: number, to: number, steps: number): number[] {
  return evenSteps(0, 1, steps).map((share) => from * (to / from) ** share);
}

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
