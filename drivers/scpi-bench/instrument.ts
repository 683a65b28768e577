import { InputError } from '../../src/errors.js';
import {
  checkFrequency,
  checkPeriodCount,
  checkPlayable,
  checkRange,
  configured,
  samplesUpTo,
} from '../common/arguments.js';
import { Calls, stillLiveError } from '../common/calls.js';
import { type InputRecord, unbrokenPeriods } from '../common/records.js';
import type { Instrument, InstrumentIdentity, Timing } from '../instrument.js';
import { closingOnFailure, Link } from '../transports/link.js';
import { type Dialect, Scpi } from '../transports/scpi.js';
import type { Transport } from '../transports/transport.js';
import { quoted } from '../transports/wire.js';
import { Generator, OUTPUT_OFF } from './generator.js';
import { GENERATORS, OSCILLOSCOPES } from './models.js';
import type { BenchOptions } from './options.js';
import { Oscilloscope, RANGES_V, type Sweep } from './oscilloscope.js';

type Part = 'generator' | 'oscilloscope';
type Identity = Required<InstrumentIdentity>;

const PLAIN: Dialect = { lineEnd: '\n' };
const LOWEST_HZ = 1;
const HIGHEST_HZ = 1e6;
/** About what the shortest record holds of one period. */
const MOST_SAMPLES = 2048;

/** An arbitrary waveform generator, and an oscilloscope that triggers on its sync output. */
export class ScpiBench implements Instrument {
  readonly outputs = 1;
  readonly inputs: number;
  readonly outputRangeVolts = 10;
  readonly inputRangeVolts: number[];
  readonly selectableRangesVolts = RANGES_V;
  readonly identity: InstrumentIdentity;
  readonly warnings: string[] = [];
  /** Of the steps within the range, which is less than the converter spans. Known from the first record. */
  inputBits: number | undefined;
  private readonly calls = new Calls();
  private readonly generator: Generator;
  private readonly oscilloscope: Oscilloscope;
  private readonly scopeDialect: Dialect;
  private setUp: (Timing & Sweep) | undefined;

  private constructor(
    private readonly links: Record<Part, Link>,
    { generator, oscilloscope }: Record<Part, Identity>,
    private readonly options: BenchOptions,
  ) {
    const scopeModel = OSCILLOSCOPES[options.oscilloscope.model];
    const { model, rampAroundSwap } = options.generator;
    this.generator = new Generator(GENERATORS[model], rampAroundSwap);
    this.oscilloscope = new Oscilloscope(scopeModel, options.oscilloscope);
    this.scopeDialect = { ...PLAIN, pauseS: scopeModel.pauseS?.(oscilloscope.model) };
    this.inputs = options.oscilloscope.channels.length;
    this.inputRangeVolts = new Array<number>(this.inputs).fill(Math.max(...RANGES_V));
    const both = (key: keyof Identity): string => `${generator[key]} + ${oscilloscope[key]}`;
    this.identity = {
      model: both('model'),
      serialNumber: both('serialNumber'),
      firmware: both('firmware'),
    };
  }

  static open(transports: Record<Part, Transport>, options: BenchOptions): Promise<ScpiBench> {
    const links = {
      generator: new Link(transports.generator, 'generator', { last: OUTPUT_OFF + PLAIN.lineEnd }),
      oscilloscope: new Link(transports.oscilloscope, 'oscilloscope'),
    };
    const models = {
      generator: GENERATORS[options.generator.model],
      oscilloscope: OSCILLOSCOPES[options.oscilloscope.model],
    };
    const identify = async (part: Part): Promise<Identity> => {
      const identity = await new Scpi(links[part], PLAIN).identify();
      if (models[part].identity.test(identity.model)) return identity;
      throw new InputError(
        `${links[part].subject} is a ${quoted(identity.model)}, not a ${models[part].name}. Check the model and the address under rig.instrument.options.${part}.`,
      );
    };
    return closingOnFailure({ close: () => closeAll(links) }, async () => {
      const generator = await identify('generator');
      await new Scpi(links.generator, PLAIN).send(OUTPUT_OFF);
      const oscilloscope = await identify('oscilloscope');
      return new ScpiBench(links, { generator, oscilloscope }, options);
    });
  }

  get maxPeriods(): number {
    return this.setUp?.periods ?? 2;
  }

  configure({ frequencyHz, samplesPerPeriod: wanted }: Timing): Promise<Timing> {
    return this.call(async (scpi) => {
      checkFrequency('A generator with an oscilloscope', frequencyHz, LOWEST_HZ, HIGHEST_HZ);
      this.setUp = undefined;
      await this.generator.setUp(scpi.generator);
      const sweep = await this.oscilloscope.setUp(
        scpi.oscilloscope,
        frequencyHz,
        this.inputRangeVolts,
      );
      const { maxSampleRateHz } = GENERATORS[this.options.generator.model];
      const most = Math.min(MOST_SAMPLES, maxSampleRateHz / frequencyHz);
      const timing = { frequencyHz, samplesPerPeriod: samplesUpTo(wanted, most) };
      this.setUp = { ...timing, ...sweep };
      return timing;
    });
  }

  play(period: readonly Float64Array[]): Promise<void> {
    return this.call((scpi, signal) => {
      const timing = configured(this.setUp);
      checkPlayable(period, this, timing);
      return this.generator.play(scpi.generator, period[0], timing, signal);
    });
  }

  acquire(periods: number): Promise<Float64Array[]> {
    return this.call(({ oscilloscope: scpi }, signal) => {
      const setUp = configured(this.setUp);
      checkPeriodCount(periods, setUp.periods);
      const beforeTriggerS = setUp.periods / 2 / setUp.frequencyHz;
      const capture = async (): Promise<InputRecord[]> => {
        const records = await this.oscilloscope.capture(scpi, setUp, this.generator.isOn, signal);
        const steps = records.map(({ stepV }, input) => (2 * this.inputRangeVolts[input]) / stepV);
        this.inputBits = Number(Math.log2(Math.min(...steps)).toFixed(2));
        return records.map((record) => ({ ...record, startS: record.startS + beforeTriggerS }));
      };
      return unbrokenPeriods(scpi.subject, capture, setUp, this.inputRangeVolts, periods);
    });
  }

  setInputRange(input: number, rangeVolts: number): Promise<void> {
    return this.call(async (scpi) => {
      checkRange(this, input, rangeVolts);
      if (this.setUp) await this.oscilloscope.setRange(scpi.oscilloscope, input, rangeVolts);
      this.inputRangeVolts[input] = rangeVolts;
    });
  }

  stop(): Promise<void> {
    const link = this.links.generator;
    return this.calls.stop(() =>
      this.generator.switchOff(new Scpi(link, PLAIN)).catch(() => {
        throw stillLiveError(link.subject);
      }),
    );
  }

  close(): Promise<void> {
    return this.stop().finally(() => this.calls.close(() => closeAll(this.links)));
  }

  private call<T>(talk: (scpi: Record<Part, Scpi>, signal: AbortSignal) => Promise<T>): Promise<T> {
    return this.calls.run((signal) =>
      talk(
        {
          generator: new Scpi(this.links.generator, PLAIN, signal),
          oscilloscope: new Scpi(this.links.oscilloscope, this.scopeDialect, signal),
        },
        signal,
      ),
    );
  }
}

async function closeAll(links: Record<Part, Link>): Promise<void> {
  await Promise.all([links.generator.close(), links.oscilloscope.close()]);
}
