import { rounded } from '../../text.js';
import type { LossParts, Prediction } from '../loss/predict.js';
import type { HysteresisSection } from './section.js';

export interface Conditions {
  densityKgPerM3?: number;
  temperatureC?: number;
}

/** Of one period. `squaredRate` is ∮Ḃ dB. */
export interface Energies {
  staticJPerM3: number;
  dynamicJPerM3: number;
  squaredRate: number;
}

/** A flux density may pass the data by this ratio before it counts as outside them. */
const NEAR = 1.02;

export function lossesOf(
  { dynamics }: HysteresisSection,
  frequencyHz: number,
  { staticJPerM3, dynamicJPerM3, squaredRate }: Energies,
  { densityKgPerM3 }: Conditions,
): Pick<Prediction, 'lossWPerKg' | 'lossWPerM3' | 'energyJPerM3' | 'partsWPerKg' | 'partsWPerM3'> {
  const hysteresis = Math.max(0, staticJPerM3);
  const energyJPerM3 = hysteresis + dynamicJPerM3;
  const partsIn = (factor: number): LossParts | undefined => {
    if (!dynamics) return undefined;
    if (dynamics.model === 'loss-surface')
      return { hysteresis: factor * hysteresis, dynamic: factor * dynamicJPerM3 };
    const eddy = dynamics.eddy * squaredRate;
    const excess = dynamics.excess.some(Boolean) ? factor * (dynamicJPerM3 - eddy) : 0;
    return { hysteresis: factor * hysteresis, eddy: factor * eddy, excess };
  };
  return {
    lossWPerKg: densityKgPerM3 && (energyJPerM3 * frequencyHz) / densityKgPerM3,
    lossWPerM3: energyJPerM3 * frequencyHz,
    energyJPerM3,
    partsWPerKg: densityKgPerM3 ? partsIn(frequencyHz / densityKgPerM3) : undefined,
    partsWPerM3: partsIn(frequencyHz),
  };
}

/** A sentence for each way in which a waveform leaves the data. */
export function reasonsOutside(
  { law, saturationT, range, dynamics }: HysteresisSection,
  at: { frequencyHz: number; bPeakT: number; maxBT: number; maxRateTPerS: number },
): string[] {
  const reasons: string[] = [];
  if (at.maxBT > NEAR * range.maxBT) {
    const course =
      law.model === 'jiles-atherton'
        ? `levels off at its fitted ${rounded(saturationT, 3)} T, which need not be the material's saturation`
        : 'follows a continued curve, whose saturation fit --saturation-t sets';
    reasons.push(
      `B reaches ${rounded(at.maxBT, 3)} T, and the data end at ${rounded(range.maxBT, 3)} T. Past them the model ${course}.`,
    );
  }
  if (at.bPeakT * NEAR < range.bPeakT.min)
    reasons.push(
      `A peak of ${rounded(at.bPeakT, 3)} T is below the smallest loop of the data, ${rounded(range.bPeakT.min, 3)} T.`,
    );
  const isFaster = at.maxRateTPerS > 1.1 * range.maxRateTPerS;
  if (range.isRateSeparated) {
    if (isFaster)
      reasons.push(
        `dB/dt reaches ${rounded(at.maxRateTPerS, 3)} T/s, and the data end at ${rounded(range.maxRateTPerS, 3)} T/s. This model has no skin effect: the lamination model does.`,
      );
  } else if (range.frequencyHz.max === 0) {
    reasons.push(
      `The data were quasi-static, so this leaves out the ${dynamics ? 'excess' : 'eddy and excess'} loss.`,
    );
  } else if (
    isFaster ||
    at.frequencyHz > 1.05 * range.frequencyHz.max ||
    at.frequencyHz < 0.95 * range.frequencyHz.min
  ) {
    reasons.push(
      `The data, at ${rounded(range.frequencyHz.max)} Hz, say nothing on how the loss follows dB/dt. Fit loops at two frequencies or more.`,
    );
  }
  return reasons;
}
