import { MU0_H_PER_M } from '../../../constants.js';
import { harmonicsOf, magnitudeOf } from '../../../signal/harmonics.js';
import { clamp, tabulate } from '../../../signal/samples.js';
import { fitFormula } from '../fit/formula.js';
import type { LossModel, Term } from '../model.js';
import { classicalKeOf, skinFactor } from '../separation.js';
import { resistivityLaw } from '../temperature.js';
import { inTimeDomain } from '../waveform/evaluate.js';
import type { Shape } from '../waveform/shape.js';
import { bertotti, bertottiPlan } from './bertotti.js';

export const bertottiSkin: LossModel = {
  ...bertotti,
  summary: 'Bertotti, with the classical eddy loss and its linear skin factor',
  hasClassicalEddy: true,
  equation: (parameters) =>
    `${bertotti.equation(parameters).replace('ke·', 'F·ke·')}, where F = (3/γ)·(sinh γ − sin γ)/(cosh γ − cos γ) and γ = thicknessM·√(π·μ0·relativePermeability·conductivitySPerM·f)`,
  units: { ...bertotti.units, thicknessM: 'm', conductivitySPerM: 'S/m' },
  law: (parameters) => {
    const { thicknessM, conductivitySPerM, relativePermeability } = parameters;
    const thin = bertotti.law(parameters).sine;
    const conductivityRatioAt = resistivityLaw.factor(parameters);
    const muSigma = MU0_H_PER_M * relativePermeability * conductivitySPerM;
    const factorAt = (f: number, t: number): number =>
      skinFactor(thicknessM * Math.sqrt(Math.PI * muSigma * conductivityRatioAt(t) * f));
    return {
      sine: (f, b, t) => withEddyFactor(thin(f, b, t), factorAt(f, t)),
      // The sheet is linear, so each harmonic of dB/dt meets its own factor.
      waveform: (at) => {
        const factor = powerSharesOf(at.shape).reduce(
          (sum, share, i) => sum + share * factorAt((i + 1) * at.frequencyHz, at.temperatureC),
          0,
        );
        return withEddyFactor(inTimeDomain(thin, at, at.shape.loops), factor);
      },
    };
  },
  fit: (samples, context) =>
    fitFormula(
      bertottiSkin.law,
      samples,
      bertottiPlan(samples, {
        ke: classicalKeOf(context),
        relativePermeability: context.relativePermeability ?? { start: 5000, min: 1, max: 1e6 },
        thicknessM: context.thicknessM ?? NaN,
        conductivitySPerM: context.conductivitySPerM ?? NaN,
      }),
    ),
};

function withEddyFactor(terms: Term[], factor: number): Term[] {
  for (const term of terms) if (term.part === 'eddy') term.loss *= factor;
  return terms;
}

const knownShares = new WeakMap<Shape, Float64Array>();

/** The share of ⟨(dB/dt)²⟩ in each harmonic, from the first. */
function powerSharesOf(shape: Shape): Float64Array {
  const known = knownShares.get(shape);
  if (known) return known;
  const { phases, levels } = shape;
  const length = 2 ** clamp(Math.ceil(Math.log2(32 * phases.length)), 7, 18);
  let corner = 1;
  const period = tabulate(length, (i) => {
    while (phases[corner] < i / length) corner++;
    const share = (i / length - phases[corner - 1]) / (phases[corner] - phases[corner - 1]);
    return levels[corner - 1] + share * (levels[corner] - levels[corner - 1]);
  });
  const slopes = harmonicsOf(period.map((level, i) => period[(i + 1) % length] - level));
  const powers = tabulate(slopes.re.length - 1, (i) => magnitudeOf(slopes, i + 1) ** 2);
  const total = powers.reduce((sum, power) => sum + power);
  const shares = powers.map((power) => power / total);
  knownShares.set(shape, shares);
  return shares;
}
