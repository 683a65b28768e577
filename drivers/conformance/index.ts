import { messageOf } from '../../src/errors.js';
import type { Instrument } from '../instrument.js';
import { CHECKS } from './checks.js';
import { type ConformanceOptions, Trial } from './trial.js';

export type { ConformanceOptions };

export interface ConformanceResult {
  name: string;
  /** What went wrong. Absent where the check passed. */
  failure?: string;
}

/**
 * Check a driver against the Instrument contract. Each check opens an instrument of its own, drives
 * its output, and closes it. Needs no test framework: a driver conforms if no result has a `failure`.
 */
export async function checkConformance(
  open: () => Promise<Instrument>,
  { frequencyHz = 1000, amplitudeV = 0.5, input = 0, timeoutS = 60 }: ConformanceOptions = {},
): Promise<ConformanceResult[]> {
  const inTime = async <T>(work: Promise<T>): Promise<T> => {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, 1000 * timeoutS, new Error(`no end after ${timeoutS} s`));
    });
    return Promise.race([work, late]).finally(() => clearTimeout(timer));
  };
  const results: ConformanceResult[] = [];
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      const instrument = await inTime(open());
      const trial = new Trial(instrument, { frequencyHz, amplitudeV, input, timeoutS });
      await inTime(check(trial)).finally(async () => {
        await inTime(instrument.stop()).finally(() => inTime(instrument.close()));
        await inTime(instrument.stop());
      });
      results.push({ name });
    } catch (error) {
      results.push({ name, failure: messageOf(error) });
    }
  }
  return results;
}
