import type { Calibration } from '../../calibration/record.js';
import { HARMLESS_DC_FLUX_T } from '../../src/control/controller.js';
import type { PlannedPoint } from '../plan/points.js';
import type { Test } from '../test-file/schema.js';
import type { BenchCore } from './bench-core.js';
import type { Diagnosis } from './diagnoses.js';
import type { Listener } from './events.js';
import { OneAxisAttempt } from './one-axis/attempt.js';
import { OneAxisBench } from './one-axis/bench.js';
import { demagnetise, descend } from './one-axis/demagnetise.js';
import { probe } from './one-axis/probe.js';
import { doubtAboutGain } from './one-axis/wiring.js';
import type { Outputs } from './outputs.js';
import type { PointAttempt } from './steps/attempt.js';
import { TwoAxisAttempt } from './two-axis/attempt.js';
import { TwoAxisBench } from './two-axis/bench.js';
import { demagnetiseInPlane, spiralDown } from './two-axis/demagnetise.js';
import { probeEachDrive } from './two-axis/probe.js';

/** The steps of a plan that depend on the number of axes. The engine does all else alike. */
export interface Routine {
  readonly bench: BenchCore;
  probe(frequencyHz: number, isFirst: boolean): Promise<void>;
  demagnetise(frequencyHz: number, covers: readonly PlannedPoint[]): Promise<void>;
  /** From what is playing down to zero, slowly enough to demagnetise. */
  descend(): Promise<void>;
  attempt(point: PlannedPoint): PointAttempt;
  /** Whether the amplifier's offset, with the output at rest, magnetises more than the point wipes out. */
  isDisturbedAtRest(point: PlannedPoint): boolean;
  doubtAboutGain(): Diagnosis | undefined;
}

export function routineFor(
  ...parts: [Test, Outputs, emit: Listener, checkpoint: () => void, Calibration | undefined]
): Routine {
  return parts[0].specimen.fixture === 'rotational'
    ? onTwoAxes(new TwoAxisBench(...parts))
    : onOneAxis(new OneAxisBench(...parts));
}

function onOneAxis(bench: OneAxisBench): Routine {
  return {
    bench,
    probe: (frequencyHz, isFirst) => probe(bench, frequencyHz, isFirst),
    demagnetise: (frequencyHz, covers) => demagnetise(bench, frequencyHz, covers),
    descend: () => descend(bench),
    attempt: (point) => new OneAxisAttempt(bench, point),
    isDisturbedAtRest: ({ target }) =>
      bench.controller.isDisturbedAtRest(Math.min(target.peak / 2, HARMLESS_DC_FLUX_T.most)),
    doubtAboutGain: () => doubtAboutGain(bench),
  };
}

function onTwoAxes(bench: TwoAxisBench): Routine {
  return {
    bench,
    probe: (frequencyHz) => probeEachDrive(bench, frequencyHz),
    demagnetise: (frequencyHz, covers) => demagnetiseInPlane(bench, frequencyHz, covers),
    descend: () => spiralDown(bench),
    attempt: (point) => new TwoAxisAttempt(bench, point),
    isDisturbedAtRest: ({ target }) =>
      bench.controller.restFluxT > Math.min(target.peak / 2, HARMLESS_DC_FLUX_T.most),
    // The test does not describe the yokes, so there is no nominal gain to hold the circuit against.
    doubtAboutGain: () => undefined,
  };
}
