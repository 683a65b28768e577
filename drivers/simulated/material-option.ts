import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { z } from 'zod';
import { parseCard } from '../../src/cards/card.js';
import { twinOf, twinSchema } from '../../src/cards/twin.js';
import { InputError } from '../../src/errors.js';
import { valueAt } from '../../src/formats/schema-check.js';
import { decodeText } from '../../src/formats/text.js';
import { modelOfLaw } from '../../src/models/hysteresis/laws/index.js';
import { type MaterialName, MATERIALS, type SheetMaterial } from './materials.js';

const NAMES = Object.keys(MATERIALS) as MaterialName[];

const cardChoiceSchema = z
  .strictObject({
    card: z.string().min(1).optional().describe("A card's path, from the rig's file."),
    twin: twinSchema
      .extend({ file: z.string(), sha256: z.string() })
      .optional()
      .meta({ readOnly: true, description: 'What a run stores in place of the path.' }),
  })
  .refine(({ card, twin }) => !card !== !twin, 'needs the path of a card, as { card: steel.json }');

export const materialSchema = z.union([
  z.enum(NAMES, `must be ${NAMES.join(', ')}, or a card as { card: steel.json }`),
  cardChoiceSchema,
]);

/** A twin keeps the card's properties at every temperature, so its heat capacity changes nothing. */
const NO_WARMING = { resistivityRisePerK: 0, staticFieldRisePerK: 0, heatCapacityJPerM3K: 3.5e6 };

export function materialOf(choice: z.infer<typeof materialSchema>): SheetMaterial {
  if (typeof choice === 'string') return MATERIALS[choice];
  if (!choice.twin) {
    throw new InputError(
      `The card ${choice.card ?? ''} has not been read. Open the test with readTestFile, which reads it.`,
    );
  }
  const { law, dynamics, saturationT } = choice.twin;
  return { createModel: () => modelOfLaw(law), law, dynamics, saturationT, ...NO_WARMING };
}

/** The options with the card's twin in place of its path, so that a stored run needs no other file. */
export async function resolveOptions(
  options: Record<string, unknown>,
  read: (path: string) => Promise<Uint8Array>,
): Promise<Record<string, unknown>> {
  const path = valueAt(options, ['material', 'card']);
  if (typeof path !== 'string') return options;
  const bytes = await read(path);
  const twin = {
    sha256: createHash('sha256').update(bytes).digest('hex'),
    file: basename(path),
    ...twinOf(parseCard(decodeText(bytes), path)),
  };
  return { ...options, material: { twin } };
}
