/** What a card predicts on one axis, for the library. */

import { InputError } from '../errors.js';
import type { OperatingPoint } from '../material-data.js';
import type { TwoWayModel } from '../models/hysteresis/model.js';
import { type Bias, type LoopPrediction, predictLoop } from '../models/hysteresis/predict.js';
import { type HysteresisSection, staticModelOf } from '../models/hysteresis/section.js';
import { type FluxWaveform, lossPredictor, type Prediction } from '../models/loss/predict.js';
import { type Card, lossOf } from './card.js';

/** By the card's loss model. `method` is for waveforms, in place of the model's own. */
export function predictLoss(
  card: Card,
  at: OperatingPoint | FluxWaveform,
  { method }: { method?: string } = {},
): Prediction {
  return lossPredictor(lossOf(card), card.material, method)(at);
}

/** By the card's hysteresis model, with the loop. */
export function predictHysteresis(
  card: Card,
  at: OperatingPoint | FluxWaveform,
  bias: Bias = {},
): LoopPrediction {
  return predictLoop(hysteresisOf(card), at, {
    densityKgPerM3: card.material.densityKgPerM3,
    ...bias,
  });
}

/** The static law with its memory, demagnetised. */
export function hysteresisModelOf(card: Card): TwoWayModel {
  return staticModelOf(hysteresisOf(card));
}

function hysteresisOf({ hysteresis }: Card): HysteresisSection {
  if (hysteresis) return hysteresis;
  throw new InputError('The card holds no hysteresis model. Fit it again with one, such as play.');
}
