import { coverageFactorOf } from '../../signal/student.js';

/** Where a figure in the budget comes from. A typical one stands in for what the test does not state. */
export type Basis = 'measured' | 'calibrated' | 'stated' | 'typical';

/**
 * One independent cause of error. `loss`, `flux` and `field` are the signed relative changes that
 * one standard uncertainty of it makes to the readings, so that its effects stay correlated.
 */
export interface Source {
  name: string;
  basis: Basis;
  /** Present for type A, which comes from the scatter of repeated readings. */
  degreesOfFreedom?: number;
  loss?: number;
  flux?: number;
  field?: number;
  /** `loss` holds its whole effect at the stated peak. */
  isAtStatedPeak?: boolean;
}

/** Standard uncertainties, in per cent of the loss, the peak of B and the peak of H. */
export interface BudgetTerm {
  source: string;
  type: 'A' | 'B';
  basis: Basis;
  lossPercent: number;
  bPercent: number;
  hPercent: number;
}

interface Combined {
  standardPercent: number;
  /** Student's t for 95 %, at the effective degrees of freedom. */
  coverageFactor: number;
  expandedPercent: number;
}

export interface Budget {
  /** The largest share of the loss first. */
  terms: BudgetTerm[];
  /** d ln(loss)/d ln(peak), by which an error of the controlled peak enters the loss. */
  peakExponent: number;
  loss: Combined;
  b: Combined;
  h: Combined;
}

const MANY_DEGREES = 1e6;

/** JCGM 100, 5.1 and G.4. The loss is that at the stated peak, so an error in reading the peak moves it too. */
export function budgetOf(
  sources: readonly Source[],
  controlled: 'flux' | 'field',
  peakExponent: number,
): Budget {
  const terms = sources.map((source): BudgetTerm => {
    const { name, basis, degreesOfFreedom, loss = 0, flux = 0, field = 0 } = source;
    const byPeak = source.isAtStatedPeak ? 0 : peakExponent * (source[controlled] ?? 0);
    return {
      source: name,
      type: degreesOfFreedom === undefined ? 'B' : 'A',
      basis,
      lossPercent: 100 * Math.abs(loss - byPeak),
      bPercent: 100 * Math.abs(flux),
      hPercent: 100 * Math.abs(field),
    };
  });
  const combined = (key: 'lossPercent' | 'bPercent' | 'hPercent'): Combined => {
    const standardPercent = Math.hypot(...terms.map((term) => term[key]));
    const doubt = terms.reduce(
      (sum, term, i) =>
        sum + (term[key] / standardPercent) ** 4 / (sources[i].degreesOfFreedom ?? Infinity),
      0,
    );
    const coverageFactor = coverageFactorOf(doubt > 1 / MANY_DEGREES ? 1 / doubt : MANY_DEGREES);
    return { standardPercent, coverageFactor, expandedPercent: coverageFactor * standardPercent };
  };
  return {
    terms: terms
      .filter(({ lossPercent, bPercent, hPercent }) => lossPercent + bPercent + hPercent > 0)
      .sort((a, b) => b.lossPercent - a.lossPercent),
    peakExponent,
    loss: combined('lossPercent'),
    b: combined('bPercent'),
    h: combined('hPercent'),
  };
}
