import type { MaterialData } from '../../material-data.js';
import type { Card } from '../card.js';

/** A family of models with a section of its own in the card, beside the loss model. */
export interface CardPart<Options> {
  /** The key of its section. */
  key: 'hysteresis' | 'lamination' | 'rotational';
  /** What `fit --model` may name. */
  models: Record<string, { summary: string }>;
  /** The card with its section and warnings added, or unchanged if `named` is empty and it has nothing to add. */
  fit(
    card: Card,
    data: MaterialData,
    named: readonly string[],
    options: Options & { signal?: AbortSignal },
  ): Card | Promise<Card>;
}

export const POOR_FIT_PERCENT = 10;
