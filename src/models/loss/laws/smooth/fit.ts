import { extent, mean } from '../../../../signal/samples.js';
import { type Problem, solveLeastSquares, type Unknown } from '../../../least-squares.js';
import { levelsOf } from '../../fit/levels.js';
import type { Estimate, LossPart, Sample } from '../../model.js';
import { rateRatio, unsplit } from '../../waveform/shape.js';
import { featuresOf, type Frame, frameParameters, suffixesOf } from './law.js';

export interface TermPlan {
  part: LossPart;
  alpha: number;
  /** The data may move the exponent of frequency. */
  isAlphaFree?: boolean;
  /** Holds the term at ke·f²·B². */
  ke?: number;
}

const MAX_KNOTS = 6;
/** With a twist smaller than the least β, every term rises with B at every temperature. */
const LEAST_BETA = 1;
const MAX_TWIST = 0.9;

/**
 * How far each quantity is expected to stray, as a standard deviation. Divided into the scatter
 * of the data, these weigh the penalties: a noisy table is smoothed more than a clean one.
 */
const EXPECTED = {
  /** Of the terms' mean β, from one knot to the next. */
  betaStep: 0.5,
  /** Of one term's step from that mean step. */
  ownBetaStep: 0.5,
  /** Of β from 2. */
  beta: 1,
  /** Of the logarithm of a term's size from the others'. */
  size: 3,
  alpha: 0.5,
  /** Of a temperature parameter from the other terms', and from zero. */
  ownTemperature: 0.3,
  temperature: 1,
};
const FIRST_SCATTER = 0.02;
const LEAST_SCATTER = 0.01;

/** Σ factor·value − target, in units of what is expected. */
interface Penalty {
  factors: Map<number, number>;
  target: number;
  expected: number;
}

/** Penalised least squares on ln P. */
export function fitSmooth(terms: readonly TermPlan[], samples: readonly Sample[]): Estimate {
  const frame = frameFor(samples);
  const suffixes = suffixesOf(frame);
  const penalties = penaltiesFor(terms, suffixes);
  const data = dataResiduals(terms, samples, frame);
  const solve = (unknowns: Unknown[], scatter: number): ReturnType<typeof solveLeastSquares> =>
    solveLeastSquares(penalised(unknowns, data, penalties, scatter));

  const unknowns = unknownsFor(terms, samples, frame);
  const first = solve(unknowns, FIRST_SCATTER);
  const { values, spread } = solve(
    unknowns.map((unknown, i) => ({ ...unknown, start: first.values[i] })),
    Math.max(first.spread().scatter, LEAST_SCATTER),
  );

  const names = terms.flatMap(({ part }) => suffixes.map((suffix) => part + suffix));
  const decode = (i: number, value: number): number =>
    i % suffixes.length === 0 ? Math.exp(value) : value;
  return {
    parameters: {
      ...Object.fromEntries(names.map((name, i) => [name, decode(i, values[i])])),
      ...frameParameters(frame),
    },
    intervals: () =>
      Object.fromEntries(
        spread().intervals.flatMap(([low, high], i) =>
          unknowns[i].min === unknowns[i].max
            ? []
            : [[names[i], [decode(i, low), decode(i, high)]]],
        ),
      ),
  };
}

function frameFor(samples: readonly Sample[]): Frame {
  const centreOf = (values: number[]): number =>
    Number(Math.exp(mean(values.map(Math.log))).toPrecision(3));
  const fluxT = samples.map(({ bPeakT }) => bPeakT);
  const { min, max } = extent(fluxT);
  const count = Math.max(1, Math.min(MAX_KNOTS, levelsOf(samples, 'bPeakT').length - 1));
  // Even in √B: a steel changes most near the knee, and a ferrite's table is even in ln B.
  const stride = (Math.sqrt(max) - Math.sqrt(min)) / Math.max(1, count - 1);
  const temperatures = levelsOf(samples, 'temperatureC').map(({ value }) => value);
  const { min: cold, max: hot } = extent(temperatures);
  return {
    centreHz: centreOf(samples.map(({ frequencyHz }) => frequencyHz)),
    centreT: centreOf(fluxT),
    knotsT: Array.from({ length: count }, (_, i) => (Math.sqrt(min) + i * stride) ** 2),
    temperaturesC: hot > cold ? { cold, hot } : undefined,
  };
}

function unknownsFor(
  terms: readonly TermPlan[],
  samples: readonly Sample[],
  frame: Frame,
): Unknown[] {
  const held = (value: number): Unknown => ({ start: value, min: value, max: value });
  const between = (start: number, min: number, max: number): Unknown => ({ start, min, max });
  const size = mean(samples.map(({ loss }) => Math.log(loss / terms.length)));
  const bends = levelsOf(samples, 'temperatureC').length > 2;
  return terms.flatMap(({ alpha, isAlphaFree, ke }) =>
    suffixesOf(frame).map((suffix) => {
      const isHeld = ke !== undefined;
      if (suffix === 'Alpha') return isAlphaFree ? between(alpha, 1.1, 4) : held(alpha);
      if (suffix === 'Tilt') return between(0, -10, 10);
      if (suffix === 'Bend') return bends && !isHeld ? between(0, -10, 10) : held(0);
      if (suffix === 'Twist') return isHeld ? held(0) : between(0, -MAX_TWIST, MAX_TWIST);
      if (suffix !== '') return isHeld ? held(2) : between(2, LEAST_BETA, 6);
      if (isHeld) return held(Math.log(ke * (frame.centreHz * frame.centreT) ** 2));
      return between(size, size - 30, size + 10);
    }),
  );
}

function penaltiesFor(terms: readonly TermPlan[], suffixes: readonly string[]): Penalty[] {
  const free = [...terms.keys()].filter((i) => terms[i].ke === undefined);
  const penalties: Penalty[] = [];
  type Weight = (term: number) => number;
  const only = (own: number) => (term: number) => Number(term === own);
  const common: Weight = () => 1 / free.length;
  const apart = (own: number) => (term: number) => only(own)(term) - common(term);
  const add = (weight: Weight, columns: number[], expected: number, target = 0): void => {
    const entries = free.flatMap((term) =>
      // Two columns stand for the step from the second to the first.
      columns.map((j, k) => [term * suffixes.length + j, weight(term) * (1 - 2 * k)] as const),
    );
    penalties.push({ factors: new Map(entries), target, expected });
  };
  suffixes.forEach((suffix, j) => {
    const isBeta = suffix.startsWith('Beta');
    const isStep = isBeta && suffix !== 'Beta1';
    const isThermal = j > 1 && !isBeta;
    if (isStep) add(common, [j, j - 1], EXPECTED.betaStep);
    if (isThermal) add(common, [j], EXPECTED.temperature);
    for (const own of free) {
      if (suffix === '') add(apart(own), [j], EXPECTED.size);
      if (suffix === 'Alpha') add(only(own), [j], EXPECTED.alpha, terms[own].alpha);
      if (isBeta) add(only(own), [j], EXPECTED.beta, 2);
      if (isStep) add(apart(own), [j, j - 1], EXPECTED.ownBetaStep);
      if (isThermal) add(apart(own), [j], EXPECTED.ownTemperature);
    }
  });
  return penalties;
}

/** Fills the first rows of the residuals, and of their derivatives where those are asked for. */
interface DataResiduals {
  count: number;
  fill: (values: Float64Array, residuals: Float64Array, columns?: Float64Array[]) => void;
}

function dataResiduals(
  terms: readonly TermPlan[],
  samples: readonly Sample[],
  frame: Frame,
): DataResiduals {
  const featuresAt = featuresOf(frame);
  const rows = samples.map((s) => featuresAt(s.frequencyHz, s.bPeakT, s.temperatureC));
  const loops = samples.map(({ shape }) => shape && unsplit(shape));
  const logRatio = (n: number, alpha: number): number =>
    loops[n] ? Math.log(rateRatio(loops[n], alpha)) : 0;
  const heldRatios = terms.map(({ alpha }) => samples.map((_, n) => logRatio(n, alpha)));
  const width = rows[0].length;
  const losses = new Float64Array(terms.length);
  const alphaSlopes = new Float64Array(terms.length);
  const fill: DataResiduals['fill'] = (values, residuals, columns) => {
    for (let n = 0; n < rows.length; n++) {
      const [row, { loss, weight }] = [rows[n], samples[n]];
      let total = 0;
      for (let i = 0; i < terms.length; i++) {
        let power = heldRatios[i][n];
        if (terms[i].isAlphaFree) {
          const alpha = values[i * width + 1];
          power = logRatio(n, alpha);
          if (columns) alphaSlopes[i] = (logRatio(n, alpha + 1e-6) - power) / 1e-6;
        }
        for (let j = 0; j < width; j++) power += values[i * width + j] * row[j];
        total += losses[i] = Math.exp(power);
      }
      residuals[n] = weight * Math.log(total / loss);
      for (let i = 0; columns && i < terms.length; i++) {
        const share = (weight * losses[i]) / total;
        for (let j = 0; j < width; j++) columns[i * width + j][n] = share * row[j];
        columns[i * width + 1][n] += share * alphaSlopes[i];
      }
    }
  };
  return { count: samples.length, fill };
}

function penalised(
  unknowns: Unknown[],
  { count, fill }: DataResiduals,
  penalties: readonly Penalty[],
  scatter: number,
): Problem {
  const length = count + penalties.length;
  const columns = unknowns.map(() => new Float64Array(length));
  penalties.forEach(({ factors, expected }, k) => {
    for (const [i, factor] of factors) columns[i][count + k] = (factor * scatter) / expected;
  });
  return {
    unknowns,
    penalties: penalties.length,
    tolerance: 1e-5,
    residualsAt: (values) => {
      const residuals = new Float64Array(length);
      fill(values, residuals);
      penalties.forEach(({ factors, target, expected }, k) => {
        let sum = -target;
        factors.forEach((factor, i) => (sum += factor * values[i]));
        residuals[count + k] = (sum * scatter) / expected;
      });
      return residuals;
    },
    derivativesAt: (values) => {
      fill(values, new Float64Array(length), columns);
      return columns;
    },
  };
}
