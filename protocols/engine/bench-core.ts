import type { Timing } from '../../drivers/instrument.js';
import { rounded } from '../../src/text.js';
import { timingProblem, wantedTiming } from '../plan/timing.js';
import type { Capture } from '../sensors/capture.js';
import type { Test } from '../test-file/schema.js';
import { BenchFault, PointFault } from './diagnoses.js';
import type { Listener } from './events.js';
import { Inputs } from './inputs.js';
import type { Outputs } from './outputs.js';

/** What the periods of a capture say of each other. */
interface Steadiness {
  unsteadyShare: number;
  periods: number;
}

export interface Settled<Reading extends Steadiness = Steadiness> {
  capture: Capture;
  reading: Reading;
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

/** What a bench does on any number of axes: keep time, play, wait for a steady response, and watch the currents. */
export abstract class BenchCore {
  readonly inputs: Inputs;
  private wantedHz = 0;
  private periodsAtPlay = 0;

  /** `checkpoint` throws when the run is to pause. */
  constructor(
    readonly test: Test,
    readonly outputs: Outputs,
    readonly emit: Listener,
    readonly checkpoint: () => void,
  ) {
    this.inputs = new Inputs(outputs, test.rig, () => this.checkCurrent());
  }

  get timing(): Timing {
    return this.outputs.timing;
  }

  /** The largest current of any winding in the last acquisition, transients and DC included. */
  get peakA(): number {
    const { sensors, peaksV } = this.inputs;
    return Math.max(
      ...sensors.map(({ shuntOhm = Infinity, gain }, i) => peaksV[i] / (shuntOhm * gain)),
    );
  }

  isPlayingAt(frequencyHz: number): boolean {
    return this.outputs.driveV !== undefined && this.wantedHz === frequencyHz;
  }

  /** Go to rest and set a new frequency. */
  async retime(frequencyHz: number): Promise<void> {
    const want = wantedTiming(this.test.protocol, frequencyHz);
    const timing = await this.outputs.configure(want);
    this.restartControl(timing);
    this.wantedHz = frequencyHz;
    const problem = timingProblem(want, timing);
    if (problem !== undefined) throw new PointFault('timing', problem);
  }

  /** Learn what each input reads for no signal. */
  async zero(frequencyHz: number): Promise<void> {
    await this.retime(frequencyHz);
    await this.outputs.play(new Float64Array(this.timing.samplesPerPeriod));
    await this.inputs.zero();
  }

  protected abstract restartControl(timing: Timing): void;

  /** On ranges that suit the expected peaks. With `keepsRanges`, a range changes only where it would clip. */
  protected async playExpecting(
    drivesV: readonly Float64Array[],
    peaksV: readonly number[],
    keepsRanges: boolean,
  ): Promise<void> {
    if (keepsRanges) await this.inputs.widenFor(peaksV);
    else await this.inputs.expect(peaksV.map((peakV) => 1.2 * peakV));
    await this.outputs.play(...drivesV);
    this.periodsAtPlay = this.inputs.periods;
  }

  /** Acquire until the periods agree, or until waiting no longer helps. Control needs the first `controlled` signals. */
  protected async settle<Reading extends Steadiness>(
    { periods, steadyShare, isRecord }: Care,
    controlled: number,
    read: (capture: Capture) => Reading,
  ): Promise<Settled<Reading>> {
    let lastShare = Infinity;
    for (let round = 0; ; round++) {
      const isFresh = this.inputs.periods === this.periodsAtPlay;
      const capture = await this.inputs.capture(
        round > 1 ? 2 ** (round - 1) : isFresh ? 1 : 0,
        periods,
        isRecord ? Infinity : controlled,
      );
      const reading = read(capture);
      const share = reading.unsteadyShare;
      const hasStoppedFalling = round >= 2 && share > 0.7 * lastShare;
      if (
        share <= steadyShare ||
        (share <= DISAGREEMENT && (hasStoppedFalling || round >= SETTLING_ROUNDS))
      ) {
        const settledForS =
          (this.inputs.periods - this.periodsAtPlay - reading.periods / 2) / capture.frequencyHz;
        return { capture, reading, settledForS };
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

  private checkCurrent(): void {
    const { peakA } = this;
    const { limits } = this.test.rig;
    if (peakA > OVERCURRENT * limits.currentA) {
      throw new BenchFault(
        'overcurrent',
        `${rounded(peakA, 3)} A flowed against a limit of ${limits.currentA} A. Look for a short circuit or an oscillating amplifier.`,
      );
    }
  }
}
