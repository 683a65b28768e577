import type { Timing } from '../../drivers/instrument.js';
import { samplesPerPeriodFor } from '../../src/control/shape.js';
import { rounded } from '../../src/text.js';
import type { Protocol } from '../test-file/schema.js';

const LEAST_SAMPLES = 32;
const MOST_FREQUENCY_SHIFT = 0.05;

export function wantedTiming(protocol: Protocol, frequencyHz: number): Timing {
  return {
    frequencyHz,
    samplesPerPeriod:
      protocol.samplesPerPeriod ?? samplesPerPeriodFor(protocol.waveform ?? { shape: 'sine' }),
  };
}

/** Why the timing that an instrument offers will not do, if it will not. */
export function timingProblem(want: Timing, offered: Timing): string | undefined {
  if (Math.abs(offered.frequencyHz / want.frequencyHz - 1) > MOST_FREQUENCY_SHIFT) {
    return `it offers ${rounded(offered.frequencyHz)} Hz for ${rounded(want.frequencyHz)} Hz. Choose a frequency that it can make.`;
  }
  if (offered.samplesPerPeriod < LEAST_SAMPLES) {
    return `at ${rounded(want.frequencyHz)} Hz it takes ${offered.samplesPerPeriod} samples a period, and ${LEAST_SAMPLES} are needed. Choose a lower frequency.`;
  }
  return undefined;
}
