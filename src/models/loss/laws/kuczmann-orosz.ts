import { regress, type Solution } from '../../least-squares.js';
import { fitFormula } from '../fit/formula.js';
import { type Level, levelsOf, TooFewData } from '../fit/levels.js';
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
interface FluxLevelFit {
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
      const first = fitAtOneTemperature(reference.points, hasExcess);
      const plan = resistivityLaw.plan(samples, reference.value);
      if (!('theta' in plan)) return first;
      const others = samples.filter((sample) => !reference.points.includes(sample));
      const second = fitFormula(lawOf, others, { ...first.parameters, ...plan });
      return {
        ...first,
        parameters: second.parameters,
        intervals: () => ({ ...first.intervals(), ...second.intervals() }),
      };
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

/** The paper's first step, and its second on the result. */
function fitAtOneTemperature(samples: readonly Sample[], hasExcess: boolean): Estimate {
  const least = hasExcess ? 3 : 2;
  const levels = levelsOf(samples, 'bPeakT').filter(
    ({ points }) => levelsOf(points, 'frequencyHz').length >= least,
  );
  const fitAll = (fitOne: (level: Level<Sample>) => FluxLevelFit): FluxLevelFit[] =>
    levels.map(fitOne).filter(({ p0 }) => p0 > 0);
  const own = fitAll(hasExcess ? withExcess : withoutExcess);
  // The authors measured at 1 Hz for this reason: without it, p0 scatters to below zero.
  const isUnanchored = hasExcess && own.length < levels.length;
  const fits = isUnanchored ? fitAll(withLineIntercept) : own;
  if (fits.length < LEAST_LEVELS) {
    throw new TooFewData(
      `at least ${LEAST_LEVELS} flux densities that each have ${least} frequencies and a hysteresis loss above zero, and the data have ${fits.length}`,
    );
  }
  const limit =
    "The paper's first step gave a negative hysteresis loss, for want of a very low frequency. That loss is taken from the two-term form instead.";
  return { ...coefficientsOf(fits), limits: isUnanchored ? [limit] : [] };
}

/** Regresses P/f, less `known`, on powers of f. A measured peak is a little off its level. */
function inFrequency({ value, points }: Level<Sample>, powers: number[], known = 0): Float64Array {
  return regress(
    points.map(({ frequencyHz }) => powers.map((power) => frequencyHz ** power)),
    points.map(
      ({ loss, frequencyHz, bPeakT }) => (loss / frequencyHz) * (value / bPeakT) ** 2 - known,
    ),
  ).values;
}

function withExcess(level: Level<Sample>): FluxLevelFit {
  const [p0, p1, p2] = inFrequency(level, [0, 0.5, 1]);
  return { bPeakT: level.value, p0, p1, p2 };
}

function withoutExcess(level: Level<Sample>): FluxLevelFit {
  const [p0, p2] = inFrequency(level, [0, 1]);
  return { bPeakT: level.value, p0, p2 };
}

function withLineIntercept(level: Level<Sample>): FluxLevelFit {
  const { bPeakT, p0 } = withoutExcess(level);
  const [p1, p2] = inFrequency(level, [0.5, 1], p0);
  return { bPeakT, p0, p1, p2 };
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
