import { InputError, MeasurementError } from '../errors.js';
import type { MaterialData, MaterialProperties } from '../material-data.js';
import { fitLoss, type LossFitOptions } from '../models/loss/fit/fit.js';
import type { FittedLoss } from '../models/loss/fitted.js';
import { LOSS_MODELS } from '../models/loss/models.js';
import { describePoint } from '../models/loss/points.js';
import { residualsOf } from '../models/loss/predict.js';
import { REFERENCE_TEMPERATURE_C } from '../models/loss/temperature.js';
import { WAVEFORM_METHODS } from '../models/loss/waveform/methods.js';
import { listOf, nearestName, rounded } from '../text.js';
import { type Card, CARD_FORMAT, CARD_FORMAT_VERSION } from './card.js';
import { conditionCurve } from './curve/condition.js';
import { curvesThroughTips } from './curve/loop-tips.js';
import { majorLoopOf } from './major-loop.js';
import { type HysteresisFitOptions, hysteresisPart } from './parts/hysteresis.js';
import { type LaminationFitOptions, laminationPart } from './parts/lamination.js';
import { POOR_FIT_PERCENT } from './parts/part.js';
import { type RotationalFitOptions, rotationalPart } from './parts/rotational.js';
import { withProperties } from './properties.js';

/** A property given here replaces what the data state. */
export interface FitOptions
  extends
    Omit<LossFitOptions, 'model'>,
    MaterialProperties,
    HysteresisFitOptions,
    LaminationFitOptions,
    RotationalFitOptions {
  /** One name, or one of each family. The loss model is chosen by cross-validation unless named. */
  model?: string | readonly string[];
  name?: string;
  /** Where the continued curve levels off. Estimated unless given. */
  saturationT?: number;
}

/** In the order of fitting: a later part may build on an earlier one. */
export const CARD_PARTS = [hysteresisPart, laminationPart, rotationalPart];

const OUTLIERS_NAMED = 5;

/** Data with only a curve or a loop give a card without a loss model. */
export async function fitCard(data: MaterialData, options: FitOptions = {}): Promise<Card> {
  const named = [options.model ?? []].flat();
  let card = await fitAlternating(
    data,
    { ...options, model: lossModelAmong(named) },
    named.length > 0,
  );
  for (const part of CARD_PARTS) {
    const own = named.filter((name) => Object.hasOwn(part.models, name));
    card = await part.fit(card, data, own, options);
  }
  if (!card.loss && !card.curve && !card.majorLoop && !CARD_PARTS.some(({ key }) => card[key])) {
    throw new InputError(
      'The data hold no loss point, no usable curve and no loop. Give a run or a loss table.',
    );
  }
  return card;
}

function lossModelAmong(named: readonly string[]): string | undefined {
  const known = [LOSS_MODELS, ...CARD_PARTS.map(({ models }) => models)].flatMap(Object.keys);
  const unknown = named.find((name) => !known.includes(name));
  if (unknown !== undefined && !Object.hasOwn(WAVEFORM_METHODS, unknown)) {
    throw new InputError(
      `There is no model "${unknown}". Did you mean ${nearestName(unknown, known)}? The models are ${listOf(known, 'and')}.`,
    );
  }
  const models = named.filter((name) => Object.hasOwn(LOSS_MODELS, name) || name === unknown);
  if (models.length > 1)
    throw new InputError(`A card holds one loss model. Choose ${listOf(models, 'or')}.`);
  return models.at(0);
}

async function fitAlternating(
  data: MaterialData,
  options: FitOptions & LossFitOptions,
  isAnyNamed: boolean,
): Promise<Card> {
  const material = withProperties(data, options);
  const curves = data.curves.length > 0 ? data.curves : curvesThroughTips(data.loops);
  const { curve, warnings: curveWarnings } = conditionCurve(curves, {
    ...options,
    ...material,
  });
  const majorLoop = majorLoopOf(data.loops);
  const isLossWanted = data.losses.length > 0 || options.model !== undefined;
  const offer =
    majorLoop && !isAnyNamed ? ' --model play fits a hysteresis model to the loops.' : '';
  let whyNoLoss = `The data hold no loss point, so the card has no loss model.${offer}`;
  const loss = isLossWanted
    ? await fitLoss(data.losses, material, options).catch((error: unknown) => {
        // Loops at one frequency serve a hysteresis model, though no loss model.
        const isOptional = isAnyNamed && options.model === undefined;
        if (!isOptional || !(error instanceof InputError || error instanceof MeasurementError))
          throw error;
        whyNoLoss = `The card has no loss model. ${error.message}`;
        return undefined;
      })
    : undefined;
  return {
    format: CARD_FORMAT,
    formatVersion: CARD_FORMAT_VERSION,
    name: options.name ?? data.name ?? data.sources.at(0)?.file.replace(/\.\w+$/, '') ?? 'Material',
    material,
    sources: data.sources.map(({ file, sha256, description }) => ({ file, sha256, description })),
    warnings: [
      ...data.warnings,
      ...(loss ? warningsOn(loss) : [whyNoLoss]),
      ...curveWarnings,
      ...(options.saturationT !== undefined && !curve && !data.rotatingLosses?.length
        ? ['The data hold no magnetisation curve, so --saturation-t has no effect.']
        : []),
    ],
    curve,
    majorLoop,
    loss,
  };
}

function warningsOn(loss: FittedLoss): string[] {
  const warnings: string[] = [];
  const outliers = residualsOf(loss)
    .filter(({ outlier }) => outlier)
    .sort((a, b) => Math.abs(b.errorPercent) - Math.abs(a.errorPercent));
  if (outliers.length > 0) {
    const named = outliers
      .slice(0, OUTLIERS_NAMED)
      .map((point) => `${rounded(point.loss)} ${loss.lossUnit} at ${describePoint(point)}`);
    const more = outliers.length - named.length;
    const fate =
      outliers[0].outlier === 'dropped'
        ? 'They are left out of the fit, and marked in the card.'
        : 'They are in the fit: look for a slip or coarse rounding, or pass --drop-outliers.';
    warnings.push(
      `Outliers, far from the trend of the other points: ${named.join('; ')}${more > 0 ? `; and ${more} more` : ''}. ${fate}`,
    );
  }
  if (loss.range.temperatureC && loss.points.some((point) => point.temperatureC === undefined)) {
    warnings.push(`Points that state no temperature count as ${REFERENCE_TEMPERATURE_C} °C.`);
  }
  if (loss.error.rmsPercent > POOR_FIT_PERCENT) {
    let remedy = 'Leave out --model to see whether another does better.';
    if (loss.ranking) remedy = 'Check that all points are of one material, in the units stated.';
    if (outliers.at(0)?.outlier === 'kept') remedy = 'Start with the outliers.';
    warnings.push(
      `The model misses the data by ${loss.error.rmsPercent.toFixed(1)} % rms. ${remedy}`,
    );
  }
  return warnings;
}
