import { CARD_FORMAT, lossOf, parseCard } from '../../src/cards/card.js';
import { InputError } from '../../src/errors.js';
import { decodeText } from '../../src/formats/text.js';
import type { LossSource } from '../../src/models/loss/building-factor.js';
import { fitLoss } from '../../src/models/loss/fit/fit.js';
import { inOneUnit } from '../../src/models/loss/points.js';
import { residualsOf } from '../../src/models/loss/predict.js';
import { readBytes } from '../files.js';
import { readMaterialData } from '../inputs/material-data.js';
import { MAX_CARD_BYTES } from './card-file.js';

type ReadingOptions = NonNullable<Parameters<typeof readMaterialData>[1]>;

/** Fewer points cannot be fitted, and are compared only where they match. */
const LEAST_TO_FIT = 6;

/** A run, a table or a card as one side of a comparison. Only a reference needs a model. */
export async function readLossSource(
  path: string,
  role: 'specimen' | 'reference',
  options: ReadingOptions,
): Promise<LossSource & { notes: string[]; warnings: string[] }> {
  // A folder or an unreadable file goes on to the reader, which says what is wrong with it.
  const text = await readBytes(path, MAX_CARD_BYTES).then(cardTextOf, () => undefined);
  if (text !== undefined) {
    const card = parseCard(text, path);
    const fit = lossOf(card);
    return {
      lossUnit: fit.lossUnit,
      densityKgPerM3: card.material.densityKgPerM3 ?? options.densityKgPerM3,
      points: residualsOf(fit)
        .filter(({ outlier, modelLoss }) => outlier !== 'dropped' && modelLoss > 0)
        .map((point) => ({ ...point, loss: point.modelLoss })),
      fit,
      notes: [`${path}: a card; its ${fit.model} model gives the loss.`],
      warnings: [],
    };
  }
  const data = await readMaterialData([path], options);
  const { losses, densityKgPerM3, notes, warnings } = data;
  if (losses.length === 0) {
    throw new InputError(`${path} holds no loss point. Give a run, a loss table or a card.`);
  }
  const isFitted = role === 'reference' && losses.length >= LEAST_TO_FIT;
  const fit = isFitted ? await fitLoss(losses, data) : undefined;
  return { ...inOneUnit(losses, densityKgPerM3), densityKgPerM3, fit, notes, warnings };
}

function cardTextOf(bytes: Uint8Array): string | undefined {
  const text = decodeText(bytes);
  return text.trimStart().startsWith('{') && text.includes(`"${CARD_FORMAT}"`) ? text : undefined;
}
