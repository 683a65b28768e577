import { InputError } from '../errors.js';
import { type DynamicLaw, dynamicFieldOf } from '../models/hysteresis/dynamics.js';
import { canSeparate, fluxStepT, sineCycle } from '../models/hysteresis/identify/observations.js';
import { fitPlay } from '../models/hysteresis/identify/play-fit.js';
import { saturationOf } from '../models/hysteresis/identify/play-tail.js';
import { modelOfLaw } from '../models/hysteresis/laws.js';
import type { HysteresisModel } from '../models/hysteresis/model.js';
import type { HysteresisSection } from '../models/hysteresis/section.js';
import { geometricSteps, oncePerLaw } from '../models/hysteresis/tables.js';
import { solveLeastSquares } from '../models/least-squares.js';
import type { Card } from './card.js';
import {
  lossCyclesOf,
  classicalEddyOf,
  normalCurveOf,
} from './hysteresis-evidence.js';

/** A card as a specimen for the simulated bench: H = H_static(B) + eddy·Ḃ + excess·sign(Ḃ)·√|Ḃ|. */
export interface Twin {
  /** Fresh and demagnetised. Its slope tends to 1/μ0. */
  hysteresis: HysteresisModel;
  /** In A/m per T/s. */
  eddy: number;
  /** In A/m per √(T/s). */
  excess: number;
  saturationT: number;
}

/** A twin has no skin effect, so it is fitted to the frequencies within this ratio of the lowest. */
const FREQUENCY_SPAN = 12;

type Coefficients = Pick<Twin, 'eddy' | 'excess'>;

/** From the card's hysteresis section or, failing that, from its curve and its losses. */
export function twinOf(card: Card): Twin {
  const { hysteresis } = card;
  if (hysteresis) {
    const { law, saturationT } = hysteresis;
    return { hysteresis: modelOfLaw(law), saturationT, ...plainCoefficientsOf(hysteresis) };
  }
  const { law, ...rest } = fittedToTables(card);
  return { hysteresis: modelOfLaw(law), ...rest };
}

const fittedToTables = oncePerLaw((card: Card) => {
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
  const slower = all.filter(({ frequencyHz }) => frequencyHz <= FREQUENCY_SPAN * all[0].frequencyHz);
  const losses = canSeparate(slower) ? slower : all;
  const eddy = canSeparate(losses) ? undefined : classicalEddyOf(card.material);
  const { law, dynamics } = fitPlay(
    { loops: [], losses, tips: card.curve.points.slice(1), curve, eddy },
    true,
  );
  return {
    law,
    saturationT: saturationOf(curve),
    eddy: dynamics?.eddy ?? 0,
    excess: dynamics?.excess[0] ?? 0,
  };
});

/** The two coefficients that give the same dynamic loss under the sines that the data span. */
function plainCoefficientsOf({ dynamics, range }: HysteresisSection): Coefficients {
  if (!dynamics) return { eddy: 0, excess: 0 };
  if (dynamics.model === 'thin-sheet' && !range.isRateSeparated)
    return { eddy: dynamics.eddy, excess: 0 };
  const { frequencyHz, bPeakT } = range;
  const plain = (eddy: number, excess: number): DynamicLaw => ({
    model: 'thin-sheet',
    eddy,
    exponent: 0.5,
    bT: [0, 1],
    excess: [excess, excess],
  });
  const rows = geometricSteps(
    Math.max(frequencyHz.min, frequencyHz.max / 30),
    frequencyHz.max,
    4,
  ).flatMap((f) =>
    [0.3, 0.6, 0.9].map((share) => {
      const { bT, rateTPerS } = sineCycle(f, share * bPeakT.max, 0);
      const [own, ...units] = [dynamics, plain(1, 0), plain(0, 1)]
        .map(dynamicFieldOf)
        .map((fieldAt) =>
          bT.reduce((sum, b, i) => sum + fieldAt(b, rateTPerS[i]) * fluxStepT(bT, i), 0),
        );
      return units.map((unit) => unit / own);
    }),
  );
  const [eddy, excess] = solveLeastSquares({
    unknowns: rows[0].map((unit) => ({ start: 0.5 / unit, min: 0 })),
    residualsAt: ([a, b]) => Float64Array.from(rows, (row) => a * row[0] + b * row[1] - 1),
  }).values;
  return { eddy, excess };
}
