import { InputError } from '../errors.js';
import type { MaterialData } from '../material-data.js';
import { fitLoss, type LossFitOptions } from '../models/loss/fit/fit.js';
import type { FittedLoss } from '../models/loss/fitted.js';
import { describePoint, type MaterialProperties } from '../models/loss/points.js';
import { residualsOf } from '../models/loss/predict.js';
import { REFERENCE_TEMPERATURE_C } from '../models/loss/temperature.js';
import { rounded } from '../text.js';
import { type Card, CARD_FORMAT, CARD_FORMAT_VERSION } from './card.js';
import { conditionCurve } from './curve/condition.js';
import { curvesThroughTips } from './curve/loop-tips.js';
import { majorLoopOf } from './major-loop.js';
import { withProperties } from './properties.js';

/** A property given here replaces what the data state. */
export interface FitOptions extends LossFitOptions, MaterialProperties {
  name?: string;
  /** Where the continued curve levels off. Estimated unless given. */
  saturationT?: number;
}

const POOR_FIT_PERCENT = 10;
const OUTLIERS_NAMED = 5;

/** Data with only a curve or a loop give a card without a loss model. */
export async function fitCard(data: MaterialData, options: FitOptions = {}): Promise<Card> {
  const material = withProperties(data, options);
  const curves = data.curves.length > 0 ? data.curves : curvesThroughTips(data.loops);
  const { curve, warnings: curveWarnings } = conditionCurve(curves, {
    ...options,
    ...material,
  });
  const majorLoop = majorLoopOf(data.loops);
  const isLossWanted = data.losses.length > 0 || options.model !== undefined;
  if (!isLossWanted && !curve && !majorLoop) {
    throw new InputError(
      'The data hold no loss point, no usable curve and no loop. Give a run or a loss table.',
    );
  }
  const loss = isLossWanted ? await fitLoss(data.losses, material, options) : undefined;
  return {
    format: CARD_FORMAT,
    formatVersion: CARD_FORMAT_VERSION,
    name: options.name ?? data.name ?? data.sources.at(0)?.file.replace(/\.\w+$/, '') ?? 'Material',
    material,
    sources: data.sources.map(({ file, sha256, description }) => ({ file, sha256, description })),
    warnings: [
      ...data.warnings,
      ...(loss
        ? warningsOn(loss)
        : ['The data hold no loss point, so the card has no loss model.']),
      ...curveWarnings,
      ...(options.saturationT !== undefined && !curve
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
