import { CLIPPED_FROM, type Instrument } from '../../drivers/instrument.js';
import { type Rig, type Sensor, sensorsOf } from '../../drivers/rig.js';
import { MeasurementError } from '../../src/errors.js';
import { interferenceIn } from '../../src/signal/averaging.js';
import { added, largestMagnitude, mean, rms, withoutMean } from '../../src/signal/samples.js';
import type { Capture } from '../sensors/capture.js';
import { PointFault } from './diagnoses.js';
import type { Outputs } from './outputs.js';

const HEADROOM = 1.25;
/** A range this many times too wide is kept, since switching takes time and disturbs some instruments. */
const SLACK = 2.5;
const MOST_REST_PERIODS = 256;
const LONGEST_REST_S = 10;

/** The widest range of an input. */
export function fullScaleV(instrument: Instrument, input: number): number {
  return Math.max(
    instrument.inputRangeVolts.at(input) ?? Math.max(...instrument.inputRangeVolts),
    ...selectableRangesOf(instrument),
  );
}

export function selectableRangesOf(instrument: Instrument): number[] {
  return instrument.setInputRange === undefined
    ? []
    : [...(instrument.selectableRangesVolts ?? [])].sort((a, b) => a - b);
}

/** Acquires the wired signals on ranges that suit them, and knows each range's zero. */
export class Inputs {
  readonly sensors: Sensor[];
  readonly polarities: (1 | -1)[];
  /** Periods acquired so far. */
  periods = 0;
  /** The largest magnitude of each signal in the last acquisition, discarded periods included. */
  peaksV: number[];
  private readonly interferencesV: number[];
  private readonly instrument: Instrument;
  private readonly numbers: number[];
  private readonly ranges: number[];
  private readonly zerosV: Map<number, number>[];
  /** The range last asked for, which an instrument may have rounded. */
  private readonly selected: (number | undefined)[] = [];

  constructor(
    private readonly outputs: Outputs,
    rig: Rig,
    private readonly afterAcquiring: () => void,
  ) {
    this.instrument = outputs.instrument;
    this.sensors = sensorsOf(rig);
    this.numbers = this.sensors.map(({ input }) => input);
    this.polarities = this.sensors.map(() => 1);
    this.peaksV = this.sensors.map(() => 0);
    this.interferencesV = this.sensors.map(() => 0);
    this.zerosV = this.sensors.map(() => new Map<number, number>());
    this.ranges = selectableRangesOf(this.instrument);
  }

  get mostPeriods(): number {
    return Math.max(2, this.instrument.maxPeriods ?? Infinity);
  }

  /** With the output at zero. Up and down the ranges, so that a steady drift cancels between them. */
  async zero(): Promise<void> {
    await this.waitForSteadyRest();
    const ranges =
      this.ranges.length > 0
        ? [...this.ranges, ...this.ranges.toReversed()]
        : [undefined, undefined];
    for (const zeros of this.zerosV) zeros.clear();
    for (const rangeV of ranges) {
      if (rangeV !== undefined) await this.selectForAll(rangeV);
      (await this.acquireRaw(2)).forEach((volts, signal) => {
        const key = this.selected[signal] ?? 0;
        this.interferencesV[signal] = Math.max(this.interferencesV[signal], interferenceIn(volts));
        this.zerosV[signal].set(key, (this.zerosV[signal].get(key) ?? 0) + mean(volts) / 2);
      });
    }
  }

  async selectForAll(rangeV: number): Promise<void> {
    for (const signal of this.sensors.keys()) await this.select(signal, rangeV);
  }

  /** What a signal read at rest, on the finest range that showed it whole. */
  restV(signal: number): number {
    const zeros = [...this.zerosV[signal]].sort(([a], [b]) => a - b);
    return (
      (zeros.find(([rangeV, zeroV]) => Math.abs(zeroV) < rangeV / 2) ?? zeros.at(-1))?.[1] ?? 0
    );
  }

  /** Choose the ranges for signals that are expected to peak at these volts. A range that clipped at rest has no zero. */
  async expect(peaksV: readonly number[], slack = SLACK): Promise<void> {
    for (const [signal, peakV] of peaksV.entries()) {
      const rangeV =
        this.ranges.find(
          (range) => range >= HEADROOM * Math.max(peakV, Math.abs(this.restV(signal))),
        ) ?? this.ranges.at(-1);
      const presentV = this.selected[signal] ?? 0;
      if (rangeV !== undefined && (rangeV > presentV || slack * rangeV < presentV))
        await this.select(signal, rangeV);
    }
  }

  /** Leave every range alone that shows its signal whole. */
  async widenFor(peaksV: readonly number[]): Promise<void> {
    await this.expect(
      peaksV.map((peakV, signal) => (peakV < CLIPPED_FROM * this.rangeOf(signal) ? 0 : peakV)),
      Infinity,
    );
  }

  /** Leave every range alone that is not far too wide. */
  async narrowFor(peaksV: readonly number[]): Promise<void> {
    await this.expect(peaksV.map((peakV, i) => Math.min(peakV, this.rangeOf(i) / HEADROOM ** 2)));
  }

  /** Let the plant settle by acquiring, never by sleeping, so that a simulated bench need not run in real time. */
  async wait(periods: number): Promise<void> {
    const most = Math.min(this.mostPeriods, 64);
    for (let left = periods; left > 0; left -= most) await this.acquireRaw(Math.min(left, most));
  }

  /** `periods` whole periods after `discarded` more. An input among the first `needed` that clips is widened, if it can be. */
  async capture(discarded: number, periods: number, needed = Infinity): Promise<Capture> {
    const kept = Math.min(periods, this.mostPeriods);
    const leading = Math.min(discarded, this.mostPeriods - kept, 8);
    await this.wait(discarded - leading);
    const { frequencyHz, samplesPerPeriod } = this.outputs.timing;
    const volts = (await this.acquireRaw(leading + kept)).map((record) =>
      record.subarray(leading * samplesPerPeriod),
    );
    const inputs = this.sensors.map(({ signal }, i) => ({
      signal,
      rangeV: this.rangeOf(i),
      bits: this.instrument.inputBits,
      zeroV: this.zerosV[i].get(this.selected[i] ?? 0) ?? 0,
      interferenceV: this.interferencesV[i],
      delayS: this.instrument.inputDelaysS?.[this.numbers[i]] ?? 0,
      polarity: this.polarities[i],
    }));
    const clipped = inputs.findIndex(
      ({ rangeV }, i) => i < needed && largestMagnitude(volts[i]) >= CLIPPED_FROM * rangeV,
    );
    if (clipped < 0) return { frequencyHz, samplesPerPeriod, inputs, volts };
    const widest = this.ranges.at(-1);
    if (widest === undefined || this.selected[clipped] === widest) {
      const remedy =
        this.sensors[clipped].shuntOhm === undefined
          ? 'Add a divider or lower its gain, and give the gain'
          : 'Use a smaller shunt';
      throw new PointFault(
        'input-clipping',
        `the ${this.sensors[clipped].signal} signal passes the ${inputs[clipped].rangeV} V range of input ${this.numbers[clipped]}. ${remedy}.`,
      );
    }
    await this.select(clipped, widest);
    return this.capture(0, periods, needed);
  }

  /** An amplifier's offset drives a current that rises with L/R, and would pass for differences between the ranges. */
  private async waitForSteadyRest(): Promise<void> {
    const { frequencyHz, samplesPerPeriod } = this.outputs.timing;
    const mostPeriods = Math.min(MOST_REST_PERIODS, LONGEST_REST_S * frequencyHz);
    for (let periods = 1; periods <= mostPeriods / 2; periods *= 2) {
      await this.wait(periods);
      const [record] = await this.acquireRaw(2);
      const change = added(
        record.subarray(samplesPerPeriod),
        record.subarray(0, samplesPerPeriod),
        -1,
      );
      if (Math.abs(mean(change)) <= (2 * rms(withoutMean(change))) / Math.sqrt(samplesPerPeriod))
        return;
    }
  }

  private rangeOf(signal: number): number {
    return (
      this.instrument.inputRangeVolts.at(this.numbers[signal]) ??
      fullScaleV(this.instrument, this.numbers[signal])
    );
  }

  private async select(signal: number, rangeV: number): Promise<void> {
    if (this.selected[signal] === rangeV) return;
    await this.outputs.call('setInputRange', 2, async () =>
      this.instrument.setInputRange?.(this.numbers[signal], rangeV),
    );
    this.selected[signal] = rangeV;
  }

  private async acquireRaw(periods: number): Promise<Float64Array[]> {
    const length = periods * this.outputs.timing.samplesPerPeriod;
    const all: (Float64Array | undefined)[] = await this.outputs.call('acquire', periods + 2, () =>
      this.instrument.acquire(periods),
    );
    this.periods += periods;
    const volts = this.numbers.map((input) => {
      const record = all[input];
      if (record?.length !== length || !Number.isFinite(mean(record))) {
        throw new MeasurementError(
          `The instrument's acquire did not return ${length} finite samples for input ${input}. Check the driver.`,
        );
      }
      return record instanceof Float64Array ? record : Float64Array.from(record);
    });
    this.peaksV = volts.map((record) => largestMagnitude(record));
    this.afterAcquiring();
    return volts;
  }
}
