import type { Uncertain } from '../src/analysis/uncertainty/uncertain.js';
import type { Specimen } from '../src/specimen/specimen.js';
import type { Chamber } from './chambers/chamber.js';
import type { Rig } from './rig.js';

export interface Timing {
  frequencyHz: number;
  samplesPerPeriod: number;
}

export interface InstrumentIdentity {
  model: string;
  serialNumber?: string;
  firmware?: string;
}

/** What is connected to the outputs and inputs. All but the first serve a calibration. */
export type Wiring =
  | 'specimen'
  | 'short'
  | 'loop-back'
  | 'reference-voltage'
  | 'reference-resistor'
  | 'empty-fixture'
  | 'solenoid';

export interface RewiringRequest {
  /** The shunt or coil that is being calibrated, by its key under `rig.channels`. */
  signal?: string;
  /** Of the user's standard, where one was stated: in V, Ω, or A/m per A. */
  standardValue?: number;
}

export interface Rewired {
  /** The instrument cannot make this wiring, so the operator is asked to. */
  needsOperator?: boolean;
  /** A standard of the instrument's own that it switched in. */
  standard?: Uncertain;
}

/** A source of periodic waveforms with inputs on the same clock. */
export interface Instrument {
  readonly outputs: number;
  readonly inputs: number;
  readonly outputRangeVolts: number;
  /** The present full scale of each input. */
  readonly inputRangeVolts: readonly number[];
  /** Called with the outputs at zero. Returns what the hardware can really do. */
  configure(want: Timing): Promise<Timing>;
  /** One period per output, in volts. It replaces the one playing, and repeats. */
  play(period: readonly Float64Array[]): Promise<void>;
  /** Whole periods of the newest waveform, one array per input, in volts, from phase zero of the output. */
  acquire(periods: number): Promise<Float64Array[]>;
  /** Outputs to zero. Safe to call at any time, and again. */
  stop(): Promise<void>;
  close(): Promise<void>;

  /** Stored with each run. */
  readonly identity?: InstrumentIdentity;
  /** The full scales that `setInputRange` accepts. */
  readonly selectableRangesVolts?: readonly number[];
  /** May be called while a waveform plays, and must leave it playing. */
  setInputRange?(input: number, rangeVolts: number): Promise<void>;
  /** How much later than the sample clock each input is read, as behind a multiplexer. */
  readonly inputDelaysS?: readonly number[];
  /** The most periods that one `acquire` can return at the present timing. At least 2. */
  readonly maxPeriods?: number;
  /** The resolution of the inputs, for the uncertainty budget. */
  readonly inputBits?: number;
  /** Called with the outputs at zero. Without it, the operator moves the leads. */
  rewire?(wiring: Wiring, request?: RewiringRequest): Promise<Rewired | undefined>;
  /** Sentences for the user, such as a known fault of this firmware. Stored with each run. */
  readonly warnings?: readonly string[];
  /** A chamber that is part of the instrument, used where the rig names none. */
  readonly chamber?: Chamber;
}

/** Hardware ignores this; the simulator builds its bench from it. */
export interface BenchDescription {
  rig: Rig;
  specimen: Specimen;
}

/** The default export of a driver module. */
export type OpenInstrument = (
  options: Record<string, unknown>,
  bench: BenchDescription,
) => Promise<Instrument>;

/** The share of the range from which the contract counts a sample as clipped. */
export const CLIPPED_FROM = 0.995;
