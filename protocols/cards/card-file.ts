import { type Card, formatCard, parseCard } from '../../src/cards/card.js';
import { decodeText } from '../../src/formats/text.js';
import { readAs } from '../file-kind.js';
import { readBytes, writeOutput } from '../files.js';
import { SOFTWARE } from '../version.js';

export const MAX_CARD_BYTES = 50e6;

export function readCard(path: string): Promise<Card> {
  return readAs(['card'], path, async () =>
    parseCard(decodeText(await readBytes(path, MAX_CARD_BYTES)), path),
  );
}

/** An existing file is replaced only with `force`. */
export async function writeCard(path: string, card: Card, force = false): Promise<void> {
  const { format, formatVersion, software = SOFTWARE, ...content } = card;
  await writeOutput(path, formatCard({ format, formatVersion, software, ...content }), force);
}
