import { z } from 'zod';
import type { AxisPeriod } from '../analysis/period.js';
import { polarisationOf } from '../analysis/loop.js';
import { SINE_FORM_FACTOR } from '../constants.js';
import { formFactorOf, thdPercentOf } from '../signal/distortion.js';
import { delayedBy, harmonicsOf, lagOf, synthesize } from '../signal/harmonics.js';
import {
  added,
  amplitude,
  mean,
  meanProduct,
  rms,
  tabulate,
  withoutMean,
} from '../signal/samples.js';
import { sampleShape, type Shape } from './shape.js';

/** What one point asks of the specimen. */
export interface Target {
  quantity: 'B' | 'J' | 'H';
  /** Half of peak to peak, in T or A/m. */
  peak: number;
  shape: Shape;
  biasAPerM: number;
}

const percent = z.number().positive().max(100);

export const toleranceSchema = z
  .strictObject({
    peakPercent: percent,
    formFactorPercent: percent.describe("Of the induced voltage, against the target's."),
    thdPercent: percent.describe('Of the induced voltage, harmonics 2 to 50.'),
    waveformPercent: percent.describe('Root mean square distance of the waveform from its target.'),
    biasPercent: percent.describe('Of the bias or of the peak of H, whichever is larger.'),
  })
  .partial();

/** Limits on the misses of a point, and also the misses themselves. */
export type Tolerance = z.infer<typeof toleranceSchema>;
export type Criterion = keyof Tolerance;

// No amplifier makes a corner, and the more corners a shape has, the more that moves its form factor.
const SHAPE_TOLERANCES: Record<Shape['shape'], Tolerance> = {
  sine: { formFactorPercent: 0.1, thdPercent: 0.5 },
  harmonics: { formFactorPercent: 0.5, waveformPercent: 0.2 },
  triangle: { formFactorPercent: 2, waveformPercent: 0.3 },
  trapezoid: { formFactorPercent: 3, waveformPercent: 0.3 },
  reversal: { formFactorPercent: 2, waveformPercent: 0.5 },
  pwm: { formFactorPercent: 8, waveformPercent: 0.3 },
  file: { waveformPercent: 0.5 },
};

export function toleranceFor(
  { quantity, shape, biasAPerM }: Target,
  asked: Tolerance = {},
): Tolerance {
  const ofShape = quantity === 'H' ? { waveformPercent: 0.5 } : SHAPE_TOLERANCES[shape.shape];
  return {
    peakPercent: 0.1,
    ...ofShape,
    ...(biasAPerM === 0 ? {} : { biasPercent: 0.5 }),
    ...asked,
  };
}

export function peakOf(period: AxisPeriod, quantity: Target['quantity']): number {
  return amplitude(
    quantity === 'H' ? period.hAPerM : quantity === 'B' ? period.bT : polarisationOf(period),
  );
}

/** How far a measured period is from its target, by each criterion of the tolerance. */
export function missesOf(period: AxisPeriod, target: Target, tolerance: Tolerance): Tolerance {
  const { length } = period.bT;
  const { shape, biasAPerM } = target;
  const measures: Record<Criterion, () => number> = {
    peakPercent: () => 100 * Math.abs(peakOf(period, target.quantity) / target.peak - 1),
    formFactorPercent: () => {
      const ideal =
        shape.shape === 'sine'
          ? SINE_FORM_FACTOR
          : formFactorOf(stepsOf(sampleShape(shape, 4 * length)));
      return 100 * Math.abs(formFactorOf(period.inducedTPerS) / ideal - 1);
    },
    thdPercent: () => thdPercentOf(harmonicsOf(period.inducedTPerS)),
    waveformPercent: () => {
      const measured =
        target.quantity === 'H'
          ? period.hAPerM
          : target.quantity === 'B'
            ? period.bT
            : polarisationOf(period);
      return distancePercent(withoutMean(measured), sampleShape(shape, length));
    },
    biasPercent: () =>
      (100 * Math.abs(mean(period.hAPerM) - biasAPerM)) /
      Math.max(Math.abs(biasAPerM), amplitude(period.hAPerM)),
  };
  return Object.fromEntries(
    criteriaOf(tolerance).map((criterion) => [criterion, measures[criterion]()]),
  );
}

export function criteriaOf(tolerance: Tolerance): Criterion[] {
  return toleranceSchema.keyof().options.filter((criterion) => tolerance[criterion] !== undefined);
}

/** The largest miss as a multiple of its limit: the tolerance is met at 1 and below. */
export function worstRatio(misses: Tolerance, tolerance: Tolerance): number {
  return Math.max(
    0,
    ...criteriaOf(misses).map(
      (criterion) => (misses[criterion] ?? 0) / (tolerance[criterion] ?? Infinity),
    ),
  );
}

/** The change from each sample of a period to the next. */
export function stepsOf(period: Float64Array): Float64Array {
  return tabulate(period.length, (i) => period[(i + 1) % period.length] - period[i]);
}

/** Ducharne and others (2024), (18), after matching phase and size, which are judged apart. */
function distancePercent(measured: Float64Array, shape: Float64Array): number {
  const harmonics = harmonicsOf(shape);
  const aligned = synthesize(
    delayedBy(harmonics, lagOf(harmonicsOf(measured)) - lagOf(harmonics)),
    shape.length,
  );
  const size = meanProduct(measured, aligned) / meanProduct(aligned, aligned);
  return (100 * rms(added(measured, aligned, -size))) / rms(measured);
}
