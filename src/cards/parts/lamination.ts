import { InputError } from '../../errors.js';
import { fitLamination } from '../../models/lamination/fit/fit.js';
import { LAMINATION_MODELS } from '../../models/lamination/fit/models.js';
import { listOf } from '../../text.js';
import { normalCurveOf } from '../curve/curve.js';
import { type CardPart, POOR_FIT_PERCENT } from './part.js';

export interface LaminationFitOptions {
  /** Of one sheet, for V0. That of an Epstein strip unless given. */
  crossSectionMm2?: number;
  /** The largest peak that counts for a complex permeability. The least in the data unless given. */
  smallLoopT?: number;
}

const BEST_LAW = 'lamination';

export const laminationPart: CardPart<LaminationFitOptions> = {
  key: 'lamination',
  models: {
    [BEST_LAW]: { summary: 'diffusion across the sheet, with the local law that fits best' },
    ...LAMINATION_MODELS,
  },
  async fit(card, data, named, { crossSectionMm2, smallLoopT, signal }) {
    const names = [...new Set(named)];
    if (names.length === 0) return card;
    if (names.length > 1)
      throw new InputError(`A card holds one lamination model. Choose ${listOf(names, 'or')}.`);
    const lamination = await fitLamination(data, {
      ...card.material,
      model: names[0] === BEST_LAW ? undefined : names[0],
      staticLaw: card.hysteresis?.law,
      curve: card.curve && normalCurveOf(card.curve),
      crossSectionMm2,
      smallLoopT,
      signal,
    });
    const { rmsPercent } = lamination.error;
    const remedy =
      lamination.material.model === 'hysteresis'
        ? 'Leave out the hysteresis model, so that the static loss is fitted too.'
        : "Check the sheet's thickness and conductivity.";
    const warnings =
      rmsPercent > POOR_FIT_PERCENT
        ? [`The lamination model misses the data by ${rmsPercent.toFixed(1)} % rms. ${remedy}`]
        : [];
    return { ...card, lamination, warnings: [...card.warnings, ...warnings] };
  },
};
