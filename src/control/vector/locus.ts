import { vectorThdPercentOf } from '../../analysis/vector/figures.js';
import { componentOf, directionOf, fundamentalOf, radiusOf } from '../../analysis/vector/period.js';
import { delayToMatch } from '../../analysis/vector/senses.js';
import { SINE_FORM_FACTOR } from '../../constants.js';
import { formFactorOf } from '../../signal/distortion.js';
import {
  delayedBy,
  derivativeOf,
  emptyHarmonics,
  type Harmonics,
  harmonicsOf,
  summed,
  synthesize,
  weighted,
} from '../../signal/harmonics.js';
import { scaled } from '../../signal/samples.js';
import { passedShare } from '../goal.js';
import { criteriaOf, type Tolerance } from '../target.js';

/** How the flux of a point moves in the plane of the sheet, whatever its size. */
export interface Rotation {
  /** Minor over major axis: 0 for alternating flux, 1 for a circle. Absent where there is a `locus`. */
  axisRatio?: number;
  /** Of the major axis, from x toward y. A `locus` is turned by it. */
  angleDeg: number;
  /** One period, evenly sampled. */
  locus?: readonly (readonly [x: number, y: number])[];
}

/** A periodic vector: the harmonics of each of its components. */
export type Spectra = readonly Harmonics[];

/** Control works on this many samples of a period, and the harmonics that they hold. */
export const GRID = 256;
/** A locus keeps its harmonics whole up to half of this order, and none from it on. */
const LOCUS_BAND = 64;

export function sampled(spectra: Spectra, length = GRID): Float64Array[] {
  return spectra.map((harmonics) => synthesize(harmonics, length));
}

/** a + factor·b */
export function sumOf(a: Spectra, b: Spectra, factor = 1): Harmonics[] {
  return a.map((harmonics, i) => summed(harmonics, b[i], factor));
}

export function timesOf(spectra: Spectra, factor: number): Harmonics[] {
  return spectra.map((harmonics) => weighted(harmonics, () => factor));
}

/** matrix·spectra */
export function mixOf(matrix: readonly (readonly number[])[], spectra: Spectra): Harmonics[] {
  return matrix.map((row) =>
    row.reduce((sum, share, i) => summed(sum, spectra[i], share), emptyHarmonics(GRID / 2)),
  );
}

export function productOf(
  matrix: readonly (readonly number[])[],
  vector: readonly number[],
): number[] {
  return matrix.map((row) => row.reduce((sum, share, i) => sum + share * vector[i], 0));
}

/** Without the mean, and with just the harmonics of the grid. */
export function onGrid(harmonics: Harmonics): Harmonics {
  const kept = summed(emptyHarmonics(GRID / 2), harmonics);
  kept.re[0] = 0;
  return kept;
}

/** Turning counter-clockwise, centred, and reaching one from its centre. */
export function unitLocusOf({ axisRatio = 0, angleDeg, locus }: Rotation): Harmonics[] {
  const [cos, sin] = directionOf(angleDeg);
  const upright = locus ? smoothedLocusOf(locus) : [0, 1].map(() => emptyHarmonics(GRID / 2));
  // The major axis passes zero at phase zero, where a change of drive then leaves the least DC flux.
  if (!locus) [upright[0].im[1], upright[1].re[1]] = [-1, -axisRatio];
  const turned = mixOf(
    [
      [cos, -sin],
      [sin, cos],
    ],
    upright,
  );
  if (!locus) return turned;
  const path = sampled(turned, 4 * GRID);
  const unit = timesOf(turned, 1 / radiusOf(path));
  return fundamentalOf(path).sense === 'clockwise' ? reversed(unit) : unit;
}

/** As control plays it: centred, and with its corners rounded. */
export function smoothedLocusOf(locus: NonNullable<Rotation['locus']>): Harmonics[] {
  return [0, 1].map((axis) =>
    weighted(onGrid(harmonicsOf(Float64Array.from(locus, (point) => point[axis]))), (order) =>
      passedShare(order, LOCUS_BAND),
    ),
  );
}

/** The same path, run backward. */
export function reversed(spectra: Spectra): Harmonics[] {
  return spectra.map(({ re, im }) => ({ re, im: scaled(im, -1) }));
}

/** Control leaves the phase free, so the goal is moved to that of the measurement. */
export function inPhaseWith(goal: Spectra, measured: Spectra): Harmonics[] {
  const delay = delayToMatch(goal, measured);
  return goal.map((harmonics) => delayedBy(harmonics, delay));
}

/** `waveformPercent` is here the largest distance from the target, so a circle's |B| varies by at most twice that. */
export function locusToleranceFor({ locus }: Rotation, asked: Tolerance = {}): Tolerance {
  const ofShape = locus
    ? { waveformPercent: 0.3 }
    : { formFactorPercent: 0.1, thdPercent: 0.5, waveformPercent: 0.12 };
  return { peakPercent: 0.1, ...ofShape, ...asked };
}

/** How far a measured B is from its goal, by each criterion of the tolerance. */
export function locusMissesOf(bT: Spectra, goal: Spectra, tolerance: Tolerance): Tolerance {
  const length = 4 * GRID;
  const path = sampled(goal, length);
  const peakT = radiusOf(path);
  const rates = bT.map((harmonics) => derivativeOf(harmonics, 1));
  const formFactorAlong = (spectra: Spectra): number =>
    formFactorOf(componentOf(sampled(spectra, length), fundamentalOf(path).direction));
  const isEllipse = vectorThdPercentOf(goal) === 0;
  const measures = {
    peakPercent: () => 100 * Math.abs(radiusOf(sampled(bT, length)) / peakT - 1),
    formFactorPercent: () => {
      const ideal = isEllipse
        ? SINE_FORM_FACTOR
        : formFactorAlong(goal.map((harmonics) => derivativeOf(harmonics, 1)));
      return 100 * Math.abs(formFactorAlong(rates) / ideal - 1);
    },
    thdPercent: () => vectorThdPercentOf(rates),
    waveformPercent: () =>
      (100 * radiusOf(sampled(sumOf(bT, inPhaseWith(goal, bT), -1), length))) / peakT,
    biasPercent: () => 0,
  };
  return Object.fromEntries(
    criteriaOf(tolerance).map((criterion) => [criterion, measures[criterion]()]),
  );
}
