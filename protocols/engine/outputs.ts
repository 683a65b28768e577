import type { Amplifier } from '../../drivers/amplifiers/amplifier.js';
import type { Instrument, Timing } from '../../drivers/instrument.js';
import { outputsOf, type Rig } from '../../drivers/rig.js';
import { MeasurementError, messageOf } from '../../src/errors.js';
import { largestMagnitude } from '../../src/signal/samples.js';
import { BenchFault } from './diagnoses.js';
import type { Listener } from './events.js';
import { watched } from './watchdog.js';

/** The only code that energises anything. Every call to the instrument passes through it. */
export class Outputs {
  timing: Timing = { frequencyHz: 1, samplesPerPeriod: 0 };
  /** What is playing on each of the rig's drives, if anything. */
  drivesV: readonly Float64Array[] | undefined;
  plays = 0;
  /** False while the outputs are wired straight to the inputs. */
  usesAmplifier = true;
  private readonly pending = new Set<Promise<void>>();
  private isAmplifierOn = false;
  private amplifierStatus: string | undefined;

  constructor(
    readonly instrument: Instrument,
    private readonly amplifier: Amplifier | undefined,
    private readonly rig: Rig,
    private readonly signal: AbortSignal,
    private readonly emit: Listener,
  ) {}

  /** Of the first drive, which on one axis is the only one. */
  get driveV(): Float64Array | undefined {
    return this.drivesV?.[0];
  }

  get limitV(): number {
    return Math.min(this.rig.limits.driveV, this.instrument.outputRangeVolts);
  }

  /** `periods` is how long the call may rightly take. */
  call<T>(member: string, periods: number, call: () => Promise<T>): Promise<T> {
    return watched(call, {
      what: `The instrument's ${member}`,
      limitS: this.rig.instrument.timeoutS + (3 * periods) / this.timing.frequencyHz,
      signal: this.signal,
      afterAbandoned: () => void this.switchOff(),
    });
  }

  async configure(want: Timing): Promise<Timing> {
    await this.rest();
    const timing = await this.call('configure', 0, () => this.instrument.configure(want));
    if (!(
      timing.frequencyHz > 0 &&
      Number.isInteger(timing.samplesPerPeriod) &&
      timing.samplesPerPeriod > 0
    )) {
      throw new MeasurementError(
        "The instrument's configure must return { frequencyHz, samplesPerPeriod }. Mend the driver.",
      );
    }
    return (this.timing = {
      frequencyHz: timing.frequencyHz,
      samplesPerPeriod: timing.samplesPerPeriod,
    });
  }

  /** One period for each drive. Those left out play zero. */
  async play(...drivesV: Float64Array[]): Promise<void> {
    const peakV = Math.max(...drivesV.map((driveV) => largestMagnitude(driveV)));
    if (drivesV.some((driveV) => driveV.some(Number.isNaN)) || peakV > this.limitV) {
      throw new MeasurementError(
        'The controller computed a drive outside the limit, which was not played. Please report this fault.',
      );
    }
    if (peakV > 0 && this.usesAmplifier) await this.readyAmplifier();
    const wired = new Map(outputsOf(this.rig).map((output, drive) => [output, drivesV.at(drive)]));
    const period = Array.from(
      { length: this.instrument.outputs },
      (_, i) => wired.get(i)?.slice() ?? new Float64Array(drivesV[0].length),
    );
    await this.call('play', 2, () => this.energising(this.instrument.play(period)));
    this.drivesV = drivesV;
    this.plays++;
  }

  async rest(): Promise<void> {
    await this.call('stop', 2, () => this.instrument.stop());
    this.drivesV = undefined;
  }

  /** For a long wait: an amplifier's offset alone can drive a real current. */
  async powerDown(): Promise<void> {
    await this.rest();
    await this.callAmplifier('disable', (amplifier) => amplifier.disable());
    this.isAmplifierOn = false;
  }

  /** Outputs to zero by every means there is. Never throws; returns what went wrong, if anything. */
  async makeSafe(): Promise<string | undefined> {
    const unfinished = [...this.pending];
    const problem = await this.switchOff();
    if (unfinished.length === 0) return problem;
    // A call that was under way may yet turn an output on, so the stop must come after it as well.
    const limitS = this.rig.instrument.timeoutS;
    const stuck = await watched(() => Promise.allSettled(unfinished), {
      what: 'A call that turns the output on',
      limitS,
    }).then(() => undefined, messageOf);
    return (await this.switchOff()) ?? stuck;
  }

  private async energising(call: Promise<void>): Promise<void> {
    this.pending.add(call);
    try {
      await call;
    } finally {
      this.pending.delete(call);
    }
  }

  private async switchOff(): Promise<string | undefined> {
    const { instrument, amplifier } = this;
    const attempt = (what: string, call: () => Promise<void>): Promise<string | undefined> =>
      watched(call, { what, limitS: this.rig.instrument.timeoutS }).then(
        () => undefined,
        messageOf,
      );
    const stopInstrument = async (): Promise<string | undefined> => {
      const problem = await attempt("The instrument's stop", () => instrument.stop());
      if (problem === undefined) return undefined;
      const zeros = Array.from(
        { length: instrument.outputs },
        () => new Float64Array(this.timing.samplesPerPeriod),
      );
      await attempt("The instrument's play", () => instrument.play(zeros));
      return attempt("The instrument's stop", () => instrument.stop());
    };
    // Side by side, so that a hung instrument does not keep the amplifier on.
    const problems = await Promise.all([
      stopInstrument(),
      amplifier && attempt("The amplifier's disable", () => amplifier.disable()),
    ]);
    this.drivesV = undefined;
    this.isAmplifierOn = false;
    return problems.find((problem) => problem !== undefined);
  }

  async checkAmplifier(): Promise<void> {
    const status = await this.callAmplifier('status', (amplifier) => amplifier.status());
    if (
      status?.raw !== undefined &&
      status.raw !== this.amplifierStatus &&
      status.fault === undefined
    ) {
      this.amplifierStatus = status.raw;
      this.emit({ type: 'amplifier-status', raw: status.raw });
    }
    if (status?.fault !== undefined) throw new BenchFault('amplifier-fault', status.fault);
  }

  private async readyAmplifier(): Promise<void> {
    if (!this.isAmplifierOn) {
      await this.callAmplifier('configure', (amplifier) =>
        amplifier.configure({
          mode: this.rig.amplifier.mode,
          currentLimitA: this.rig.limits.currentA,
        }),
      );
      await this.callAmplifier('enable', (amplifier) => this.energising(amplifier.enable()));
      this.isAmplifierOn = true;
    }
    await this.checkAmplifier();
  }

  private async callAmplifier<T>(
    member: string,
    call: (amplifier: Amplifier) => Promise<T>,
  ): Promise<T | undefined> {
    const { amplifier, signal } = this;
    if (amplifier === undefined) return undefined;
    return watched(() => call(amplifier), {
      what: `The amplifier's ${member}`,
      limitS: this.rig.instrument.timeoutS,
      signal,
      afterAbandoned: () => void this.switchOff(),
    });
  }
}
