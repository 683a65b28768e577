import { z } from 'zod';
import { InputError, messageOf } from '../errors.js';
import { refuseNewerFormat } from '../formats/format-version.js';
import { formatJson } from '../formats/json-writer.js';
import { checkValue } from '../formats/schema-check.js';
import { hysteresisSectionSchema } from '../models/hysteresis/section.js';
import { laminationSectionSchema } from '../models/lamination/section.js';
import { type FittedLoss, fittedLossSchema } from '../models/loss/fitted.js';
import { residualsOf } from '../models/loss/predict.js';
import { rotationalSectionSchema } from '../models/rotational/section.js';
import { curveSchema } from './curve/curve.js';
import { majorLoopSchema } from './major-loop.js';

export const CARD_FORMAT = 'fluxbench-card';
export const CARD_FORMAT_VERSION = 1;

const positive = z.number().positive();

/** Each kind of model has an optional section of its own. */
export const cardSchema = z
  .strictObject({
    format: z.literal(CARD_FORMAT),
    formatVersion: z.literal(CARD_FORMAT_VERSION),
    software: z.string().optional(),
    name: z.string(),
    material: z.strictObject({
      densityKgPerM3: positive.optional(),
      thicknessM: positive.optional(),
      conductivitySPerM: positive.optional(),
    }),
    sources: z.array(
      z.strictObject({ file: z.string(), sha256: z.string(), description: z.string() }),
    ),
    warnings: z.array(z.string()),
    loss: fittedLossSchema.optional().describe('Loss under alternating flux.'),
    curve: curveSchema.optional(),
    majorLoop: majorLoopSchema.optional(),
    hysteresis: hysteresisSectionSchema.optional(),
    lamination: laminationSectionSchema.optional(),
    rotational: rotationalSectionSchema.optional(),
  })
  .meta({ title: 'fluxbench material card' });

export type Card = z.infer<typeof cardSchema>;

const headSchema = z.object({ format: z.literal(CARD_FORMAT), formatVersion: z.unknown() });

export function parseCard(text: string, fileName: string): Card {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(
      `${fileName} is not a material card: it is not valid JSON (${messageOf(error).replace(/\s+/g, ' ')}). Give a file that fluxbench fit wrote.`,
    );
  }
  const head = headSchema.safeParse(value).data;
  if (!head) {
    throw new InputError(
      `${fileName} is not a fluxbench material card. Give a file that fluxbench fit wrote.`,
    );
  }
  refuseNewerFormat(head.formatVersion, CARD_FORMAT_VERSION, fileName);
  const card = checkValue(value, cardSchema, fileName);
  if (card.loss) {
    const [{ modelLoss }] = residualsOf({ ...card.loss, points: card.loss.points.slice(0, 1) });
    if (!Number.isFinite(modelLoss)) {
      throw new InputError(
        `${fileName}: loss.parameters lacks a value that the ${card.loss.model} model needs. Restore it, or fit again.`,
      );
    }
  }
  return card;
}

export function formatCard(card: Card): string {
  return formatJson(card);
}

export function lossOf(card: Card): FittedLoss {
  if (card.loss) return card.loss;
  throw new InputError('The card holds no loss model. Fit it again with a run or a loss table.');
}
