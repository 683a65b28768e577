import { clamp } from '../../src/signal/samples.js';
import type { Clock } from './clock.js';
import { CALL_TIMEOUT_S, type Task, type Tasks, VAL } from './tasks.js';

/** Reads follow time, not the period: thousands a second overflow the board. */
const READS_PER_BUFFER = 4;
const LONGEST_READ_S = 0.1;
const READ_TIMED_OUT = -200284;
const WRITE_TIMED_OUT = -200292;
const MAX_IDLE_CALLS = 2;

/** Scans of every input, interleaved, from sample number `first` on. */
export interface Chunk {
  first: number;
  count: number;
  volts: Float64Array;
}

/**
 * Both tasks running on one clock, with regeneration off. Input sample k belongs to output sample
 * k, so the counts of samples written and read give the phase, and where a new waveform begins.
 */
export class Stream {
  samplesRead = 0;
  /** The sample at which the newest waveform takes over: always a period boundary. */
  newestFrom = 0;
  private samplesWritten = 0;
  private older: readonly Float64Array[];
  private fadeFrom = Infinity;
  private idleCalls = { read: 0, write: 0 };
  private readonly chunkSamples: number;
  private readonly leadSamples: number;
  private readonly outputs: Task;
  private readonly inputs: Task;

  constructor(
    private readonly tasks: Tasks,
    private readonly clock: Clock,
    readonly rangesV: readonly number[],
    public newest: readonly Float64Array[],
    bufferS: number,
  ) {
    this.older = newest;
    const samplesIn = (durationS: number): number => 2 * Math.ceil((durationS * clock.rateHz) / 2);
    this.chunkSamples = samplesIn(Math.min(bufferS / READS_PER_BUFFER, LONGEST_READ_S));
    this.leadSamples = samplesIn(bufferS);
    this.outputs = tasks.clockedOutputs(clock.rateHz, 2 * this.leadSamples);
    this.inputs = tasks.inputsClockedBy(this.outputs, rangesV, 8 * this.leadSamples);
    this.topUp();
    // The inputs wait for the first edge of the clock, which starts with the outputs.
    tasks.daqmx.call('StartTask', this.inputs);
    tasks.daqmx.call('StartTask', this.outputs);
  }

  swap(period: readonly Float64Array[]): void {
    if (this.samplesWritten > this.newestFrom) this.older = this.newest;
    this.newest = period;
    this.newestFrom = this.boundaryFrom(this.samplesWritten);
  }

  boundaryFrom(sample: number): number {
    return Math.ceil(sample / this.clock.ticksPerPeriod) * this.clock.ticksPerPeriod;
  }

  /** Keep the outputs fed, and wait for the next chunk of input. */
  step(): Chunk {
    this.topUp();
    const volts = new Float64Array(this.chunkSamples * this.rangesV.length);
    const moved = new Int32Array(1);
    const args = [this.chunkSamples, CALL_TIMEOUT_S, VAL.GroupByScanNumber, volts, volts.length];
    const timeOut = this.tasks.daqmx.tolerating(
      [READ_TIMED_OUT],
      'ReadAnalogF64',
      this.inputs,
      ...args,
      moved,
      null,
    );
    this.checkProgress('read', moved[0], timeOut);
    const first = this.samplesRead;
    this.samplesRead += moved[0];
    return { first, count: moved[0], volts };
  }

  /** Ramp to zero behind what is queued, and return once the zeros have been generated. */
  fadeOut(): void {
    this.fadeFrom = this.samplesWritten;
    while (this.samplesRead <= this.fadeFrom + this.chunkSamples) this.step();
  }

  private topUp(): void {
    for (;;) {
      // Some boards take only an even number of samples.
      const count = (this.samplesRead + this.leadSamples - this.samplesWritten) & ~1;
      if (count <= 0) return;
      const moved = new Int32Array(1);
      const args = [count, 0, CALL_TIMEOUT_S, VAL.GroupByScanNumber, this.nextScans(count)];
      const timeOut = this.tasks.daqmx.tolerating(
        [WRITE_TIMED_OUT],
        'WriteAnalogF64',
        this.outputs,
        ...args,
        moved,
        null,
      );
      this.checkProgress('write', moved[0], timeOut);
      this.samplesWritten += moved[0];
    }
  }

  private nextScans(count: number): Float64Array {
    const outputs = this.newest.length;
    const scans = new Float64Array(count * outputs);
    for (let scan = 0; scan < count; scan++) {
      const sample = this.samplesWritten + scan;
      const period = sample < this.newestFrom ? this.older : this.newest;
      const share = clamp(1 - (sample - this.fadeFrom) / this.chunkSamples, 0, 1);
      for (let output = 0; output < outputs; output++) {
        scans[scan * outputs + output] = share * period[output][sample % this.clock.ticksPerPeriod];
      }
    }
    return scans;
  }

  /** A call that timed out may have moved some samples. It counts as a failure only if none move. */
  private checkProgress(kind: 'read' | 'write', moved: number, timeOut: Error | undefined): void {
    this.idleCalls[kind] = moved > 0 ? 0 : this.idleCalls[kind] + 1;
    if (this.idleCalls[kind] < MAX_IDLE_CALLS) return;
    throw timeOut ?? new Error(`NI-DAQmx moved no samples in a ${kind}, and gave no reason`);
  }
}
