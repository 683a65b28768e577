import { MeasurementError } from '../../src/errors.js';
import { added, largestMagnitude, tabulate } from '../../src/signal/samples.js';
import {
  checkFrequency,
  checkPeriodCount,
  checkPlayable,
  configured,
  samplesUpTo,
} from '../common/arguments.js';
import { Calls, pollUntil, stillLiveError } from '../common/calls.js';
import { type InputRecord, MARGIN_PERIODS, stretched, unbrokenPeriods } from '../common/records.js';
import type { Instrument, InstrumentIdentity, Timing } from '../instrument.js';
import { closingOnFailure, Link } from '../transports/link.js';
import { Scpi } from '../transports/scpi.js';
import type { Transport } from '../transports/transport.js';
import { type Board, BUFFER_SAMPLES, CLOCK_HZ, decimationFor, identifyBoard } from './board.js';
import type { RedPitayaOptions } from './options.js';

const LINE_END = '\r\n';
// Neither *RST nor a closed connection switches the outputs off.
const OUTPUTS_OFF = 'OUTPUT:STATE OFF';
const JUMPER_RANGE_V = { LV: 1, HV: 20 };
/** The top code is one short of full scale. */
const TOP_CODE_SHARE = 8191 / 8192;
const LOWEST_HZ = 1;
const HIGHEST_HZ = 1e6;
/** More would lengthen the sample interval, and the trigger is only known to within one. */
const PERIODS_PER_RECORD = 4;
/** A table changes at any point of the period, so no upload may step by more than this share. */
const LARGEST_STEP_SHARE = 0.2;
/** OUT2 rises early enough for the record to hold the resampler's margin before phase zero. */
const MARKER = tabulate(BUFFER_SAMPLES, (index) =>
  (index / BUFFER_SAMPLES + MARGIN_PERIODS) % 1 < 0.5 ? 1 : 0,
);

/**
 * OUT1 drives the amplifier. OUT2, started with it, plays a marker into the external trigger:
 * the generator's own trigger fires only at its start, so it cannot give the phase later.
 */
export class RedPitaya implements Instrument {
  readonly outputs = 1;
  readonly inputs = 2;
  readonly outputRangeVolts = 1;
  readonly inputBits = 14;
  readonly maxPeriods = PERIODS_PER_RECORD;
  readonly inputRangeVolts: readonly number[];
  readonly identity: InstrumentIdentity;
  readonly warnings: string[];
  private readonly calls = new Calls();
  private setUp: (Timing & { intervalS: number }) | undefined;
  private playing: Float64Array | undefined;

  private constructor(
    private readonly link: Link,
    private readonly board: Board,
    private readonly options: RedPitayaOptions,
  ) {
    this.inputRangeVolts = options.jumpers.map((jumper) => JUMPER_RANGE_V[jumper]);
    this.identity = board.identity;
    this.warnings = board.warnings;
  }

  static open(transport: Transport, options: RedPitayaOptions): Promise<RedPitaya> {
    const link = new Link(transport, 'Red Pitaya', { last: OUTPUTS_OFF + LINE_END });
    return closingOnFailure(link, async () => {
      const scpi = new Scpi(link, { lineEnd: LINE_END });
      const board = await identifyBoard(scpi, options.acceptOs);
      await scpi.set('*CLS', OUTPUTS_OFF);
      return new RedPitaya(link, board, options);
    });
  }

  configure(want: Timing): Promise<Timing> {
    return this.call(async (scpi) => {
      checkFrequency(scpi.subject, want.frequencyHz, LOWEST_HZ, HIGHEST_HZ);
      const frequencyHz = this.board.realFrequencyHz(want.frequencyHz);
      const decimation = decimationFor((PERIODS_PER_RECORD + 2 * MARGIN_PERIODS) / frequencyHz);
      const intervalS = decimation / CLOCK_HZ;
      this.setUp = this.playing = undefined;
      await scpi.set('*CLS', 'GEN:RST', 'ACQ:RST');
      await scpi.set(uploadOf(2, MARKER));
      await scpi.set(
        // The amplitude stays at 1 V and the table holds the volts: changing both is two steps.
        ...['FUNC ARBITRARY', `FREQ:FIX ${frequencyHz}`, 'VOLT:OFFS 0', 'VOLT 1'].flatMap(
          (setting) => [`SOUR1:${setting}`, `SOUR2:${setting}`],
        ),
        `ACQ:DEC:Factor ${decimation}`,
        'ACQ:AVG ON',
        `ACQ:TRig:DLY ${BUFFER_SAMPLES / 2}`,
        ...this.options.jumpers.map((jumper, input) => `ACQ:SOUR${input + 1}:GAIN ${jumper}`),
      );
      const samplesPerPeriod = samplesUpTo(want.samplesPerPeriod, 1 / (frequencyHz * intervalS));
      this.setUp = { frequencyHz, samplesPerPeriod, intervalS };
      return { frequencyHz, samplesPerPeriod };
    });
  }

  play(period: readonly Float64Array[]): Promise<void> {
    return this.call(async (scpi) => {
      checkPlayable(period, this, configured(this.setUp));
      const next = period[0].slice();
      const previous = this.playing;
      this.playing = undefined;
      if (previous === undefined || largestMagnitude(previous) === 0) {
        // From rest the waveform can start at phase zero. Without the trigger it never starts.
        await scpi.set(OUTPUTS_OFF, uploadOf(1, next));
        await scpi.set('OUTPUT:STATE ON', 'SOUR:TRig:INT');
      } else {
        for (const wave of stepsBetween(previous, next)) await scpi.set(uploadOf(1, wave));
      }
      this.playing = next;
    });
  }

  acquire(periods: number): Promise<Float64Array[]> {
    return this.call((scpi, signal) => {
      const grid = { ...configured(this.setUp), periods: PERIODS_PER_RECORD };
      checkPeriodCount(periods, this.maxPeriods);
      const capture = (): Promise<InputRecord[]> => this.capture(scpi, signal);
      return unbrokenPeriods(scpi.subject, capture, grid, this.inputRangeVolts, periods);
    });
  }

  stop(): Promise<void> {
    return this.calls.stop(async () => {
      this.playing = undefined;
      const scpi = new Scpi(this.link, { lineEnd: LINE_END });
      try {
        await scpi.send(OUTPUTS_OFF, 'ACQ:STOP', '*CLS');
        await scpi.choice('OUTPUT1:STATE?', ['OFF']);
      } catch {
        throw stillLiveError(scpi.subject);
      }
    });
  }

  close(): Promise<void> {
    return this.stop().finally(() => this.calls.close(() => this.link.close()));
  }

  private async capture(scpi: Scpi, signal: AbortSignal): Promise<InputRecord[]> {
    const { frequencyHz, intervalS } = configured(this.setUp);
    // The format belongs to the connection, which may be a new one; the units are shared by all.
    await scpi.set(
      'ACQ:DATA:FORMAT BIN',
      'ACQ:DATA:Units VOLTS',
      ...(this.board.hasByteOrder ? ['ACQ:DATA:BYTE:ORDER BEND'] : []),
      'ACQ:START',
      `ACQ:TRig ${this.playing ? 'EXT_PE' : 'NOW'}`,
    );
    // "TD" alone proves nothing: a disabled trigger reads the same, and the record may be half full.
    const isComplete = async (): Promise<boolean> =>
      (await scpi.choice('ACQ:TRig:STAT?', ['WAIT', 'TD'])) === 'TD' &&
      (await scpi.choice('ACQ:TRig:FILL?', ['0', '1'])) === '1';
    const limitS = this.options.timeoutS + BUFFER_SAMPLES * intervalS + 1 / frequencyHz;
    if (!(await pollUntil(isComplete, limitS, signal))) {
      throw new MeasurementError(
        `${scpi.subject} sees no signal at its external trigger. Wire OUT2 to it through a 3.3 V comparator, and close the board's web instruments.`,
      );
    }
    const records: InputRecord[] = [];
    for (const [input, rangeV] of this.inputRangeVolts.entries()) {
      const block = await scpi.block(`ACQ:SOUR${input + 1}:DATA?`);
      const volts = voltsIn(block, rangeV);
      if (volts === undefined) {
        throw new MeasurementError(
          `${scpi.subject} sent a garbled record of IN${input + 1}. Check that no other program is using the board.`,
        );
      }
      records.push({ volts, intervalS, startS: -MARGIN_PERIODS / frequencyHz });
    }
    return records;
  }

  private call<T>(talk: (scpi: Scpi, signal: AbortSignal) => Promise<T>): Promise<T> {
    return this.calls.run((signal) =>
      talk(new Scpi(this.link, { lineEnd: LINE_END }, signal), signal),
    );
  }
}

/** A full record of big-endian floats, with its clipped samples marked; otherwise nothing. */
function voltsIn(block: Buffer, rangeV: number): Float64Array | undefined {
  if (block.length !== 4 * BUFFER_SAMPLES) return undefined;
  const view = new DataView(block.buffer, block.byteOffset);
  const volts = new Float64Array(BUFFER_SAMPLES);
  for (let i = 0; i < BUFFER_SAMPLES; i++) {
    const value = view.getFloat32(4 * i);
    if (!(Math.abs(value) < 2 * rangeV)) return undefined;
    volts[i] = Math.abs(value) < TOP_CODE_SHARE * rangeV ? value : value * Infinity;
  }
  return volts;
}

/** Always a full table: the server does not count the values, and plays a short one too fast. */
function uploadOf(output: number, period: Float64Array): string {
  const values = Array.from(stretched(period, BUFFER_SAMPLES), (volts) => volts.toFixed(5));
  return `SOUR${output}:TRAC:DATA:DATA ${values.join(',')}`;
}

function stepsBetween(from: Float64Array, to: Float64Array): Float64Array[] {
  const change = added(to, from, -1);
  const peak = Math.max(largestMagnitude(from), largestMagnitude(to));
  const count = Math.ceil(largestMagnitude(change) / (LARGEST_STEP_SHARE * peak));
  return Array.from({ length: count }, (_, step) => added(to, change, (step + 1) / count - 1));
}
