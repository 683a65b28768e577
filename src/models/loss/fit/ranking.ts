import { MeasurementError } from '../../../errors.js';
import { mean, rms } from '../../../signal/samples.js';
import type { Rank, Validation } from '../fitted.js';
import type { FitContext, LossModel, Sample } from '../model.js';
import type { Fold } from './folds.js';
import { relativeErrors } from './formula.js';
import { TooFewData } from './levels.js';

/** Differences this small are rounding, and leave the simpler model ahead. */
const TIE_PERCENT = 1e-3;

export function rankOf(
  name: string,
  model: LossModel,
  samples: readonly Sample[],
  folds: readonly Fold[],
  context: FitContext,
): Rank {
  const errorPercent = (kept: readonly Sample[], leftOut: readonly Sample[]): number => {
    const errors = relativeErrors(model.law(model.fit(kept, context).parameters), leftOut);
    const weights = leftOut.map(({ weight }) => weight);
    const percent = (100 * rms(errors.map((error, i) => error * weights[i]))) / rms(weights);
    if (!Number.isFinite(percent)) throw new MeasurementError('It gives no finite loss.');
    return percent;
  };
  const rank: Rank = { model: name, isEligible: model.alwaysRises };
  try {
    rank.rmsPercent = errorPercent(samples, samples);
    const percents = folds.map((fold) => errorPercent(fold.kept, fold.leftOut));
    if (folds.length > 0) rank.validation = validationOf(folds, percents);
  } catch (error) {
    if (!(error instanceof TooFewData || error instanceof MeasurementError)) throw error;
    if (rank.rmsPercent !== undefined) rank.reason = 'cannot be fitted with a part left out';
    else rank.reason = error instanceof TooFewData ? `needs ${error.need}` : 'cannot be fitted';
  }
  return rank;
}

/**
 * The score is a geometric mean, since errors at the edges are several times those inside and
 * would decide alone in a plain one. Inside counts twice: that is where a card is mostly used.
 */
function validationOf(folds: readonly Fold[], percents: readonly number[]): Validation {
  const [insidePercent, edgesPercent] = [false, true].map((isEdge) => {
    const some = percents.filter((_, i) => folds[i].isEdge === isEdge);
    return some.length > 0 ? mean(some) : undefined;
  });
  const whole = mean(percents);
  return {
    scorePercent: Math.cbrt((insidePercent ?? whole) ** 2 * (edgesPercent ?? whole)),
    insidePercent,
    edgesPercent,
    folds: folds.map(({ name }, i) => ({ leftOut: name, rmsPercent: percents[i] })),
  };
}

/** The best first: by validation, then those that could only be fitted, then the rest. */
export function inOrderOfMerit(ranks: readonly Rank[]): Rank[] {
  const steps = (percent = Number.MAX_SAFE_INTEGER): number => Math.round(percent / TIE_PERCENT);
  return ranks.toSorted(
    (a, b) =>
      steps(a.validation?.scorePercent) - steps(b.validation?.scorePercent) ||
      steps(a.rmsPercent) - steps(b.rmsPercent),
  );
}
