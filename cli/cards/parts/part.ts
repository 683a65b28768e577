import type { Command } from 'commander';
import type { Card } from '../../../src/cards/card.js';
import type { ReadingOptions } from '../../../src/formats/options.js';
import type { Terminal } from '../../terminal.js';
import type { PredictFlags } from '../flags.js';

/** What a section of the card adds to `fit` and `predict`. */
export interface CommandPart<Flags> {
  /** They reach the part's `fit` as options of the same names. */
  addFitFlags?(command: Command): void;
  /** The section as `fit --json` gives it, and as text. Undefined where the card has none. */
  describe(card: Card): { json: object; text: string } | undefined;
  addPredictFlags?(command: Command): void;
  /** Prints a prediction and resolves with true, if the flags ask for one of this part. */
  predict(
    card: Card,
    flags: PredictFlags & Flags,
    reading: ReadingOptions,
    terminal: Terminal,
  ): Promise<boolean>;
}
