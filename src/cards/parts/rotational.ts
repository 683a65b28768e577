import { MU0_H_PER_M } from '../../constants.js';
import { InputError } from '../../errors.js';
import { describeError } from '../../models/loss/points.js';
import { fitRotational } from '../../models/rotational/fit.js';
import { HYSTERESIS_TERMS } from '../../models/rotational/hysteresis-terms.js';
import type { RotationalSection } from '../../models/rotational/section.js';
import { listOf } from '../../text.js';
import { type CardPart, POOR_FIT_PERCENT } from './part.js';

export interface RotationalFitOptions {
  /** Also where the rotational hysteresis loss vanishes. */
  saturationT?: number;
}

/** Fitted whenever the data hold rotating points. Too few of them fail only a fit that names it. */
export const rotationalPart: CardPart<RotationalFitOptions> = {
  key: 'rotational',
  models: HYSTERESIS_TERMS,
  fit: (card, { rotatingLosses = [] }, named, { saturationT }) => {
    if (named.length === 0 && rotatingLosses.length === 0) return card;
    if (new Set(named).size > 1) {
      throw new InputError(`A card holds one rotational model. Choose ${listOf(named, 'or')}.`);
    }
    const top = card.curve?.points.at(-1);
    try {
      const rotational = fitRotational(rotatingLosses, {
        material: card.material,
        alternating: card.loss,
        model: named.at(0),
        saturationT,
        curveSaturationT: top && top.bT - MU0_H_PER_M * top.hAPerM,
      });
      return { ...card, rotational, warnings: [...card.warnings, ...warningsOn(rotational)] };
    } catch (error) {
      if (named.length > 0 || !card.loss || !(error instanceof InputError)) throw error;
      const warning = `The card has no rotational model. ${error.message}`;
      return { ...card, warnings: [...card.warnings, warning] };
    }
  },
};

function warningsOn({ error, ellipseError }: RotationalSection): string[] {
  const warnings: string[] = [];
  if (error.rmsPercent > POOR_FIT_PERCENT) {
    warnings.push(
      `The rotational model misses its points by ${describeError(error)}. Check that each is the mean of both senses of rotation, and the saturation (--saturation-t).`,
    );
  }
  if (ellipseError && ellipseError.rmsPercent > POOR_FIT_PERCENT) {
    warnings.push(
      `The blend of circular and alternating loss misses the measured ellipses by ${describeError(ellipseError)}. Expect as much of a prediction.`,
    );
  }
  return warnings;
}
