import { levelsOf, requireData, TooFewData } from '../../fit/levels.js';
import type { LossModel, LossPart } from '../../model.js';
import { classicalKeOf } from '../../separation.js';
import { parabolaLaw } from '../../temperature.js';
import { fitSmooth, type TermPlan } from './fit.js';
import { smoothEquation, smoothLaw } from './law.js';

const HYSTERESIS: TermPlan = { part: 'hysteresis', alpha: 1 };
const EDDY: TermPlan = { part: 'eddy', alpha: 2 };
const EXCESS: TermPlan = { part: 'excess', alpha: 1.5 };
const LEAST_DATA = { points: 4, frequencies: 2 };

function smoothModel(summary: string, terms: readonly TermPlan[]): LossModel {
  const parts: LossPart[] = terms.map(({ part }) => part);
  return {
    summary,
    alwaysRises: true,
    equation: (parameters) => smoothEquation(parts, parameters),
    units: {
      ...Object.fromEntries(parts.map((part) => [part, 'P'])),
      centreHz: 'Hz',
      centreT: 'T',
      knotT: 'T',
      ...parabolaLaw.units,
    },
    sizes: Object.fromEntries(parts.map((part) => [part, part])),
    law: (parameters) => smoothLaw(parts, parameters),
    fit: (samples) => {
      requireData(samples, LEAST_DATA);
      return fitSmooth(terms, samples);
    },
  };
}

export const smooth = smoothModel('hysteresis, eddy and excess loss, each smooth in B', [
  HYSTERESIS,
  EDDY,
  EXCESS,
]);

export const smoothTwoTerm = smoothModel(
  'hysteresis loss and a dynamic loss with a free exponent, each smooth in B',
  [HYSTERESIS, { part: 'dynamic', alpha: 1.8, isAlphaFree: true }],
);

export const separation: LossModel = {
  ...smooth,
  summary: 'the classical eddy loss, with hysteresis and excess loss smooth in B',
  hasClassicalEddy: true,
  fit: (samples, context) => {
    const ke = classicalKeOf(context);
    requireData(samples, LEAST_DATA);
    return fitSmooth([HYSTERESIS, { ...EDDY, ke }, EXCESS], samples);
  },
};

/** The exponent only bridges the small scatter of the one frequency. */
const TOTAL: TermPlan = { part: 'total', alpha: 1.5 };

export const singleFrequency: LossModel = {
  ...smoothModel('the loss at one frequency, smooth in B', [TOTAL]),
  fit: (samples) => {
    requireData(samples, { points: 3, fluxDensities: 2 });
    const count = levelsOf(samples, 'frequencyHz').length;
    if (count > 1) throw new TooFewData(`one frequency only, and the data have ${count}`);
    return fitSmooth([TOTAL], samples);
  },
};
