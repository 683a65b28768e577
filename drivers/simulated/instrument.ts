import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../src/signal/random.js';
import { added, tabulate } from '../../src/signal/samples.js';
import type { HysteresisModel } from '../../src/models/hysteresis/model.js';
import { checkStairsSuitHCoil } from '../common/h-coil-stairs.js';
import type {
  BenchDescription,
  Instrument,
  Rewired,
  RewiringRequest,
  Timing,
  Wiring,
} from '../instrument.js';
import { outputsOf, type Sensor, sensorsOf } from '../rig.js';
import { SimulatedChamber } from './chamber.js';
import { digitised, quantised } from './converters.js';
import type { SimulationOptions } from './options.js';
import { Plant } from './plant.js';
import { RotationalPlant } from './rotational/plant.js';

/** Converters around a simulated plant. Its time passes only while periods are acquired. */
export class SimulatedInstrument implements Instrument {
  readonly identity = { model: 'fluxbench simulated bench' };
  readonly outputs: number;
  readonly inputs: number;
  readonly outputRangeVolts: number;
  readonly inputRangeVolts: number[];
  readonly selectableRangesVolts: readonly number[];
  readonly inputBits: number;
  readonly plant: Plant | RotationalPlant;
  readonly chamber: SimulatedChamber;
  /** The waveform now at each of the rig's drives. */
  drivesV: Float64Array[];
  private readonly wiredOutputs: number[];
  private readonly sensors: Sensor[];
  private readonly isRealTime: boolean;
  private readonly random: Random;
  private sampleS = 0;
  private clockS = 0;

  /** `hysteresis` replaces the static law of the chosen material. */
  constructor(options: SimulationOptions, bench: BenchDescription, hysteresis?: HysteresisModel) {
    this.plant =
      bench.specimen.fixture === 'rotational'
        ? new RotationalPlant(options, bench)
        : new Plant(options, bench, hysteresis);
    this.chamber = new SimulatedChamber(this.plant.sheet);
    this.wiredOutputs = outputsOf(bench.rig);
    this.drivesV = this.silence(0);
    this.sensors = sensorsOf(bench.rig);
    this.isRealTime = options.realTime;
    this.random = new Random(options.seed);
    const { converters } = this.plant.settings;
    this.outputs = Math.max(...this.wiredOutputs) + 1;
    this.inputs = Math.max(...this.sensors.map(({ input }) => input)) + 1;
    this.inputBits = converters.inputBits;
    this.outputRangeVolts = converters.outputRangeV;
    this.selectableRangesVolts = converters.rangesV;
    this.inputRangeVolts = new Array<number>(this.inputs).fill(Math.max(...converters.rangesV));
  }

  /** Of the first drive, which on one axis is the only one. */
  get driveV(): Float64Array {
    return this.drivesV[0];
  }

  configure(want: Timing): Promise<Timing> {
    return new Promise((resolve) => resolve(this.retime(want)));
  }

  private retime({ frequencyHz, samplesPerPeriod: wanted }: Timing): Timing {
    if (this.drivesV.some((driveV) => driveV.some((volts) => volts !== 0)))
      throw new Error('the timing cannot change while the output is live');
    const mostSamples = Math.floor(this.plant.settings.converters.maxSampleRateHz / frequencyHz);
    const samplesPerPeriod = Math.max(1, Math.min(wanted, mostSamples));
    const { smoothSamples, settings } = this.plant;
    const hasHCoil = this.sensors.some(({ areaTurnsM2 }) => areaTurnsM2 !== undefined);
    if (hasHCoil && samplesPerPeriod < smoothSamples) {
      checkStairsSuitHCoil(
        { frequencyHz, rateHz: frequencyHz * samplesPerPeriod },
        settings.amplifier.bandwidthHz,
        (cornerHz) =>
          `Take ${smoothSamples} samples a period, or set the option amplifier.bandwidthHz to ${Math.floor(cornerHz)}.`,
      );
    }
    this.plant.retime(frequencyHz, samplesPerPeriod, settings.converters.delaySamples);
    this.sampleS = 1 / (frequencyHz * samplesPerPeriod);
    this.drivesV = this.silence(samplesPerPeriod);
    return { frequencyHz, samplesPerPeriod };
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
    this.drivesV = this.wiredOutputs.map((output) =>
      period[output].map((volts) => quantised(volts, this.outputRangeVolts, outputBits)),
    );
    return Promise.resolve();
  }

  async acquire(periods: number): Promise<Float64Array[]> {
    if (this.driveV.length === 0) throw new Error('configure must come before acquire');
    const length = periods * this.driveV.length;
    const passing = this.isRealTime ? sleep(1000 * length * this.sampleS) : undefined;
    const { plant } = this;
    const sensed =
      plant instanceof Plant ? plant.run(this.driveV, periods) : plant.run(this.drivesV, periods);
    const wired = new Map(sensed.map((volts, i) => [this.sensors[i].input, volts]));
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
    this.drivesV = this.silence(this.driveV.length);
    return Promise.resolve();
  }

  close(): Promise<void> {
    return this.stop();
  }

  private silence(samples: number): Float64Array[] {
    return this.wiredOutputs.map(() => new Float64Array(samples));
  }
}
