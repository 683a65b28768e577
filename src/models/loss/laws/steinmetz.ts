import { coefficient, exponent, fitFormula } from '../fit/formula.js';
import { requireData } from '../fit/levels.js';
import type { LossModel } from '../model.js';
import { parabolaLaw } from '../temperature.js';

/** k is always that of a sine: other waveforms in the data are fitted through the iGSE. */
export const steinmetz: LossModel = {
  summary: 'one power law',
  alwaysRises: true,
  equation: (parameters) => `P = k·f^alpha·B^beta${parabolaLaw.text(parameters)}`,
  units: { k: 'P/(Hz^alpha·T^beta)', ...parabolaLaw.units },
  law: (parameters) => {
    const { k, alpha, beta } = parameters;
    const factorAt = parabolaLaw.factor(parameters);
    return {
      sine: (f, b, t) => [{ part: 'total', loss: k * f ** alpha * b ** beta * factorAt(t), alpha }],
    };
  },
  fit: (samples) => {
    requireData(samples, { points: 4, frequencies: 2, fluxDensities: 2 });
    return fitFormula(steinmetz.law, samples, {
      k: { ...coefficient(samples, 1.4, 2, 1), byLogarithm: true },
      alpha: exponent(1.4),
      beta: exponent(2),
      ...parabolaLaw.plan(samples),
    });
  },
};
