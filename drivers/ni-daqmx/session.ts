import { setImmediate } from 'node:timers/promises';
import { MeasurementError, messageOf } from '../../src/errors.js';
import { mean } from '../../src/signal/samples.js';
import { configured } from '../common/arguments.js';
import type { Timing } from '../instrument.js';
import { type Board, describeBoard } from './board.js';
import { type Clock, planClock } from './clock.js';
import type { Daqmx } from './library.js';
import type { DaqOptions } from './options.js';
import { type Chunk, Stream } from './stream.js';
import { Tasks } from './tasks.js';

interface Listener {
  /** Returns true when it has heard enough. */
  hear(chunk: Chunk): boolean;
  resolve(): void;
  reject(error: Error): void;
}

/** The board, as the DAQmx thread runs it. Any failure ends with 0 V written. */
export class Session {
  private readonly board: Board;
  private readonly tasks: Tasks;
  private readonly inputBits: number | undefined;
  private rangesV: readonly number[];
  private clock: Clock | undefined;
  private stream: Stream | undefined;
  private listener: Listener | undefined;
  /** Kept until `stop`, so that a failure between two calls is not lost. */
  private failure: Error | undefined;

  constructor(
    private readonly daqmx: Daqmx,
    private readonly options: DaqOptions,
  ) {
    this.board = describeBoard(daqmx, options);
    this.tasks = new Tasks(daqmx, options, this.board);
    this.rangesV = new Array<number>(options.inputs).fill(Math.max(...this.board.inputRangesV));
    this.tasks.zeroOutputs();
    this.inputBits = this.tasks.briefly(() => this.tasks.bitsOf(this.tasks.inputs(this.rangesV)));
  }

  describe(): Board & { inputBits?: number } {
    return { ...this.board, inputBits: this.inputBits };
  }

  configure(want: Timing): Clock {
    this.stop();
    this.clock = planClock(this.tasks, this.board, this.rangesV, want, this.options);
    return this.clock;
  }

  /** Returns the range that the board will really use. It takes effect at the next `acquire`. */
  setInputRange(input: number, rangeV: number): number {
    const { tasks } = this;
    const realV = tasks.briefly(() =>
      this.daqmx.float(
        'GetAIMax',
        tasks.inputs(this.rangesV.with(input, rangeV)),
        tasks.inputName(input),
      ),
    );
    this.rangesV = this.rangesV.with(input, realV);
    return realV;
  }

  play(period: readonly Float64Array[]): void {
    if (this.stream) this.stream.swap(period);
    else this.start(period);
  }

  /** Whole periods at the clock's own rate, with `marginTicks` more at each end. */
  async acquire(periods: number, marginTicks: number): Promise<Float64Array[]> {
    const { ticksPerPeriod } = configured(this.clock);
    const zeros = (): Float64Array => new Float64Array(ticksPerPeriod);
    let stream = this.stream ?? this.start(Array.from({ length: this.options.outputs }, zeros));
    if (stream.rangesV.some((rangeV, input) => rangeV !== this.rangesV[input])) {
      stream = await this.restart(stream);
    }
    const start = Math.max(
      stream.newestFrom,
      stream.boundaryFrom(stream.samplesRead + marginTicks),
    );
    const [from, to] = [start - marginTicks, start + periods * ticksPerPeriod + marginTicks];
    const inputs = this.rangesV.map(() => new Float64Array(to - from));
    await this.listen(({ first, count, volts }) => {
      for (let sample = Math.max(first, from); sample < Math.min(first + count, to); sample++) {
        const scan = (sample - first) * inputs.length;
        for (let i = 0; i < inputs.length; i++) inputs[i][sample - from] = volts[scan + i];
      }
      return first + count >= to;
    });
    return inputs;
  }

  stop(): void {
    try {
      this.stream?.fadeOut();
    } catch {
      // The ramp is a courtesy to the amplifier; the zero below is what counts.
    }
    this.failure = undefined;
    this.halt(new MeasurementError('The instrument was stopped.'));
    this.tasks.zeroOutputs();
  }

  /**
   * A range cannot change while its task runs, and restarting the inputs alone would lose the count
   * of samples. So the waveform pauses at its mean between two periods, where its flux is zero.
   */
  private async restart(stream: Stream): Promise<Stream> {
    const period = stream.newest;
    stream.swap(period.map((wave) => new Float64Array(wave.length).fill(mean(wave))));
    await this.listen(({ first, count }) => first + count > stream.newestFrom);
    this.tasks.clear();
    return this.start(period);
  }

  private start(period: readonly Float64Array[]): Stream {
    if (this.failure) throw this.failure;
    const clock = configured(this.clock);
    try {
      this.stream = new Stream(this.tasks, clock, this.rangesV, period, this.options.bufferS);
    } catch (error) {
      throw this.fail(error as Error);
    }
    void this.pump(this.stream);
    return this.stream;
  }

  private async pump(stream: Stream): Promise<void> {
    try {
      for (;;) {
        await setImmediate();
        if (this.stream !== stream) return;
        const chunk = stream.step();
        if (!this.listener?.hear(chunk)) continue;
        this.listener.resolve();
        this.listener = undefined;
      }
    } catch (error) {
      this.fail(error as Error);
    }
  }

  private listen(hear: Listener['hear']): Promise<void> {
    return new Promise((resolve, reject) => (this.listener = { hear, resolve, reject }));
  }

  private fail(error: Error): Error {
    this.failure = error;
    try {
      this.tasks.zeroOutputs();
    } catch {
      this.failure = new MeasurementError(
        `${messageOf(error)} The output could not be set to 0 V, so switch the amplifier off by hand.`,
      );
    }
    this.halt(this.failure);
    return this.failure;
  }

  private halt(reason: Error): void {
    this.stream = undefined;
    this.listener?.reject(reason);
    this.listener = undefined;
  }
}
