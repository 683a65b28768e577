import type { Calibration } from '../../../calibration/record.js';
import type { Timing } from '../../../drivers/instrument.js';
import { woundChannelsOf } from '../../../drivers/rig.js';
import type { AxisPeriod } from '../../../src/analysis/period.js';
import { Controller, type Foothold } from '../../../src/control/controller.js';
import type { Goal } from '../../../src/control/goal.js';
import type { Update } from '../../../src/control/limiter.js';
import type { Observation } from '../../../src/control/observation.js';
import { harmonicsOf, magnitudeOf } from '../../../src/signal/harmonics.js';
import { shifted } from '../../../src/signal/samples.js';
import type { Capture } from '../../sensors/capture.js';
import {
  CURRENT,
  SECONDARY,
  type WoundReading,
  WoundSensors,
} from '../../sensors/wound-sensors.js';
import type { Test } from '../../test-file/schema.js';
import { BenchCore, type Care, type Settled } from '../bench-core.js';
import { BenchFault } from '../diagnoses.js';
import type { Listener } from '../events.js';
import { fullScaleV } from '../inputs.js';
import type { Outputs } from '../outputs.js';

export interface Measurement extends Settled<WoundReading> {
  driveV: Float64Array;
}

/** The resolution assumed of an output, which the contract does not tell. */
const OUTPUT_STEPS = 2 ** 15;

/** The bench on one axis, as the steps of a plan see it: play a drive, and get its steady response. */
export class OneAxisBench extends BenchCore {
  readonly sensors: WoundSensors;
  readonly controller: Controller;
  readonly fieldLimitAPerM: number;
  readonly rateLimitTPerS: number;

  constructor(
    test: Test,
    outputs: Outputs,
    emit: Listener,
    checkpoint: () => void,
    calibration?: Calibration,
  ) {
    super(test, outputs, emit, checkpoint);
    const { rig } = test;
    const channels = woundChannelsOf(rig);
    this.sensors = new WoundSensors(test, calibration);
    // A current that the input cannot show cannot be held to its limit.
    const visibleAPerM =
      (0.94 * fullScaleV(outputs.instrument, channels.current.input)) /
      this.sensors.voltsPerUnit[CURRENT];
    this.fieldLimitAPerM = Math.min(rig.limits.currentA * this.sensors.fieldPerAmp, visibleAPerM);
    this.rateLimitTPerS =
      fullScaleV(outputs.instrument, channels.secondary.input) /
      this.sensors.voltsPerUnit[SECONDARY];
    this.controller = new Controller({
      mode: rig.amplifier.mode,
      passesDc: rig.amplifier.coupling === 'dc',
      senses: this.sensors.senses,
      driveLimitV: outputs.limitV,
      driveStepV: outputs.instrument.outputRangeVolts / OUTPUT_STEPS,
      fieldLimitAPerM: this.fieldLimitAPerM,
    });
  }

  /** The largest field in the last acquisition, transients and DC included. */
  get peakAPerM(): number {
    return this.inputs.peaksV[CURRENT] / this.sensors.voltsPerUnit[CURRENT];
  }

  /** With `keepsRanges`, a range changes only where it would clip. */
  async play(
    { driveV, expected }: Pick<Update, 'driveV' | 'expected'>,
    keepsRanges = false,
  ): Promise<void> {
    const peaksV = [expected.hAPerM, expected.rateTPerS].map(
      (peak, signal) => peak * this.sensors.voltsPerUnit[signal],
    );
    await this.playExpecting([driveV], peaksV, keepsRanges);
  }

  async measure(care: Care): Promise<Measurement> {
    const settled = await this.settle(care, 2, (capture) => this.sensors.read(capture));
    return { ...settled, driveV: this.outputs.driveV ?? new Float64Array(0) };
  }

  /** Hand a measurement to the controller, unless it shows a broken circuit, which would teach it to raise the drive. */
  observe(measurement: Measurement, goal: Goal): Foothold {
    const before = this.controller.latest?.observation;
    const now = observationOf(measurement);
    const driveRatio = before ? magnitudeOf(now.driveV, 1) / magnitudeOf(before.driveV, 1) : 0;
    const isLost = (signal: 'hAPerM' | 'rateTPerS'): boolean => {
      const size = magnitudeOf(now[signal], 1);
      return (
        size <= 5 * now.noise[signal] ||
        (before !== undefined && driveRatio > 0.95 && size < 0.02 * magnitudeOf(before[signal], 1))
      );
    };
    if (isLost('hAPerM')) throw noCurrent();
    if (isLost('rateTPerS') || measurement.reading.sensedTPerS <= 5 * now.noise.rateTPerS)
      throw noSecondary();
    return this.controller.observe(now, goal);
  }

  /** With the current's zero as the loop's symmetry showed it, which is truer than the one read at rest. */
  withTrueZero(period: AxisPeriod): AxisPeriod {
    return { ...period, hAPerM: shifted(period.hAPerM, -this.controller.dc.zero.aPerM) };
  }

  withTrueZeroV(capture: Capture): Capture {
    const current = capture.inputs[CURRENT];
    const zeroV =
      current.zeroV +
      current.polarity * this.controller.dc.zero.aPerM * this.sensors.voltsPerUnit[CURRENT];
    return { ...capture, inputs: capture.inputs.with(CURRENT, { ...current, zeroV }) };
  }

  protected restartControl(timing: Timing): void {
    this.controller.restart(timing);
  }
}

export function observationOf({ capture, reading, driveV, settledForS }: Measurement): Observation {
  const { hAPerM, rateTPerS, noise } = reading;
  return {
    frequencyHz: capture.frequencyHz,
    driveV: harmonicsOf(driveV),
    hAPerM,
    rateTPerS,
    noise,
    settledForS,
  };
}

export function noCurrent(): BenchFault {
  return new BenchFault(
    'no-current',
    'the shunt shows nothing while the drive plays. Check that the amplifier is on, the primary circuit closed and the shunt wired to its input.',
  );
}

export function noSecondary(): BenchFault {
  return new BenchFault(
    'no-secondary',
    'current flows, but no voltage is induced. Check the secondary winding, its cable and its input.',
  );
}
