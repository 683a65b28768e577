import type { BenchDescription, Timing, Wiring } from '../../drivers/instrument.js';
import type { Sensor } from '../../drivers/rig.js';
import type { Uncertain } from '../../src/analysis/uncertainty/uncertain.js';
import type { VectorPeriod } from '../../src/analysis/vector/period.js';
import type { CalibrationInForce } from '../in-force.js';
import type { Entry, Stamp } from '../record.js';
import type { InputSetting } from '../response.js';

/** Whole periods of raw volts, one array for each sensor. */
export interface RawCapture extends Timing {
  inputs: (InputSetting & { bits?: number })[];
  volts: Float64Array[];
}

/** The bench as a procedure sees it. What lends it keeps the limits, and ends with the outputs at zero. */
export interface CalibrationBench extends BenchDescription {
  readonly sensors: readonly Sensor[];
  /** The entries so far. */
  readonly calibration: CalibrationInForce;
  /** Those of the test, rising. */
  readonly frequenciesHz: readonly number[];
  /** Rising; empty where ranges cannot be switched. */
  readonly rangesV: readonly number[];
  readonly driveLimitV: number;
  readonly stamp: Stamp;
  /** Go to rest and have the wiring made. Resolves with the standard that it holds, if that is known. */
  connect(wiring: Wiring, sensor?: Sensor): Promise<Uncertain | undefined>;
  /** Whether `connect` would resolve with a standard. It may switch one in to find out. */
  offersStandard(wiring: Wiring): Promise<boolean>;
  retime(frequencyHz: number): Promise<Timing>;
  /** On one output, counted in the order of the shunts. The amplifier is enabled only in a wiring that uses it. */
  play(driveV: Float64Array, drive?: number): Promise<void>;
  /** On one range for all inputs, or on the range that suits each. */
  capture(periods: number, rangeV?: number): Promise<RawCapture>;
  /**
   * On a rotational tester as it is wired for measuring: demagnetise, and control alternating flux along x
   * and then along y. Each comes back period by period, with no correction for the angles of the H coils.
   */
  alternateAlongEachAxis(): Promise<{ frequencyHz: number; alongAxes: VectorPeriod[][] }>;
}

export interface Procedure {
  summary: string;
  /** In the order in which they are asked for. */
  wirings: readonly Wiring[];
  /** It reads one input against another, so `channels` runs first where no record has it. */
  needsChannels: boolean;
  /** Why it makes no sense on a bench, if it does not. */
  objection?(bench: BenchDescription): string | undefined;
  perform(bench: CalibrationBench): Promise<Entry[]>;
}

/** What the operator is asked to do. `signal` is the shunt or coil in hand. */
export function instructionFor(wiring: Wiring, signal = 'the sensor'): string {
  return {
    specimen: 'Wire the bench for a measurement, with the specimen in place.',
    short:
      'Switch the amplifier off. Take the sensors off their leads, and short each pair of leads.',
    'loop-back':
      "With the amplifier off, wire the drive output to all the sensors' leads at once, in front of any divider. Feed them through one RC low-pass with a time constant of a few samples: bare stairs hide a skew.",
    'reference-voltage': 'Wire the DC reference to the same leads, in place of the drive output.',
    'reference-resistor': `Put the reference resistor in place of the primary winding, in series with the shunt of ${signal}. Wire its potential terminals to the leads of the first flux winding, and switch the amplifier on.`,
    'empty-fixture':
      'Wire the bench for a measurement, take the specimen out, and switch the amplifier on.',
    solenoid: `Put the solenoid in place of the first primary winding, with ${signal} at its centre and along its axis, and switch the amplifier on.`,
  }[wiring];
}
