import { coefficient, exponent, fitFormula, type ParameterPlan } from '../fit/formula.js';
import { requireData } from '../fit/levels.js';
import type { LossModel, Sample } from '../model.js';
import { classicalKeOf } from '../separation.js';
import { resistivityLaw } from '../temperature.js';

export const bertotti: LossModel = {
  summary: 'hysteresis, eddy and excess loss',
  alwaysRises: true,
  equation: (parameters) =>
    `P = kh·f·B^alpha + ke·f²·B²${resistivityLaw.text(parameters)} + ka·(f·B)^1.5`,
  units: { kh: 'P/(Hz·T^alpha)', ke: 'P/(Hz·T)²', ka: 'P/(Hz·T)^1.5', ...resistivityLaw.units },
  sizes: { hysteresis: 'kh', eddy: 'ke', excess: 'ka' },
  law: (parameters) => {
    const { kh, alpha, ke, ka } = parameters;
    const factorAt = resistivityLaw.factor(parameters);
    return {
      sine: (f, b, t) => [
        { part: 'hysteresis', loss: kh * f * b ** alpha, alpha: 1 },
        { part: 'eddy', loss: ke * (f * b) ** 2 * factorAt(t), alpha: 2 },
        { part: 'excess', loss: ka * f * b * Math.sqrt(f * b), alpha: 1.5 },
      ],
    };
  },
  fit: (samples) => fitFormula(bertotti.law, samples, bertottiPlan(samples)),
};

export const bertottiClassical: LossModel = {
  ...bertotti,
  summary: 'Bertotti, with the eddy loss fixed by thickness and conductivity',
  hasClassicalEddy: true,
  fit: (samples, context) =>
    fitFormula(bertotti.law, samples, bertottiPlan(samples, { ke: classicalKeOf(context) })),
};

/** Bertotti's parameters, of which those in `held` are not fitted. */
export function bertottiPlan(samples: readonly Sample[], held: ParameterPlan = {}): ParameterPlan {
  const plan = {
    kh: coefficient(samples, 1, 2, 0.3),
    alpha: exponent(2),
    ke: coefficient(samples, 2, 2, 0.3),
    ka: coefficient(samples, 1.5, 1.5, 0.3),
    ...resistivityLaw.plan(samples),
    ...held,
  };
  const points = Object.values(plan).filter((entry) => typeof entry !== 'number').length + 1;
  requireData(samples, { points, frequencies: 2, fluxDensities: 'alpha' in held ? 1 : 2 });
  return plan;
}
