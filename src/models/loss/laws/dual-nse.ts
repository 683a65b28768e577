import { coefficient, exponent, fitFormula } from '../fit/formula.js';
import { requireData } from '../fit/levels.js';
import type { LossLaw, LossModel } from '../model.js';
import { parabolaLaw } from '../temperature.js';
import { inTimeDomain } from '../waveform/evaluate.js';
import { unsplit } from '../waveform/shape.js';

/** The dual natural Steinmetz equation: Orosz and others (2023), 4.1. */
export const dualNse: LossModel = {
  summary: 'two power laws, one for hysteresis and one dynamic',
  alwaysRises: true,
  equation: (parameters) =>
    `P = (kh·f·B^betaH + kd·f^alpha·B^betaD)${parabolaLaw.text(parameters)}`,
  units: { kh: 'P/(Hz·T^betaH)', kd: 'P/(Hz^alpha·T^betaD)', ...parabolaLaw.units },
  sizes: { hysteresis: 'kh', dynamic: 'kd' },
  law: (parameters) => {
    const { kh, betaH, kd, alpha, betaD } = parameters;
    const factorAt = parabolaLaw.factor(parameters);
    const sine: LossLaw['sine'] = (f, b, t) => [
      { part: 'hysteresis', loss: kh * f * b ** betaH * factorAt(t), alpha: 1 },
      { part: 'dynamic', loss: kd * f ** alpha * b ** betaD * factorAt(t), alpha },
    ];
    return { sine, waveform: (at) => inTimeDomain(sine, at, [unsplit(at.shape)]) };
  },
  fit: (samples) => {
    requireData(samples, { points: 6, frequencies: 2, fluxDensities: 2 });
    return fitFormula(dualNse.law, samples, {
      kh: coefficient(samples, 1, 2, 0.4),
      betaH: exponent(2),
      kd: { ...coefficient(samples, 1.8, 2, 0.4), byLogarithm: true },
      alpha: { ...exponent(1.8), min: 1 },
      betaD: exponent(2),
      ...parabolaLaw.plan(samples),
    });
  },
};
