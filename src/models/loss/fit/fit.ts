import { InputError, MeasurementError } from '../../../errors.js';
import type { LossPoint, MaterialProperties } from '../../../material-data.js';
import type { FittedLoss, FittedPoint, Rank } from '../fitted.js';
import {
  type Estimate,
  type FitContext,
  type LossLaw,
  type LossModel,
  type LossUnit,
  type Sample,
  totalOf,
} from '../model.js';
import { LOSS_MODELS, lossModelNamed } from '../models.js';
import {
  conditionOf,
  conversion,
  fitErrorOf,
  inOneUnit,
  rangeOf,
  samplesOf,
  usedPoints,
} from '../points.js';
import { classicalKePerVolume } from '../separation.js';
import { termsAt } from '../waveform/evaluate.js';
import { foldsOf, thinned } from './folds.js';
import { relativeErrors } from './formula.js';
import { levelsOf, TooFewData } from './levels.js';
import { limitsOf } from './limits.js';
import { findOutliers } from './outliers.js';
import { inOrderOfMerit, rankOf } from './ranking.js';

export interface LossFitOptions {
  /** Chosen by cross-validation unless given. */
  model?: string;
  dropOutliers?: boolean;
  /** For `bertotti-skin`, which fits it otherwise. */
  relativePermeability?: number;
  /** For `steinmetz-bands`, which chooses them otherwise. */
  bandEdgesHz?: readonly number[];
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

const MAX_POINTS = 100_000;
/** Enough for a ranking, which stays quick. The final fit uses them all. */
const RANKING_POINTS = 400;

export async function fitLoss(
  losses: readonly LossPoint[],
  material: MaterialProperties,
  options: LossFitOptions = {},
): Promise<FittedLoss> {
  if (losses.length === 0) {
    throw new InputError('The data hold no loss point. Add a run or a loss table.');
  }
  if (losses.length > MAX_POINTS) {
    throw new InputError(
      `The data hold ${losses.length} loss points, past the limit of ${MAX_POINTS}. Fit a part of them.`,
    );
  }
  if (options.model !== undefined) lossModelNamed(options.model);
  const { lossUnit, points } = inOneUnit(losses, material.densityKgPerM3);
  const context = contextOf(lossUnit, material, options);

  const all = samplesOf(points);
  const outliers = findOutliers(all);
  const sound = all.filter((sample) => !outliers.has(sample));
  const samples = options.dropOutliers ? sound : all;
  all.forEach((sample, i) => {
    if (outliers.has(sample)) points[i].outlier = options.dropOutliers ? 'dropped' : 'kept';
  });

  // One mistyped value must not choose the model, so the ranking leaves outliers out.
  const ranking = await rankModels(thinned(sound, RANKING_POINTS), context, options);
  const chosen = options.model === undefined ? bestOf(ranking, all) : ranking[0];
  const model = LOSS_MODELS[chosen.model];
  const estimate = estimateOf(chosen.model, samples, context);
  const { parameters } = estimate;
  const law = model.law(parameters);
  const error = fitErrorOf(relativeErrors(law, samples));
  if (![error.rmsPercent, ...Object.values(parameters)].every(Number.isFinite)) {
    throw new MeasurementError(`The ${chosen.model} model gives no finite fit. Try another.`);
  }
  const intervals = Object.fromEntries(
    Object.entries(estimate.intervals()).filter(([, ends]) => ends.every(Number.isFinite)),
  );
  const used = usedPoints({ points });
  const range = rangeOf(used);
  return {
    model: chosen.model,
    lossUnit,
    equation: model.equation(parameters),
    parameters,
    units: unitsOf(model, Object.keys(parameters), lossUnit),
    intervals,
    workedPoint: workedPointOf(law, used),
    range,
    error,
    validation: chosen.validation,
    ranking: options.model === undefined ? ranking : undefined,
    limits: [
      ...(estimate.limits ?? []),
      ...limitsOf(model, samples, { intervals, range, validation: chosen.validation }),
    ],
    points,
  };
}

function contextOf(
  lossUnit: LossUnit,
  { densityKgPerM3, thicknessM, conductivitySPerM }: MaterialProperties,
  { relativePermeability, bandEdgesHz }: LossFitOptions,
): FitContext {
  const factor = conversion('W/m3', lossUnit, densityKgPerM3);
  const classicalKe =
    factor === undefined || thicknessM === undefined || conductivitySPerM === undefined
      ? undefined
      : factor * classicalKePerVolume(conductivitySPerM, thicknessM);
  return { classicalKe, thicknessM, conductivitySPerM, relativePermeability, bandEdgesHz };
}

async function rankModels(
  samples: readonly Sample[],
  context: FitContext,
  { model, signal, onProgress }: LossFitOptions,
): Promise<Rank[]> {
  const names = model === undefined ? Object.keys(LOSS_MODELS) : [model];
  const folds = foldsOf(samples);
  const ranks: Rank[] = [];
  for (const name of names) {
    onProgress?.(ranks.length, names.length);
    // Between models, the caller's event loop gets a turn in which to abort.
    if (signal) await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
    ranks.push(rankOf(name, LOSS_MODELS[name], samples, folds, context));
  }
  return inOrderOfMerit(ranks);
}

function bestOf(ranking: readonly Rank[], samples: readonly Sample[]): Rank {
  const best = ranking.find((rank) => rank.isEligible && rank.rmsPercent !== undefined);
  if (best) return best;
  const frequencies = levelsOf(samples, 'frequencyHz').length;
  throw new InputError(
    `The data are too few for any loss model: ${samples.length} ${samples.length === 1 ? 'point' : 'points'} at ${frequencies === 1 ? 'one frequency' : `${frequencies} frequencies`}. Give at least 3 different points, and 4 where the temperature varies.`,
  );
}

function estimateOf(name: string, samples: readonly Sample[], context: FitContext): Estimate {
  try {
    return LOSS_MODELS[name].fit(samples, context);
  } catch (error) {
    if (!(error instanceof TooFewData)) throw error;
    throw new InputError(
      `The ${name} model needs ${error.need}. Supply that, or leave out --model to have a model chosen that suits the data.`,
    );
  }
}

function unitsOf(model: LossModel, names: string[], lossUnit: LossUnit): Record<string, string> {
  return Object.fromEntries(
    names.flatMap((name) => {
      const stem = name.replace(/\d+$/, '');
      if (!(stem in model.units)) return [];
      return [[name, model.units[stem].replace('P/', `(${lossUnit})/`).replace('P', lossUnit)]];
    }),
  );
}

function workedPointOf(law: LossLaw, points: readonly FittedPoint[]): FittedLoss['workedPoint'] {
  const middle = points.toSorted((a, b) => a.loss - b.loss)[points.length >> 1];
  const [frequencyHz, bPeakT] = [middle.frequencyHz, middle.bPeakT].map((value) =>
    Number(value.toPrecision(3)),
  );
  const at = { frequencyHz, bPeakT, temperatureC: middle.temperatureC };
  return { ...at, loss: totalOf(termsAt(law, conditionOf(at))) };
}
