import type { Calibration } from '../../calibration/record.js';
import type { Timing } from '../../drivers/instrument.js';
import type { AxisPeriod } from '../../src/analysis/period.js';
import { shifted } from '../../src/signal/samples.js';
import { Controller, type Foothold } from '../../src/control/controller.js';
import type { Update } from '../../src/control/limiter.js';
import type { Goal } from '../../src/control/goal.js';
import type { Observation } from '../../src/control/observation.js';
import { harmonicsOf, magnitudeOf } from '../../src/signal/harmonics.js';
import { rounded } from '../../src/text.js';
import { timingProblem, wantedTiming } from '../plan/timing.js';
import type { Capture } from '../capture.js';
import { CURRENT, type Reading, SECONDARY, Sensors } from '../sensors.js';
import type { Test } from '../test-file/schema.js';
import { BenchFault, PointFault } from './diagnoses.js';
import type { Listener } from './events.js';
import { fullScaleV, Inputs } from './inputs.js';
import type { Outputs } from './outputs.js';

export interface Measurement {
  capture: Capture;
  reading: Reading;
  driveV: Float64Array;
  settledForS: number;
}

/** How carefully to measure. */
export interface Care {
  periods: number;
  /** The periods must agree to this share of the signal, if waiting can make them. */
  steadyShare: number;
  /** It may be kept, so the H coils must not clip either. */
  isRecord?: boolean;
}

export const ROUGHLY: Care = { periods: 2, steadyShare: 0.02 };
const SETTLING_ROUNDS = 8;
const DISAGREEMENT = 0.03;
const OVERCURRENT = 1.1;
/** The resolution assumed of an output, which the contract does not tell. */
const OUTPUT_STEPS = 2 ** 15;

/** The bench as the steps of a plan see it: play a drive, and get its steady response. */
export class Bench {
  readonly inputs: Inputs;
  readonly sensors: Sensors;
  readonly controller: Controller;
  readonly fieldLimitAPerM: number;
  readonly rateLimitTPerS: number;
  private wantedHz = 0;
  private periodsAtPlay = 0;

  /** `checkpoint` throws when the run is to pause. */
  constructor(
    readonly test: Test,
    readonly outputs: Outputs,
    readonly emit: Listener,
    readonly checkpoint: () => void,
    calibration?: Calibration,
  ) {
    const { rig } = test;
    this.inputs = new Inputs(outputs, rig, () => this.checkCurrent());
    this.sensors = new Sensors(test, calibration);
    // A current that the input cannot show cannot be held to its limit.
    const visibleAPerM =
      (0.94 * fullScaleV(outputs.instrument, rig.channels.current.input)) /
      this.sensors.voltsPerUnit[CURRENT];
    this.fieldLimitAPerM = Math.min(rig.limits.currentA * this.sensors.fieldPerAmp, visibleAPerM);
    this.rateLimitTPerS =
      fullScaleV(outputs.instrument, rig.channels.secondary.input) /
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

  get timing(): Timing {
    return this.outputs.timing;
  }

  /** The largest field in the last acquisition, transients and DC included. */
  get peakAPerM(): number {
    return this.inputs.peaksV[CURRENT] / this.sensors.voltsPerUnit[CURRENT];
  }

  isPlayingAt(frequencyHz: number): boolean {
    return this.outputs.driveV !== undefined && this.wantedHz === frequencyHz;
  }

  /** Go to rest and set a new frequency. */
  async retime(frequencyHz: number): Promise<void> {
    const want = wantedTiming(this.test.protocol, frequencyHz);
    const timing = await this.outputs.configure(want);
    this.controller.restart(timing);
    this.wantedHz = frequencyHz;
    const problem = timingProblem(want, timing);
    if (problem !== undefined) throw new PointFault('timing', problem);
  }

  /** With `keepsRanges`, a range changes only where it would clip. */
  async play(
    { driveV, expected }: Pick<Update, 'driveV' | 'expected'>,
    keepsRanges = false,
  ): Promise<void> {
    const peaksV = [expected.hAPerM, expected.rateTPerS].map(
      (peak, signal) => peak * this.sensors.voltsPerUnit[signal],
    );
    if (keepsRanges) await this.inputs.widenFor(peaksV);
    else await this.inputs.expect(peaksV.map((peakV) => 1.2 * peakV));
    await this.outputs.play(driveV);
    this.periodsAtPlay = this.inputs.periods;
  }

  /** Acquire until the periods agree, or until waiting no longer helps. */
  async measure({ periods, steadyShare, isRecord }: Care): Promise<Measurement> {
    let lastShare = Infinity;
    for (let round = 0; ; round++) {
      const isFresh = this.inputs.periods === this.periodsAtPlay;
      const capture = await this.inputs.capture(
        round > 1 ? 2 ** (round - 1) : isFresh ? 1 : 0,
        periods,
        isRecord ? Infinity : 2,
      );
      const reading = this.sensors.read(capture);
      const share = reading.unsteadyShare;
      const hasStoppedFalling = round >= 2 && share > 0.7 * lastShare;
      if (
        share <= steadyShare ||
        (share <= DISAGREEMENT && (hasStoppedFalling || round >= SETTLING_ROUNDS))
      ) {
        const settledForS =
          (this.inputs.periods - this.periodsAtPlay - reading.periods / 2) / capture.frequencyHz;
        return {
          capture,
          reading,
          driveV: this.outputs.driveV ?? new Float64Array(0),
          settledForS,
        };
      }
      if (round >= SETTLING_ROUNDS) {
        throw new PointFault(
          'periods-disagree',
          `they still differ by ${rounded(100 * share, 2)} % after settling. Look for a loose contact, interference, or gaps in the instrument's record.`,
        );
      }
      lastShare = share;
    }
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

  private checkCurrent(): void {
    const { limits } = this.test.rig;
    const peakA = this.peakAPerM / this.sensors.fieldPerAmp;
    if (peakA > OVERCURRENT * limits.currentA) {
      throw new BenchFault(
        'overcurrent',
        `${rounded(peakA, 3)} A flowed against a limit of ${limits.currentA} A. Look for a short circuit or an oscillating amplifier.`,
      );
    }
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
