import { MU0_H_PER_M } from '../../../constants.js';
import { interpolate } from '../../../signal/interpolation.js';
import { extent, median } from '../../../signal/samples.js';
import type { Unknown } from '../../least-squares.js';
import { levelsOf, SAME_RATIO } from '../../loss/fit/levels.js';
import { excessFieldAPerM } from '../../loss/separation.js';
import type { NormalCurve } from '../../normal-curve.js';
import type { Dynamics, Material } from '../description.js';
import type { FitData, LossSample } from './samples.js';

/** Unknowns of the order of one, and what they stand for. */
export interface Plan<Made> {
  /** One with a `spread` is expected within about that of its start, unless the data say otherwise. */
  unknowns: (Unknown & { spread?: number })[];
  make: (values: readonly number[]) => Made;
}

export interface Setting extends FitData {
  conductivitySPerM: number;
  crossSectionMm2: number;
  saturationT?: number;
}

const MAX_STATIC_KNOTS = 7;
const MAX_V0_KNOTS = 4;
/** Of the fastest points' loss, as a start. */
const EXCESS_SHARE = 0.2;

export const fixed = <Made>(made: Made): Plan<Made> => ({ unknowns: [], make: () => made });

/** Its exponential is a factor on a first guess. */
const LOG_FACTOR: Unknown = { start: 0, min: -12, max: 7 };

/** Flux densities of the data, as evenly spread in their cube root as can be. */
function knotsOf(points: readonly { bPeakT: number }[], most: number): number[] {
  const levels = levelsOf(points, 'bPeakT').map(({ value }) => Number(value.toPrecision(3)));
  if (levels.length <= most) return levels;
  const { min, max } = extent(levels.map(Math.cbrt));
  const nearest = Array.from({ length: most }, (_, k) => {
    const miss = (level: number): number =>
      Math.abs(Math.cbrt(level) - min - ((max - min) * k) / Math.max(1, most - 1));
    return levels.reduce((best, level) => (miss(level) < miss(best) ? level : best));
  });
  return [...new Set(nearest)];
}

/** The loop's area at the first knot, and the exponent of B from each knot to the next. */
export function hysteresisLossPlan(curve: NormalCurve, data: FitData): Plan<Material> {
  const points = [
    ...data.samples.map(({ point: { bPeakT }, energyJPerM3 }) => ({ bPeakT, energyJPerM3 })),
    ...data.slowLoops,
  ];
  const bPeakT = knotsOf(points, MAX_STATIC_KNOTS);
  const [{ points: smallest }] = levelsOf(points, 'bPeakT');
  const guess = 0.8 * extent(smallest.map(({ energyJPerM3 }) => energyJPerM3)).min;
  return {
    unknowns: [LOG_FACTOR, ...bPeakT.slice(1).map(() => ({ start: 1.7, min: 0.5, max: 3.5 }))],
    make: ([logFactor, ...exponents]) => {
      const energyJPerM3 = [guess * Math.exp(logFactor)];
      exponents.forEach((exponent, k) =>
        energyJPerM3.push(energyJPerM3[k] * (bPeakT[k + 1] / bPeakT[k]) ** exponent),
      );
      return {
        model: 'normal-curve',
        hAPerM: [...curve.hAPerM],
        bT: [...curve.bT],
        hysteresisLoss: { bPeakT, energyJPerM3 },
      };
    },
  };
}

/** The magnitude comes from the loops where there are some, else from the curve. */
export function complexPlan(curve: NormalCurve, { samples }: FitData): Plan<Material> {
  const bT = median(samples.map(({ point }) => point.bPeakT));
  const guess = bT / interpolate(curve.bT, curve.hAPerM, bT) / MU0_H_PER_M;
  const hasLoops = samples.some(({ fieldsAPerM }) => fieldsAPerM);
  const magnitude = { start: 0, min: -Math.log(guess), max: Math.log(1e7 / guess) };
  return {
    unknowns: [{ start: 0.3, min: 0, max: 1.49 }, ...(hasLoops ? [magnitude] : [])],
    make: ([lagRad, logFactor = 0]) => ({
      model: 'complex',
      relativePermeability: guess * Math.exp(logFactor),
      lagRad,
    }),
  };
}

/** Each law is scaled by the field that it adds at one rate, which its exponent then leaves alone. */
function referenceOf(samples: readonly LossSample[]): {
  bT: number;
  omegaPerS: number;
  fieldAPerM: number;
} {
  const { max } = extent(samples.map(({ point }) => point.frequencyHz));
  const fastest = samples
    .filter(({ point }) => point.frequencyHz > max / 1.5)
    .sort((a, b) => a.point.bPeakT - b.point.bPeakT);
  const { point, energyJPerM3 } = fastest[fastest.length >> 1];
  return {
    bT: point.bPeakT,
    omegaPerS: 2 * Math.PI * point.frequencyHz,
    fieldAPerM: (EXCESS_SHARE * energyJPerM3) / (Math.PI * point.bPeakT),
  };
}

export function viscousPlan({ samples, saturationT }: Setting): Plan<Dynamics> {
  const { bT, omegaPerS, fieldAPerM } = referenceOf(samples);
  return {
    unknowns: [LOG_FACTOR, { start: 1.5, min: 1, max: 3 }],
    make: ([logFactor, gamma]) => {
      const r0 = (omegaPerS * bT) / (fieldAPerM * Math.exp(logFactor)) ** gamma;
      return { model: 'viscous', r0, gamma, saturationT };
    },
  };
}

export function dynamicPreisachPlan({ samples }: Setting): Plan<Dynamics> {
  const { omegaPerS, fieldAPerM } = referenceOf(samples);
  const guess = (16 * omegaPerS) / (9 * EXCESS_SHARE * fieldAPerM);
  return {
    unknowns: [LOG_FACTOR],
    make: ([logFactor]) => ({
      model: 'dynamic-preisach',
      kdMPerAS: guess / Math.exp(2 * logFactor),
    }),
  };
}

export function fractionalPlan({ samples }: Setting): Plan<Dynamics> {
  const { bT, omegaPerS, fieldAPerM } = referenceOf(samples);
  return {
    unknowns: [LOG_FACTOR, { start: 0.7, min: 0.3, max: 1 }],
    make: ([logFactor, order]) => {
      const perCoefficient = bT * omegaPerS ** order * Math.sin((Math.PI * order) / 2);
      const coefficient = (fieldAPerM * Math.exp(logFactor)) / perCoefficient;
      return { model: 'fractional', order, coefficient };
    },
  };
}

/** V0 needs several frequencies at each of its knots, so they lie among the faster points. */
export function excessPlan(
  model: 'excess-1' | 'excess-2',
  { samples, conductivitySPerM, crossSectionMm2 }: Setting,
  mostKnots = MAX_V0_KNOTS,
): Plan<Dynamics> {
  const { bT, omegaPerS, fieldAPerM } = referenceOf(samples);
  const ka = (Math.PI * fieldAPerM) / Math.sqrt((bT * omegaPerS) / (2 * Math.PI));
  const guess = excessFieldAPerM(ka, conductivitySPerM, crossSectionMm2 * 1e-6);
  const points = samples.map(({ point }) => point);
  const middleHz = median(points.map(({ frequencyHz }) => frequencyHz));
  const fast = extent(points.filter((p) => p.frequencyHz >= middleHz).map((p) => p.bPeakT));
  const bPeakT = knotsOf(
    points.filter((p) => p.bPeakT >= fast.min / SAME_RATIO && p.bPeakT <= fast.max * SAME_RATIO),
    Math.max(1, Math.min(mostKnots, Math.floor(samples.length / 6))),
  );
  return {
    unknowns: bPeakT.map(() => LOG_FACTOR),
    make: (logFactors) => ({
      model,
      crossSectionMm2,
      v0: { bPeakT, fieldAPerM: logFactors.map((value) => guess * Math.exp(2 * value)) },
    }),
  };
}
