import { median } from '../../../signal/samples.js';
import { singleFrequency, smooth, smoothTwoTerm } from '../laws/smooth/models.js';
import type { LossModel, Sample } from '../model.js';
import { thinned } from './folds.js';
import { relativeErrors } from './formula.js';
import { levelsOf } from './levels.js';

/** Among fewer points, nothing says which one is wrong. */
const LEAST_POINTS = 10;
const MOST_POINTS = 500;
const LEAST_MISS = Math.log(1.1);
const LEAST_DEVIATIONS = 5;
const PASSES = 4;

/**
 * The samples that lie far from a flexible, robust fit to all. That fit is the same whichever
 * model is asked for, so a stiff model's own misfit is never blamed on the data.
 */
export function findOutliers(samples: readonly Sample[]): Set<Sample> {
  if (samples.length < LEAST_POINTS) return new Set();
  const some = thinned(samples, MOST_POINTS);
  const hasFrequencies = levelsOf(some, 'frequencyHz').length > 1;
  if (!hasFrequencies && levelsOf(some, 'bPeakT').length < 2) return new Set();
  const verdicts = (hasFrequencies ? [smooth, smoothTwoTerm] : [singleFrequency]).map((model) => {
    const misses = robustMisses(model, some, samples);
    const limit = Math.max(LEAST_MISS, LEAST_DEVIATIONS * deviationOf(misses));
    return misses.map((miss) => miss / limit);
  });
  return new Set(samples.filter((_, i) => verdicts.every((overLimit) => overLimit[i] > 1)));
}

/** Reweighted least squares with Cauchy's weights. Returns |ln(model/measured)| of `all`. */
function robustMisses(
  model: LossModel,
  some: readonly Sample[],
  all: readonly Sample[],
): Float64Array {
  let weighted = some;
  for (let pass = 1; ; pass++) {
    const law = model.law(model.fit(weighted, {}).parameters);
    const missesOf = (samples: readonly Sample[]): Float64Array =>
      relativeErrors(law, samples).map(
        (error, i) => Math.abs(Math.log1p(error)) * Math.min(1, samples[i].weight),
      );
    if (pass === PASSES) return missesOf(all);
    const misses = missesOf(some);
    const scale = Math.max(2 * deviationOf(misses), LEAST_MISS / 4);
    weighted = some.map((sample, i) => ({
      ...sample,
      weight: sample.weight / Math.hypot(1, misses[i] / scale),
    }));
  }
}

/** The standard deviation that normal scatter with this median miss would have. */
function deviationOf(misses: Float64Array): number {
  return 1.4826 * median(misses);
}
