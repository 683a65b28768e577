import type { Board } from './board.js';
import type { Daqmx } from './library.js';
import type { DaqOptions } from './options.js';

/** NI's constants, without the prefix DAQmx_Val_. */
export const VAL = {
  Volts: 10348,
  Rising: 10280,
  ContSamps: 10123,
  GroupByScanNumber: 1,
  DoNotAllowRegen: 10158,
  Task_Commit: 3,
  ZeroVolts: 12526,
  DC: 10050,
};
const TERMINALS = {
  default: -1,
  rse: 10083,
  nrse: 10078,
  differential: 10106,
  pseudodifferential: 12529,
};
/** What a board answers when it lacks an optional property, or that value of it. */
const NOT_SUPPORTED = [-200452, -200077];
export const CALL_TIMEOUT_S = 1;

export type Task = unknown;

/** Tasks that are made together and cleared together. */
export class Tasks {
  private readonly made: Task[] = [];

  constructor(
    readonly daqmx: Daqmx,
    private readonly options: DaqOptions,
    private readonly board: Board,
  ) {}

  /** Run `use`, and leave no task behind. */
  briefly<T>(use: () => T): T {
    const kept = this.made.length;
    try {
      return use();
    } finally {
      this.clear(kept);
    }
  }

  /** Clears the newest first, and keeps the oldest `kept`. */
  clear(kept = 0): void {
    for (const task of this.made.splice(kept).reverse()) {
      this.daqmx.attempt('StopTask', task);
      this.daqmx.attempt('ClearTask', task);
    }
  }

  /** A stopped task leaves its last sample on the pin, so zero comes from a fresh, untimed one. */
  zeroOutputs(): void {
    this.clear();
    this.briefly(() => {
      const zeros = new Float64Array(this.options.outputs);
      const args = [1, 1, CALL_TIMEOUT_S, VAL.GroupByScanNumber, zeros, new Int32Array(1), null];
      this.daqmx.call('WriteAnalogF64', this.outputs(), ...args);
    });
  }

  outputs(): Task {
    const { outputDevice, outputs } = this.options;
    const { outputRangeV } = this.board;
    const task = this.create();
    const channels = `${outputDevice}/ao0${outputs > 1 ? `:${outputs - 1}` : ''}`;
    this.daqmx.call(
      'CreateAOVoltageChan',
      task,
      channels,
      '',
      -outputRangeV,
      outputRangeV,
      VAL.Volts,
      null,
    );
    return task;
  }

  clockedOutputs(rateHz: number, bufferSamples: number): Task {
    const task = this.outputs();
    this.clock(task, 'OnboardClock', rateHz, bufferSamples);
    this.daqmx.call('SetWriteRegenMode', task, VAL.DoNotAllowRegen);
    this.daqmx.call('CfgOutputBuffer', task, bufferSamples);
    this.daqmx.tolerating(NOT_SUPPORTED, 'SetAOIdleOutputBehavior', task, '', VAL.ZeroVolts);
    return task;
  }

  inputs(rangesV: readonly number[]): Task {
    const task = this.create();
    const terminals = TERMINALS[this.options.terminals];
    rangesV.forEach((rangeV, input) => {
      const channel = this.inputName(input);
      this.daqmx.call(
        'CreateAIVoltageChan',
        task,
        channel,
        '',
        terminals,
        -rangeV,
        rangeV,
        VAL.Volts,
        null,
      );
      this.daqmx.tolerating(NOT_SUPPORTED, 'SetAICoupling', task, channel, VAL.DC);
    });
    return task;
  }

  /** On the outputs' own clock: given the same rate, the two sides would round it differently. */
  inputsClockedBy(outputs: Task, rangesV: readonly number[], bufferSamples: number): Task {
    const task = this.inputs(rangesV);
    const terminal = this.daqmx.text('GetSampClkTerm', outputs);
    this.clock(task, terminal, this.daqmx.float('GetSampClkRate', outputs), bufferSamples);
    return task;
  }

  /** Only the uncertainty budget wants it, so a board or library that cannot say still runs. */
  bitsOf(inputs: Task): number | undefined {
    try {
      return this.daqmx.float('GetAIResolution', inputs, this.inputName(0)) || undefined;
    } catch {
      return undefined;
    }
  }

  inputName(input: number): string {
    return `${this.options.device}/ai${input}`;
  }

  private clock(task: Task, source: string, rateHz: number, bufferSamples: number): void {
    this.daqmx.call(
      'CfgSampClkTiming',
      task,
      source,
      rateHz,
      VAL.Rising,
      VAL.ContSamps,
      bufferSamples,
    );
  }

  private create(): Task {
    const handle = [null];
    this.daqmx.call('CreateTask', '', handle);
    this.made.push(handle[0]);
    return handle[0];
  }
}
