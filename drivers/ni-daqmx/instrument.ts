import { checkPeriodCount, checkPlayable, checkRange, configured } from '../common/arguments.js';
import { Calls, stillLiveError } from '../common/calls.js';
import { KERNEL_HALF_WIDTH, stretched, wholePeriodsOf } from '../common/records.js';
import type { Instrument, InstrumentIdentity, Rewired, Timing, Wiring } from '../instrument.js';
import { closingOnFailure } from '../transports/link.js';
import type { Board } from './board.js';
import type { Clock } from './clock.js';
import type { DaqOptions } from './options.js';
import { checkLoopBackIsFiltered, checkHCoil, stairsWarnings } from './stairs.js';
import { DaqThread } from './thread.js';

/** Of each input in one `acquire`, to bound the memory. */
const MAX_TICKS = 2 ** 22;

export class NiDaq implements Instrument {
  readonly outputs: number;
  readonly inputs: number;
  readonly outputRangeVolts: number;
  readonly inputRangeVolts: number[];
  readonly selectableRangesVolts: readonly number[];
  readonly identity: InstrumentIdentity;
  readonly inputBits: number | undefined;
  private readonly calls = new Calls();
  private clock: Clock | undefined;
  /** All that were configured, by frequency. */
  private readonly clocks = new Map<number, Clock>();
  private isLoopedBack = false;
  private playing: readonly Float64Array[] = [];

  private constructor(
    private readonly thread: DaqThread,
    private readonly options: DaqOptions,
    board: Board & { inputBits?: number },
  ) {
    this.outputs = options.outputs;
    this.inputs = options.inputs;
    this.outputRangeVolts = board.outputRangeV;
    this.selectableRangesVolts = board.inputRangesV;
    this.inputRangeVolts = new Array<number>(this.inputs).fill(Math.max(...board.inputRangesV));
    this.identity = board.identity;
    this.inputBits = board.inputBits;
  }

  static open(options: DaqOptions): Promise<NiDaq> {
    const thread = new DaqThread(options);
    return closingOnFailure(
      thread,
      async () => new NiDaq(thread, options, await thread.call('describe', [])),
    );
  }

  get inputDelaysS(): readonly number[] | undefined {
    return this.clock?.inputDelaysS;
  }

  get maxPeriods(): number {
    return Math.max(2, Math.floor(MAX_TICKS / (this.clock?.ticksPerPeriod ?? MAX_TICKS)));
  }

  get warnings(): readonly string[] {
    const clocks = this.isLoopedBack ? [] : [...this.clocks.values()];
    return [...this.thread.warnings, ...stairsWarnings(clocks, this.options)];
  }

  configure({ frequencyHz, samplesPerPeriod }: Timing): Promise<Timing> {
    return this.calls.run(async (signal) => {
      this.clock = undefined;
      this.playing = [];
      const clock = await this.thread.call(
        'configure',
        [{ frequencyHz, samplesPerPeriod }],
        signal,
      );
      if (!this.isLoopedBack) checkHCoil(clock, this.options);
      this.clock = clock;
      this.clocks.set(clock.frequencyHz, clock);
      return { frequencyHz: clock.frequencyHz, samplesPerPeriod: clock.samplesPerPeriod };
    });
  }

  play(period: readonly Float64Array[]): Promise<void> {
    return this.calls.run((signal) => {
      const clock = configured(this.clock);
      checkPlayable(period, this, clock);
      this.playing = period.map((wave) => wave.slice());
      const ticks = period.map((wave) => stretched(wave, clock.ticksPerPeriod));
      return this.thread.call('play', [ticks], signal);
    });
  }

  acquire(periods: number): Promise<Float64Array[]> {
    return this.calls.run(async (signal) => {
      const clock = configured(this.clock);
      checkPeriodCount(periods, this.maxPeriods);
      const inputs = await this.record(periods, clock, signal);
      if (this.isLoopedBack) {
        for (const driveV of this.playing) checkLoopBackIsFiltered(driveV, inputs, clock);
      }
      return inputs;
    });
  }

  /** The operator moves the leads. The driver only notes a loop-back, in order to check it. */
  rewire(wiring: Wiring): Promise<Rewired> {
    this.isLoopedBack = wiring === 'loop-back';
    return Promise.resolve({ needsOperator: true });
  }

  setInputRange(input: number, rangeVolts: number): Promise<void> {
    // Not abandoned on a stop, or the two threads could disagree about the range.
    return this.calls.run(async () => {
      checkRange(this, input, rangeVolts);
      this.inputRangeVolts[input] = await this.thread.call('setInputRange', [input, rangeVolts]);
    });
  }

  stop(): Promise<void> {
    return this.calls.stop(async () => {
      this.playing = [];
      await this.thread.call('stop', []).catch(() => {
        throw stillLiveError(`The board ${this.options.outputDevice}`);
      });
    });
  }

  close(): Promise<void> {
    return this.stop().finally(() => this.calls.close(() => this.thread.close()));
  }

  private async record(
    periods: number,
    clock: Clock,
    signal: AbortSignal,
  ): Promise<Float64Array[]> {
    const ticksPerSample = clock.ticksPerPeriod / clock.samplesPerPeriod;
    if (ticksPerSample === 1) return this.thread.call('acquire', [periods, 0], signal);
    // Filtered here, because the other thread must not pause in feeding the outputs.
    const marginTicks = Math.ceil(KERNEL_HALF_WIDTH * ticksPerSample);
    const times = { intervalS: 1 / clock.rateHz, startS: -marginTicks / clock.rateHz };
    return (await this.thread.call('acquire', [periods, marginTicks], signal)).map((volts, input) =>
      wholePeriodsOf({ volts, ...times }, { ...clock, periods }, this.inputRangeVolts[input]),
    );
  }
}
