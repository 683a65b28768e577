import { clamp } from '../../../src/signal/samples.js';
import { rounded } from '../../../src/text.js';
import type { PlannedPoint } from '../../plan/points.js';
import type { BenchCore, Care } from '../bench-core.js';
import { isFault, PointFault } from '../diagnoses.js';
import type { PointEvent } from '../events.js';
import { rampDown } from './ramp-down.js';

/** Controls one point to its tolerance and records it, or throws a PointFault. */
export interface PointAttempt {
  readonly updates: number;
  run(): Promise<PointEvent>;
}

export const UPDATES_AGAINST_A_LIMIT = 4;
export const MOST_CLIPPINGS = 2;
export const FIRST_CARE: Care = { periods: 2, steadyShare: 0.005 };
/** Noise may take this share of a tolerance. Learning feeds it back, so it counts twice. */
const NOISE_SHARE = 0.3;
const LONGEST_AVERAGE_S = 60;

/** The measured point, or why it was skipped. */
export async function measurePoint(
  bench: BenchCore,
  { index }: PlannedPoint,
  attempt: PointAttempt,
): Promise<PointEvent> {
  try {
    return await attempt.run();
  } catch (error) {
    if (!(error instanceof PointFault)) throw error;
    // What is playing could not be measured, so it must not go on playing.
    if (isFault(error, 'input-clipping') || isFault(error, 'periods-disagree'))
      await rampDown(bench);
    return { type: 'skipped', index, updates: attempt.updates, diagnoses: [error.diagnosis] };
  }
}

/**
 * Far from the goal a rough look will do. Near it, noise and transients must lie well under the
 * tolerance. Both ratios are over the tolerance, in a measurement of so many periods.
 */
export function careAfter(
  { test }: BenchCore,
  { frequencyHz }: PlannedPoint,
  { ratio, noiseRatio, periods }: { ratio: number; noiseRatio: number; periods: number },
): Care {
  const neededPeriods = periods * (noiseRatio / (NOISE_SHARE * Math.max(1, ratio / 10))) ** 2;
  const mostPeriods = Math.min(test.protocol.maxPeriods, LONGEST_AVERAGE_S * frequencyHz);
  return {
    periods: Math.ceil(clamp(neededPeriods, 2, Math.max(2, mostPeriods))),
    steadyShare: clamp(1e-4 * ratio, 3e-4, 0.01),
  };
}

/** Fit the ranges to the signals, and return the care that a record needs. */
export async function prepareRecord(
  { inputs, test }: BenchCore,
  { frequencyHz }: PlannedPoint,
  care: Care,
  keepsRanges: boolean,
): Promise<Care> {
  if (keepsRanges) await inputs.narrowFor(inputs.peaksV);
  else await inputs.expect(inputs.peaksV, 1);
  const leastPeriods = test.protocol.periods ?? (frequencyHz < 1 ? 2 : 4);
  return { periods: Math.max(leastPeriods, care.periods), steadyShare: 3e-4, isRecord: true };
}

export function pastDriveLimit({ outputs }: BenchCore): PointFault {
  return new PointFault(
    'drive-limit',
    `the point needs more than ${rounded(outputs.limitV)} V of drive. Use more amplifier gain or fewer primary turns.`,
  );
}

export function amplifierSaturation(): PointFault {
  return new PointFault(
    'amplifier-saturation',
    'its output no longer follows the drive. Lower the peak or the frequency, or use a larger amplifier.',
  );
}
