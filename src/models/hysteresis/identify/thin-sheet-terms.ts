import { cellAndShareOf } from '../../../signal/interpolation.js';
import { amplitude, evenSteps, largestMagnitude, mean } from '../../../signal/samples.js';
import { plainThinSheet, type ThinSheet } from '../dynamics.js';
import { stored } from '../tables.js';
import { canSeparate, type Cycle, halfWidthAPerM, reachOf } from './observations.js';
import { indicesFrom, type Penalty, smoothAlong } from './smooth-fit.js';

/** The dynamic field as a part of a fit: its own columns in the equations, and its own unknowns. */
export interface ThinSheetTerms {
  columns: number;
  start: number[];
  /** The part of the field that needs no fitting. */
  knownEddy: number;
  fillRow(row: Float64Array, bT: number, rateTPerS: number): void;
  coefficientsOf(values: Float64Array): number[];
  /** `first` is the place of its first unknown among all. */
  penalties(first: number): Penalty[];
  lawOf(values: Float64Array): ThinSheet | undefined;
}

/** |Ḃ| to any power between these is, to 0.1 %, the polynomial through them, which keeps the equations linear. */
const EXPONENTS = [0.33, 0.43, 0.6, 0.77, 0.87];
const EXCESS_CELLS = 4;

export function thinSheetTerms(cycles: readonly Cycle[], eddy: number | undefined): ThinSheetTerms {
  if (!canSeparate(cycles)) return classicalOnly(eddy);
  const moving = cycles.filter(({ frequencyHz }) => frequencyHz > 0);
  const usualRate = Math.exp(mean(moving.map((c) => Math.log(largestMagnitude(c.rateTPerS)))));
  const widest = moving.reduce((a, b) => (amplitude(b.bT) > amplitude(a.bT) ? b : a));
  const guessAPerM = halfWidthAPerM(widest) / 8;
  const knotsT = evenSteps(0, reachOf(moving), EXCESS_CELLS).map((b) => stored(b, 4));
  // The unknowns: the eddy field and the excess fields at the usual rate, then the exponent's odds.
  const excessOf = (values: Float64Array): number[] => knotsT.map((_, j) => values[1 + j]);
  const exponentOf = (values: Float64Array): number => {
    const odds = values[1 + knotsT.length];
    return (0.35 + 0.85 * odds) / (1 + odds);
  };
  const halfOdds = 3 / 7;

  return {
    columns: 1 + EXPONENTS.length * knotsT.length,
    start: [guessAPerM, ...knotsT.map(() => guessAPerM), halfOdds],
    knownEddy: eddy ?? 0,
    fillRow(row, bT, rateTPerS) {
      const rate = rateTPerS / usualRate;
      if (eddy === undefined) row[0] = rate;
      const [cell, share] = cellAndShareOf(knotsT, Math.abs(bT));
      const logRate = Math.log(Math.abs(rate));
      EXPONENTS.forEach((exponent, e) => {
        const field = Math.sign(rate) * Math.exp(exponent * logRate);
        row[1 + e * knotsT.length + cell] = (1 - share) * field;
        row[2 + e * knotsT.length + cell] = share * field;
      });
    },
    coefficientsOf(values) {
      const exponent = exponentOf(values);
      const excess = excessOf(values);
      const coefficients = [values[0]];
      for (const own of EXPONENTS) {
        let lagrange = 1;
        for (const other of EXPONENTS)
          if (other !== own) lagrange *= (exponent - other) / (own - other);
        for (const field of excess) coefficients.push(lagrange * field);
      }
      return coefficients;
    },
    penalties: (first) => [
      ...smoothAlong(indicesFrom(first + 1, knotsT.length), 1, 0.03 * Math.sqrt(moving.length)),
      {
        indices: [first + 1 + knotsT.length],
        factors: [1],
        target: Math.log(halfOdds),
        weight: 0.02 * Math.sqrt(moving.length),
      },
    ],
    lawOf(values) {
      const exponent = stored(exponentOf(values), 5);
      return {
        model: 'thin-sheet',
        eddy: stored(eddy ?? values[0] / usualRate),
        exponent,
        bT: knotsT,
        excess: excessOf(values).map((field) => stored(field / usualRate ** exponent)),
      };
    },
  };
}

function classicalOnly(eddy: number | undefined): ThinSheetTerms {
  return {
    columns: 0,
    start: [],
    knownEddy: eddy ?? 0,
    fillRow: () => undefined,
    coefficientsOf: () => [],
    penalties: () => [],
    lawOf: () =>
      eddy === undefined ? undefined : plainThinSheet({ eddy: stored(eddy), excess: 0 }),
  };
}
