import { InputError } from '../../errors.js';
import type { MaterialProperties, RotatingPoint } from '../../material-data.js';
import { mean, median } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import type { Unknown } from '../least-squares.js';
import { levelsOf } from '../loss/fit/levels.js';
import type { FittedLoss } from '../loss/fitted.js';
import { type LossUnit, totalOf } from '../loss/model.js';
import {
  conditionOf,
  describePoint,
  fitErrorOf,
  inOneUnit,
  rangeOf,
  samplesOf,
} from '../loss/points.js';
import { lawOf } from '../loss/predict.js';
import { circularEquation, circularLaw, ellipseWeights } from './circular.js';
import { type DynamicTerms, expectedDynamicTerms } from './dynamic-terms.js';
import {
  type CircularSample,
  fitTerm,
  type Plan,
  relativeErrorsOf,
  type TermFit,
} from './fit-term.js';
import { HYSTERESIS_TERMS } from './hysteresis-terms.js';
import type { RotationalPoint, RotationalSection } from './section.js';

interface RotationalContext {
  material: MaterialProperties;
  alternating?: FittedLoss;
  /** The best of the terms is chosen unless one is named. */
  model?: string;
  /** Where the hysteresis loss vanishes, as the user states it. */
  saturationT?: number;
  /** The same from the magnetisation curve. It serves where the losses do not show it. */
  curveSaturationT?: number;
}

type Point = Omit<RotationalPoint, 'isFitted'>;

/** From this axis ratio on, the alternating loss is under 1 % of an ellipse's. */
const NEARLY_CIRCULAR = 0.9;
const SHAPE_PARAMETERS = 3;
/** Every term passes through three points, and their misfits then differ only by rounding. */
const EXACT_MISFIT = 1e-3;
const MAX_POINTS = 100_000;
const STEEL_SATURATION_T = 2;
const MOST_FITTED_SATURATION_T = 2.6;
/** Data that reach the assumed saturation still have a loss, so it must lie above them. */
const LEAST_HEADROOM = 1.03;
const WIDEST_SATURATION_SHARE = 0.1;

export function fitRotational(
  losses: readonly RotatingPoint[],
  context: RotationalContext,
): RotationalSection {
  const { alternating, material } = context;
  const { lossUnit, points } = pointsInOneUnit(losses, context);
  const limits: string[] = [];
  const { fitted, checking } = choosePoints(points, alternating, limits);
  const samples = circularSamplesOf(fitted, alternating);
  const range = rangeOf(fitted);
  const middle = {
    frequencyHz: median(fitted.map(({ frequencyHz }) => frequencyHz)),
    bPeakT: median(fitted.map(({ bPeakT }) => bPeakT)),
  };
  const { temperatureC } = conditionOf(fitted[0]);
  const expected = expectedDynamicTerms(alternating, material, {
    ...middle,
    temperatureC,
    lossUnit,
  });
  const plan = { ...dynamicPlan(samples, expected, limits), lowestT: range.bPeakT.min };
  const fits = (context.model === undefined ? Object.keys(HYSTERESIS_TERMS) : [context.model])
    .map((model) => fitWithSaturation(model, samples, plan, context))
    .sort((a, b) => Math.max(a.misfit, EXACT_MISFIT) - Math.max(b.misfit, EXACT_MISFIT));
  const [{ model, parameters, intervals, limit }] = fits;
  if (limit !== undefined) limits.push(limit);
  if (levelsOf(fitted, 'bPeakT').length === SHAPE_PARAMETERS) {
    limits.push(
      'The hysteresis term has as many parameters as the data have flux densities, so a small error proves little. Measure at more.',
    );
  }
  const errorOn = (fit: TermFit, some: readonly CircularSample[]): RotationalSection['error'] =>
    fitErrorOf(relativeErrorsOf(fit.model, fit.parameters, some));
  const units = {
    [HYSTERESIS_TERMS[model].size]: `(${lossUnit})/Hz`,
    cer: `(${lossUnit})/(Hz·T)²`,
    car: `(${lossUnit})/(Hz·T)^1.5`,
    ...{ onlyHz: 'Hz', lowestT: 'T', saturationT: 'T' },
  };
  const isFitted = new Set(fitted);
  return {
    model,
    lossUnit,
    equation: circularEquation(model, parameters),
    parameters,
    units: Object.fromEntries(Object.entries(units).filter(([name]) => name in parameters)),
    intervals,
    workedPoint: {
      ...middle,
      loss: totalOf(circularLaw(model, parameters)(middle.frequencyHz, middle.bPeakT)),
    },
    range,
    error: errorOn(fits[0], samples),
    ellipseError:
      checking.length > 0 ? errorOn(fits[0], circularSamplesOf(checking, alternating)) : undefined,
    ranking:
      context.model === undefined
        ? fits.map((fit) => ({ model: fit.model, rmsPercent: errorOn(fit, samples).rmsPercent }))
        : undefined,
    limits,
    points: points.map((point) => ({ ...point, isFitted: isFitted.has(point) })),
  };
}

function pointsInOneUnit(
  losses: readonly RotatingPoint[],
  { material, alternating }: RotationalContext,
): { lossUnit: LossUnit; points: Point[] } {
  if (losses.length === 0 || losses.length > MAX_POINTS) {
    throw new InputError(
      `A rotational model takes from 3 to ${MAX_POINTS} rotating points, and the data hold ${losses.length}. Give a two-axis run, or a table with a column "axis ratio".`,
    );
  }
  const bad = losses.find(({ axisRatio, duty }) => !(axisRatio > 0 && axisRatio <= 1) || duty);
  if (bad) {
    throw new InputError(
      `The rotating point at ${describePoint(bad)} must be a sine with an axis ratio above 0 and up to 1. Correct it or take it out.`,
    );
  }
  const { lossUnit, points } = inOneUnit(losses, material.densityKgPerM3);
  if (alternating && alternating.lossUnit !== lossUnit) {
    throw new InputError('The data mix W/kg and W/m³. Pass --density-kg-per-m3 to join them.');
  }
  return {
    lossUnit,
    points: points.map(({ frequencyHz, bPeakT, temperatureC, loss, uncertainty }, i) => {
      const { axisRatio } = losses[i];
      return { frequencyHz, bPeakT, axisRatio, temperatureC, loss, uncertainty };
    }),
  };
}

/** Circles alone, where they suffice: the ellipses then show how well the blend of both laws holds. */
function choosePoints(
  points: readonly Point[],
  alternating: FittedLoss | undefined,
  limits: string[],
): { fitted: Point[]; checking: Point[] } {
  const temperatures = levelsOf(
    points.map((point) => ({ point, temperatureC: conditionOf(point).temperatureC })),
    'temperatureC',
  );
  const fullest = temperatures.reduce((a, b) => (b.points.length > a.points.length ? b : a));
  if (temperatures.length > 1) {
    limits.push(
      `The circular loss does not follow temperature, and was fitted to the points at ${rounded(fullest.value, 3)} °C.`,
    );
  }
  const usable = fullest.points
    .map(({ point }) => point)
    .filter(({ axisRatio }) => alternating !== undefined || axisRatio >= NEARLY_CIRCULAR);
  const circles = usable.filter(({ axisRatio }) => axisRatio >= NEARLY_CIRCULAR);
  if (levelsOf(circles, 'bPeakT').length >= SHAPE_PARAMETERS) {
    return {
      fitted: circles,
      checking: usable.filter(({ axisRatio }) => axisRatio < NEARLY_CIRCULAR),
    };
  }
  const count = levelsOf(usable, 'bPeakT').length;
  if (count < SHAPE_PARAMETERS) {
    throw new InputError(
      `A rotational model needs ${alternating ? 'rotating points' : 'circles, or ellipses beside an alternating model,'} at ${SHAPE_PARAMETERS} flux densities or more, and the data have ${count}. Measure more of them.`,
    );
  }
  limits.push('The data hold too few circles, so the circular loss was inferred from ellipses.');
  return { fitted: usable, checking: [] };
}

function circularSamplesOf(
  points: readonly Point[],
  alternating: FittedLoss | undefined,
): CircularSample[] {
  const sine = alternating && lawOf(alternating).sine;
  return samplesOf(points).map(({ frequencyHz, bPeakT, temperatureC, loss, weight }, i) => {
    const weights = ellipseWeights(points[i].axisRatio);
    const sample = { frequencyHz, bPeakT, loss, weight };
    if (!sine) return { ...sample, factor: weights.circular + weights.alternating / 2, offset: 0 };
    const offset = weights.alternating * totalOf(sine(frequencyHz, bPeakT, temperatureC));
    return { ...sample, factor: weights.circular, offset };
  });
}

/** Each frequency past the first determines one more term. */
function dynamicPlan(
  samples: readonly CircularSample[],
  expected: DynamicTerms | undefined,
  limits: string[],
): Plan {
  const frequencies = levelsOf(samples, 'frequencyHz');
  const unknown = (alpha: number): Unknown => ({
    start:
      0.3 *
      Math.exp(mean(samples.map((s) => Math.log(s.loss / (s.frequencyHz * s.bPeakT) ** alpha)))),
    min: 0,
  });
  if (frequencies.length > 1 && samples.length >= SHAPE_PARAMETERS + 2) {
    if (frequencies.length > 2 || !expected) return { cer: unknown(2), car: unknown(1.5) };
    limits.push(`Two frequencies cannot part three terms, so cer is ${expected.origin}.`);
    return { cer: expected.cer, car: unknown(1.5) };
  }
  if (expected) {
    limits.push(
      `The rotating points cannot part the terms, so cer is ${expected.origin}, and ${expected.car > 0 ? 'car is 1.8 times its excess coefficient' : 'any excess loss counts as hysteresis loss'}.`,
    );
    return { cer: expected.cer, car: expected.car };
  }
  if (frequencies.length > 1) {
    throw new InputError(
      `A rotational model over several frequencies needs at least ${SHAPE_PARAMETERS + 2} rotating points, and the data have ${samples.length}. Measure more of them.`,
    );
  }
  limits.push(
    'The circular loss holds at one frequency and is not split by kind. Measure at more, or give --thickness-mm and --conductivity-s-per-m.',
  );
  return { onlyHz: frequencies[0].value };
}

/** Saturation is fitted only where the losses pin it down, which takes data past their peak. */
function fitWithSaturation(
  model: string,
  samples: readonly CircularSample[],
  plan: Plan,
  { saturationT, curveSaturationT }: RotationalContext,
): TermFit & { limit?: string } {
  const levels = levelsOf(samples, 'bPeakT');
  const topT = samples.reduce((top, { bPeakT }) => Math.max(top, bPeakT), 0);
  if (saturationT !== undefined && saturationT > topT) {
    return fitTerm(model, samples, { ...plan, saturationT });
  }
  const likelyT = curveSaturationT ?? STEEL_SATURATION_T;
  const heldT = Math.max(saturationT ?? likelyT, LEAST_HEADROOM * topT);
  const unknowns = Object.values(plan).filter((entry) => typeof entry !== 'number').length;
  if (levels.length > SHAPE_PARAMETERS + 1 && samples.length > SHAPE_PARAMETERS + 1 + unknowns) {
    const [min, max] = [1.001 * topT, Math.max(MOST_FITTED_SATURATION_T, heldT)];
    const fit = [heldT, LEAST_HEADROOM * topT]
      .map((start) => fitTerm(model, samples, { ...plan, saturationT: { start, min, max } }))
      .reduce((a, b) => (b.misfit < a.misfit ? b : a));
    const [low, high] = fit.intervals.saturationT;
    const perTurnAt = (bPeakT: number): number =>
      circularLaw(model, fit.parameters)(1, bPeakT)[0].loss;
    const hasFallen = levels.some(({ value }) => perTurnAt(value) > 1.05 * perTurnAt(topT));
    if (hasFallen && high < max && high - low < 2 * WIDEST_SATURATION_SHARE * low) return fit;
  }
  let origin = curveSaturationT === undefined ? "a silicon steel's" : "the magnetisation curve's";
  if (heldT !== likelyT) origin = 'set just above them';
  return {
    ...fitTerm(model, samples, { ...plan, saturationT: heldT }),
    limit: `The rotating points do not show where the hysteresis loss vanishes, so saturationT is ${origin}, ${rounded(heldT, 3)} T. --saturation-t replaces it.`,
  };
}
