import { mean, tabulate } from '../../../signal/samples.js';
import { solveLeastSquares, type Unknown } from '../../least-squares.js';
import { type Estimate, type LossLaw, type Parameters, type Sample, totalOf } from '../model.js';
import { termsAt } from '../waveform/evaluate.js';
import { requireData } from './levels.js';

/** A number is held as it is. A positive factor before a free exponent is best found by its log. */
export type ParameterPlan = Record<string, number | (Unknown & { byLogarithm?: boolean })>;

/** Least squares on the relative error, for a formula with a few parameters. */
export function fitFormula(
  lawOf: (parameters: Parameters) => LossLaw,
  samples: readonly Sample[],
  plan: ParameterPlan,
  residualOf = (relativeError: number): number => relativeError,
): Estimate {
  const free = Object.entries(plan).flatMap(([name, entry]) =>
    typeof entry === 'number' ? [] : [{ name, ...entry }],
  );
  requireData(samples, { points: free.length + 1 });
  const decode = (i: number, value: number): number =>
    free[i].byLogarithm ? Math.exp(Math.min(value, 700)) : value;
  const starts = Object.entries(plan).map(([name, entry]): [string, number] => [
    name,
    typeof entry === 'number' ? entry : entry.start,
  ]);
  const parametersOf = (values: Float64Array): Parameters => {
    const parameters = Object.fromEntries(starts);
    free.forEach(({ name }, i) => (parameters[name] = decode(i, values[i])));
    return parameters;
  };
  const { values, spread } = solveLeastSquares({
    unknowns: free.map((entry) => (entry.byLogarithm ? { start: Math.log(entry.start) } : entry)),
    residualsAt: (trial) => {
      const errors = relativeErrors(lawOf(parametersOf(trial)), samples);
      for (let i = 0; i < errors.length; i++) errors[i] = residualOf(errors[i]) * samples[i].weight;
      return errors;
    },
  });
  return {
    parameters: parametersOf(values),
    intervals: () =>
      Object.fromEntries(
        spread().intervals.map(([low, high], i) => [
          free[i].name,
          [decode(i, low), decode(i, high)],
        ]),
      ),
  };
}

/** Model over measurement, less 1. */
export function relativeErrors(law: LossLaw, samples: readonly Sample[]): Float64Array {
  return tabulate(samples.length, (i) => totalOf(termsAt(law, samples[i])) / samples[i].loss - 1);
}

/** A coefficient of f^α·B^β that is never negative, and starts by explaining a share of the loss. */
export function coefficient(
  samples: readonly Sample[],
  alpha: number,
  beta: number,
  share: number,
): Unknown {
  const logs = samples.map((s) => Math.log(s.loss / (s.frequencyHz ** alpha * s.bPeakT ** beta)));
  return { start: share * Math.exp(mean(logs)), min: 0 };
}

/** An exponent that keeps the loss rising. */
export function exponent(start: number): Unknown {
  return { start, min: 0.1, max: 6 };
}
