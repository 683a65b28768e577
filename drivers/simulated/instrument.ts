import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../src/signal/random.js';
import { added, tabulate } from '../../src/signal/samples.js';
import type { HysteresisModel } from '../../src/models/hysteresis/model.js';
import type {
  BenchDescription,
  Instrument,
  Rewired,
  RewiringRequest,
  Timing,
  Wiring,
} from '../instrument.js';
import { type Rig, type Sensor, sensorsOf } from '../rig.js';
import { SimulatedChamber } from './chamber.js';
import { digitised, quantised } from './converters.js';
import type { SimulationOptions } from './options.js';
import { Plant } from './plant.js';

/** Converters around a simulated plant. Its time passes only while periods are acquired. */
export class SimulatedInstrument implements Instrument {
  readonly identity = { model: 'fluxbench simulated bench' };
  readonly outputs: number;
  readonly inputs: number;
  readonly outputRangeVolts: number;
  readonly inputRangeVolts: number[];
  readonly selectableRangesVolts: readonly number[];
  readonly inputBits: number;
  readonly plant: Plant;
  readonly chamber: SimulatedChamber;
  /** The waveform now at the output. */
  driveV: Float64Array = new Float64Array(0);
  private readonly channels: Rig['channels'];
  private readonly sensors: Sensor[];
  private readonly isRealTime: boolean;
  private readonly random: Random;
  private sampleS = 0;
  private clockS = 0;

  /** `hysteresis` replaces the static law of the chosen material. */
  constructor(options: SimulationOptions, bench: BenchDescription, hysteresis?: HysteresisModel) {
    this.plant = new Plant(options, bench, hysteresis);
    this.chamber = new SimulatedChamber(this.plant.sheet);
    this.channels = bench.rig.channels;
    this.sensors = sensorsOf(bench.rig);
    this.isRealTime = options.realTime;
    this.random = new Random(options.seed);
    const { converters } = this.plant.settings;
    this.outputs = this.channels.drive.output + 1;
    this.inputs = Math.max(...this.sensors.map(({ input }) => input)) + 1;
    this.inputBits = converters.inputBits;
    this.outputRangeVolts = converters.outputRangeV;
    this.selectableRangesVolts = converters.rangesV;
    this.inputRangeVolts = new Array<number>(this.inputs).fill(Math.max(...converters.rangesV));
  }

  configure({ frequencyHz, samplesPerPeriod: wanted }: Timing): Promise<Timing> {
    if (this.driveV.some((volts) => volts !== 0)) {
      return Promise.reject(new Error('the timing cannot change while the output is live'));
    }
    const mostSamples = Math.floor(this.plant.settings.converters.maxSampleRateHz / frequencyHz);
    const samplesPerPeriod = Math.max(1, Math.min(wanted, mostSamples));
    this.plant.retime(frequencyHz, samplesPerPeriod, this.plant.settings.converters.delaySamples);
    this.sampleS = 1 / (frequencyHz * samplesPerPeriod);
    this.driveV = new Float64Array(samplesPerPeriod);
    return Promise.resolve({ frequencyHz, samplesPerPeriod });
  }

  play(period: readonly Float64Array[]): Promise<void> {
    const { length } = this.driveV;
    const isPlayable = (volts: number): boolean => Math.abs(volts) <= this.outputRangeVolts;
    if (
      period.length !== this.outputs ||
      !period.every((wave) => wave.length === length && wave.every(isPlayable))
    ) {
      return Promise.reject(
        new Error(
          `play takes ${this.outputs} waveform(s) of ${length} samples within ±${this.outputRangeVolts} V`,
        ),
      );
    }
    const { outputBits } = this.plant.settings.converters;
    this.driveV = period[this.channels.drive.output].map((volts) =>
      quantised(volts, this.outputRangeVolts, outputBits),
    );
    return Promise.resolve();
  }

  async acquire(periods: number): Promise<Float64Array[]> {
    if (this.driveV.length === 0) throw new Error('configure must come before acquire');
    const length = periods * this.driveV.length;
    const passing = this.isRealTime ? sleep(1000 * length * this.sampleS) : undefined;
    const wired = new Map(
      this.plant.run(this.driveV, periods).map((volts, i) => [this.sensors[i].input, volts]),
    );
    const { converters } = this.plant.settings;
    const humV = tabulate(
      length,
      (i) =>
        converters.humV *
        Math.sin(2 * Math.PI * converters.humHz * (this.clockS + i * this.sampleS)),
    );
    this.clockS += length * this.sampleS;
    await passing;
    return this.inputRangeVolts.map((rangeV, input) =>
      digitised(
        added(wired.get(input) ?? new Float64Array(humV.length), humV),
        input,
        rangeV,
        converters,
        this.random,
      ),
    );
  }

  setInputRange(input: number, rangeVolts: number): Promise<void> {
    if (!this.selectableRangesVolts.includes(rangeVolts)) {
      return Promise.reject(new Error(`there is no ${rangeVolts} V range`));
    }
    this.inputRangeVolts[input] = rangeVolts;
    return Promise.resolve();
  }

  rewire(wiring: Wiring, request?: RewiringRequest): Promise<Rewired> {
    return Promise.resolve(this.plant.jig.rewire(wiring, request));
  }

  stop(): Promise<void> {
    this.driveV = new Float64Array(this.driveV.length);
    return Promise.resolve();
  }

  close(): Promise<void> {
    return this.stop();
  }
}
