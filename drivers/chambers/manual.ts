import { z } from 'zod';
import { MeasurementError } from '../../src/errors.js';
import { rounded } from '../../src/text.js';
import { numberIn } from '../transports/link.js';
import type { AskOperator, Chamber } from './chamber.js';
import { isTemperature } from './set-point.js';

export const manualSchema = z.strictObject({ driver: z.literal('manual') });

const TRIES = 3;

/** Any oven or bath, set and read by the operator. */
export class ManualChamber implements Chamber {
  readonly isManual = true;
  private targetC: number | undefined;

  constructor(private readonly ask: AskOperator) {}

  /** Asks nothing yet, so that the return to ambient never waits for an answer. */
  setTemperature(temperatureC: number): Promise<void> {
    this.targetC = temperatureC;
    return Promise.resolve();
  }

  async readTemperature(signal?: AbortSignal): Promise<number> {
    let question =
      this.targetC === undefined
        ? "Type the specimen's temperature in °C:"
        : `Bring the specimen to ${rounded(this.targetC)} °C and let it soak, then type its measured temperature in °C:`;
    for (let tries = 0; tries < TRIES; tries++) {
      const answer = await this.ask(question, signal);
      const measuredC = numberIn(
        answer
          .replace(',', '.')
          .replace('−', '-')
          .replace(/°?C\s*$/i, ''),
      );
      if (isTemperature(measuredC)) return measuredC;
      question = 'That is not a temperature. Type a number in °C, such as 23.5:';
    }
    throw new MeasurementError(
      'No temperature was given for the manual chamber. Run again, and type a number in °C when asked.',
    );
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
