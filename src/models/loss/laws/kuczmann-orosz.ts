import { regress, type Solution } from '../../least-squares.js';
import { fitFormula } from '../fit/formula.js';
import { levelsOf, TooFewData } from '../fit/levels.js';
import {
  type Estimate,
  type LossModel,
  type Parameters,
  type Sample,
  seriesOf,
  type Term,
} from '../model.js';
import { resistivityLaw } from '../temperature.js';

// Kuczmann and Orosz, Energies 16, 1116 (2023), section 4.

/** P/f = p0 + p1·√f + p2·f at one flux density, (11). The two-term form (17) has no p1. */
export interface FluxLevelFit {
  bPeakT: number;
  p0: number;
  p1?: number;
  p2: number;
}

/** ln kh and a cubic α make five unknowns. */
const LEAST_LEVELS = 5;

export const kuczmannOrosz = modelWith(true);
export const kuczmannOroszTwoTerm = modelWith(false);

function modelWith(hasExcess: boolean): LossModel {
  return {
    summary: `${hasExcess ? 'Bertotti' : 'Jordan'} with coefficients that are polynomials in B`,
    alwaysRises: false,
    equation: (parameters) =>
      `P = kh·f·B^(alpha0 + alpha1·B + alpha2·B² + alpha3·B³) + (ke0 + ke1·B)·f²·B²${resistivityLaw.text(parameters)}${hasExcess ? ' + (ka0 + ka1·B + ka2·B² + ka3·B³)·(f·B)^1.5' : ''}, with B in T`,
    units: { kh: 'P/Hz', ke: 'P/(Hz·T)²', ka: 'P/(Hz·T)^1.5', ...resistivityLaw.units },
    law: lawOf,
    fit: (samples) => {
      if (samples.some(({ shape }) => shape)) throw new TooFewData('sinusoidal points only');
      const reference = levelsOf(samples, 'temperatureC').reduce((best, level) =>
        level.points.length > best.points.length ? level : best,
      );
      const first = coefficientsOf(fitLevels(reference.points, hasExcess));
      const plan = resistivityLaw.plan(samples, reference.value);
      if (!('theta' in plan)) return first;
      const others = samples.filter((sample) => !reference.points.includes(sample));
      const second = fitFormula(lawOf, others, { ...first.parameters, ...plan });
      return { ...second, intervals: () => ({ ...first.intervals(), ...second.intervals() }) };
    },
  };
}

function lawOf(parameters: Parameters): ReturnType<LossModel['law']> {
  const [alpha, ke, ka] = ['alpha', 'ke', 'ka'].map((name) => seriesOf(parameters, name, 0));
  const factorAt = resistivityLaw.factor(parameters);
  return {
    sine: (f, b, t) => {
      const terms: Term[] = [
        { part: 'hysteresis', loss: parameters.kh * f * b ** polynomial(alpha, b), alpha: 1 },
        { part: 'eddy', loss: polynomial(ke, b) * (f * b) ** 2 * factorAt(t), alpha: 2 },
      ];
      if (ka.length === 0) return terms;
      return [...terms, { part: 'excess', loss: polynomial(ka, b) * (f * b) ** 1.5, alpha: 1.5 }];
    },
  };
}

function fitLevels(samples: readonly Sample[], hasExcess: boolean): FluxLevelFit[] {
  const powers = hasExcess ? [0, 1, 0.5] : [0, 1];
  const fits = levelsOf(samples, 'bPeakT')
    .filter(({ points }) => levelsOf(points, 'frequencyHz').length >= powers.length)
    .map(({ value: bPeakT, points }) => {
      const { values } = regress(
        points.map((point) => powers.map((power) => point.frequencyHz ** power)),
        // A measured peak is a little off its level.
        points.map((point) => (point.loss / point.frequencyHz) * (bPeakT / point.bPeakT) ** 2),
      );
      return { bPeakT, p0: values[0], p2: values[1], p1: values.at(2) };
    })
    .filter(({ p0 }) => p0 > 0);
  if (fits.length >= LEAST_LEVELS) return fits;
  throw new TooFewData(
    `at least ${LEAST_LEVELS} flux densities that each have ${powers.length} frequencies and a hysteresis loss above zero, and the data have ${fits.length}`,
  );
}

/** The paper's second step, (12) to (14). */
export function coefficientsOf(levels: readonly FluxLevelFit[]): Estimate {
  const powersOf = (b: number, count: number): number[] => [1, b, b * b, b ** 3].slice(0, count);
  const names = (stem: string, count: number): string[] =>
    Array.from({ length: count }, (_, i) => `${stem}${i}`);
  const inB = (count: number, target: (level: FluxLevelFit) => number): Solution =>
    regress(
      levels.map(({ bPeakT }) => powersOf(bPeakT, count)),
      levels.map(target),
    );
  const hysteresis = regress(
    levels.map(({ bPeakT }) => [1, ...powersOf(bPeakT, 4).map((x) => x * Math.log(bPeakT))]),
    levels.map(({ p0 }) => Math.log(p0)),
  );
  const fits: [string[], Solution][] = [
    [['kh', ...names('alpha', 4)], hysteresis],
    [names('ke', 2), inB(2, ({ p2, bPeakT }) => p2 / bPeakT ** 2)],
  ];
  if (levels[0].p1 !== undefined) {
    fits.push([names('ka', 4), inB(4, ({ p1 = 0, bPeakT }) => p1 / bPeakT ** 1.5)]);
  }
  const decode = (name: string, value: number): number => (name === 'kh' ? Math.exp(value) : value);
  return {
    parameters: Object.fromEntries(
      fits.flatMap(([keys, { values }]) => keys.map((key, i) => [key, decode(key, values[i])])),
    ),
    intervals: () =>
      Object.fromEntries(
        fits
          // With no level to spare, the polynomial passes through all and shows no scatter.
          .filter(([keys]) => keys.length < levels.length)
          .flatMap(([keys, { spread }]) =>
            spread().intervals.map(([low, high], i) => [
              keys[i],
              [decode(keys[i], low), decode(keys[i], high)],
            ]),
          ),
      ),
  };
}

function polynomial(coefficients: readonly number[], x: number): number {
  return coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0);
}
