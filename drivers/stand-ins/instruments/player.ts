import { cubicAt, periodicAt } from '../../../src/signal/interpolation.js';
import { Random } from '../../../src/signal/random.js';
import { clamp } from '../../../src/signal/samples.js';
import { type Load, STEPS_PER_PERIOD } from './load.js';

const REAL_TIME_UP_TO_HZ = 150;
const COMMAND_LATENCY_S = { least: 0.001, most: 0.003 };
/** The cubic reaches this far, and a skewed input a little further. */
const SPARE_STEPS = 32;
/** A record of more periods than this is not simulated. */
const MOST_PERIODS = 100;

/** The inputs around a trigger: gives `count` samples of one, timed from the trigger. */
type Trace = (input: number, startS: number, intervalS: number, count: number) => Float64Array;

/**
 * A generator's output, which repeats a table into a load. Its time passes while it is recorded and
 * a little with each command, so that a change lands anywhere in the period, as on the real thing.
 */
export class Player {
  table: Float64Array = new Float64Array(1);
  amplitudeV = 0;
  offsetV = 0;
  isOn = false;
  frequencyHz = 1000;
  /** The place in the period. */
  private step = 0;
  private lastCommandMs = performance.now();
  private readonly random = new Random(1);

  constructor(private readonly load: Load) {}

  restart(): void {
    this.step = 0;
  }

  /**
   * Call before each change: what was set before plays on until the command arrives. Whole periods
   * of a long wait are skipped. A fast waveform gets a seeded wait, so that a run can be repeated.
   */
  awaitCommand(): void {
    const { frequencyHz, lastCommandMs } = this;
    this.lastCommandMs = performance.now();
    const waitS =
      frequencyHz <= REAL_TIME_UP_TO_HZ
        ? (this.lastCommandMs - lastCommandMs) / 1000
        : this.random.uniform(COMMAND_LATENCY_S.least, COMMAND_LATENCY_S.most);
    const periods = waitS * frequencyHz;
    this.run(Math.ceil(STEPS_PER_PERIOD * (periods > 1 ? 1 + (periods % 1) : periods)));
  }

  /** Play until a record is full. Its trigger is at `phase`, or without one wherever it falls. */
  record(beforeS: number, afterS: number, phase?: number): Trace {
    const stepsPerS = STEPS_PER_PERIOD * this.frequencyHz;
    const stepsIn = (durationS: number): number =>
      Math.min(Math.ceil(durationS * stepsPerS), MOST_PERIODS * STEPS_PER_PERIOD) + SPARE_STEPS;
    const armed = (this.step + stepsIn(beforeS)) / STEPS_PER_PERIOD;
    const triggered = phase === undefined ? armed : phase + Math.ceil(armed - phase);
    const triggerStep = triggered * STEPS_PER_PERIOD - this.step;
    const inputs = this.run(Math.ceil(triggerStep) + stepsIn(afterS));
    return (input, startS, intervalS, count) => {
      const volts = inputs(input);
      const samples = new Float64Array(count);
      for (let i = 0; i < count; i++) {
        const step = triggerStep + (startS + i * intervalS) * stepsPerS;
        samples[i] = cubicAt(volts, clamp(step, 0, volts.length - 1));
      }
      return samples;
    };
  }

  private run(steps: number): (input: number) => Float64Array {
    const { table, amplitudeV, offsetV, isOn, step: first } = this;
    this.step = (first + steps) % STEPS_PER_PERIOD;
    this.load.retime(STEPS_PER_PERIOD * this.frequencyHz);
    const driveV = new Float64Array(steps);
    for (let step = 0; isOn && step < steps; step++) {
      driveV[step] = offsetV + amplitudeV * periodicAt(table, (first + step) / STEPS_PER_PERIOD);
    }
    return this.load.run(driveV);
  }
}
