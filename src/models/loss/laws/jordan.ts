import { coefficient, fitFormula } from '../fit/formula.js';
import { requireData } from '../fit/levels.js';
import type { LossModel } from '../model.js';
import { resistivityLaw } from '../temperature.js';

export const jordan: LossModel = {
  summary: 'hysteresis and eddy loss, both in B²',
  alwaysRises: true,
  equation: (parameters) => `P = kh·f·B² + ke·f²·B²${resistivityLaw.text(parameters)}`,
  units: { kh: 'P/(Hz·T²)', ke: 'P/(Hz·T)²', ...resistivityLaw.units },
  sizes: { hysteresis: 'kh', eddy: 'ke' },
  law: (parameters) => {
    const { kh, ke } = parameters;
    const factorAt = resistivityLaw.factor(parameters);
    return {
      sine: (f, b, t) => [
        { part: 'hysteresis', loss: kh * f * b * b, alpha: 1 },
        { part: 'eddy', loss: ke * (f * b) ** 2 * factorAt(t), alpha: 2 },
      ],
    };
  },
  fit: (samples) => {
    requireData(samples, { points: 3, frequencies: 2 });
    return fitFormula(jordan.law, samples, {
      kh: coefficient(samples, 1, 2, 0.5),
      ke: coefficient(samples, 2, 2, 0.5),
      ...resistivityLaw.plan(samples),
    });
  },
};
