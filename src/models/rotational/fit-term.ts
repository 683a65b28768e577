import { extent, mean, rms, tabulate } from '../../signal/samples.js';
import { solveLeastSquares, type Unknown } from '../least-squares.js';
import { type Parameters, totalOf } from '../loss/model.js';
import { circularLaw, perTurnOf } from './circular.js';
import { HYSTERESIS_TERMS } from './hysteresis-terms.js';

/** A measured loss is `offset` + `factor` × the circular loss; on a circle, 0 and 1. */
export interface CircularSample {
  frequencyHz: number;
  bPeakT: number;
  loss: number;
  weight: number;
  factor: number;
  offset: number;
}

/** The parameters beside the hysteresis term's own. A number is held as it is. */
export type Plan = Record<string, number | Unknown>;

export interface TermFit {
  model: string;
  parameters: Parameters;
  intervals: Record<string, [number, number]>;
  /** Of the weighted relative errors. */
  misfit: number;
}

const START_SHARES = [0.25, 0.5, 0.75];
const SEARCH_SAMPLES = 150;
const GROWTH_PROBES = 12;
/** A tenfold overshoot above the data costs as much as one point that is off by 5 %. */
const GROWTH_WEIGHT = 0.02;

export function relativeErrorsOf(
  model: string,
  parameters: Parameters,
  samples: readonly CircularSample[],
): Float64Array {
  const law = circularLaw(model, parameters);
  return tabulate(samples.length, (i) => {
    const { frequencyHz, bPeakT, loss, factor, offset } = samples[i];
    return (offset + factor * totalOf(law(frequencyHz, bPeakT))) / loss - 1;
  });
}

/** Least squares on the relative error. The terms have false minima, so it starts from a grid. */
export function fitTerm(model: string, samples: readonly CircularSample[], plan: Plan): TermFit {
  const { search, shapeOf, size } = HYSTERESIS_TERMS[model];
  const entries = Object.entries(plan);
  const free = entries.flatMap(([name, entry]) =>
    typeof entry === 'number' ? [] : [{ name, ...entry }],
  );
  const topT = extent(samples.map(({ bPeakT }) => bPeakT)).max;
  const parametersOf = ([logSize, first, second, ...rest]: Iterable<number>): Parameters => ({
    [size]: Math.exp(logSize),
    ...shapeOf(first, second),
    ...Object.fromEntries(
      entries.map(([name, entry]) => [
        name,
        typeof entry === 'number' ? entry : rest[free.findIndex((other) => other.name === name)],
      ]),
    ),
  });
  const residualsAt = (values: Float64Array, some: readonly CircularSample[]): Float64Array => {
    const parameters = parametersOf(values);
    const errors = relativeErrorsOf(model, parameters, some);
    return tabulate(some.length + 1, (i) =>
      i < some.length ? errors[i] * some[i].weight : overshootOf(model, parameters, topT),
    );
  };
  const bounds = [{ min: -200, max: 200 }, ...search, ...free];
  const solve = (
    starts: ArrayLike<number>,
    some: readonly CircularSample[],
    tolerance?: number,
  ): ReturnType<typeof solveLeastSquares> =>
    solveLeastSquares({
      unknowns: bounds.map(({ min, max }, i) => ({ start: starts[i], min, max })),
      residualsAt: (values) => residualsAt(values, some),
      penalties: 1,
      tolerance,
    });

  const stride = Math.ceil(samples.length / SEARCH_SAMPLES);
  const some = samples.filter((_, i) => i % stride === 0);
  const [firsts, seconds] = search.map(({ min = 0, max = 0 }) =>
    START_SHARES.map((share) => min + share * (max - min)),
  );
  const trials = firsts
    .flatMap((first) => seconds.map((second) => [first, second, ...free.map(({ start }) => start)]))
    .map((rest) => {
      const perTurn = perTurnOf(model, parametersOf([0, ...rest]));
      const logSize = mean(some.map((s) => Math.log(s.loss / (s.frequencyHz * perTurn(s.bPeakT)))));
      const { values } = solve([logSize - 1, ...rest], some, 1e-4);
      return { values, cost: rms(residualsAt(values, some)) };
    });
  const best = trials.reduce((a, b) => (b.cost < a.cost ? b : a));
  const { values, spread } = solve(best.values, samples);
  const intervals = spread().intervals.slice(bounds.length - free.length);
  return {
    model,
    parameters: parametersOf(values),
    intervals: Object.fromEntries(free.map(({ name }, i) => [name, intervals[i]])),
    misfit: rms(residualsAt(values, samples)),
  };
}

/** Rising data leave room for a tall peak above them. No steel's loss outgrows B² there. */
function overshootOf(model: string, parameters: Parameters, topT: number): number {
  const perTurn = perTurnOf(model, parameters);
  const atTop = perTurn(topT) / topT ** 2;
  let highest = 1;
  for (let probe = 1; probe < GROWTH_PROBES; probe++) {
    const bPeakT = topT + ((parameters.saturationT - topT) * probe) / GROWTH_PROBES;
    highest = Math.max(highest, perTurn(bPeakT) / bPeakT ** 2 / atTop);
  }
  return GROWTH_WEIGHT * Math.log(highest);
}
