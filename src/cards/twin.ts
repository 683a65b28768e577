import { z } from 'zod';
import { InputError } from '../errors.js';
import { dynamicLawSchema } from '../models/hysteresis/dynamics.js';
import { canSeparate } from '../models/hysteresis/identify/observations.js';
import { fitPlay } from '../models/hysteresis/identify/play-fit.js';
import { staticLawSchema } from '../models/hysteresis/laws/index.js';
import { stored } from '../models/hysteresis/tables.js';
import { saturationOf } from '../models/normal-curve.js';
import type { Card } from './card.js';
import { normalCurveOf } from './curve/curve.js';
import { classicalEddyOf, lossCyclesOf } from './hysteresis-evidence.js';

/** A card as a specimen for the simulated bench. */
export const twinSchema = z.strictObject({
  saturationT: z.number().positive(),
  law: staticLawSchema,
  dynamics: dynamicLawSchema.optional(),
});

type Twin = z.infer<typeof twinSchema>;

/** A twin has no skin effect, so it is fitted to the frequencies within this ratio of the lowest. */
const FREQUENCY_SPAN = 25;

/** The card's hysteresis model or, failing that, a play model fitted to its curve and its losses. */
export function twinOf(card: Card): Twin {
  if (card.hysteresis) {
    const { saturationT, law, dynamics } = card.hysteresis;
    return { saturationT, law, dynamics };
  }
  if (!card.curve || !card.loss) {
    throw new InputError(
      `The card of ${card.name} has no ${card.curve ? 'loss model' : 'magnetisation curve'}, so it cannot stand for a specimen. Fit it from a curve and a loss table, or from loops with --model play.`,
    );
  }
  const all = lossCyclesOf(card);
  if (!all) {
    throw new InputError(
      `The card of ${card.name} has its losses per kilogram and no density, so it cannot stand for a specimen. Fit it again with --density-kg-per-m3.`,
    );
  }
  const curve = normalCurveOf(card.curve);
  const lowestHz = Math.min(...all.map(({ frequencyHz }) => frequencyHz));
  const slower = all.filter(({ frequencyHz }) => frequencyHz <= FREQUENCY_SPAN * lowestHz);
  const losses = canSeparate(slower) ? slower : all;
  const eddy = canSeparate(losses) ? undefined : classicalEddyOf(card.material);
  return {
    saturationT: stored(saturationOf(curve), 4),
    ...fitPlay({ loops: [], losses, tips: card.curve.points.slice(1), curve, eddy }),
  };
}
