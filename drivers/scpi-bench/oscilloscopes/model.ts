import { MeasurementError } from '../../../src/errors.js';
import type { InputRecord } from '../../common/records.js';
import type { Scpi } from '../../transports/scpi.js';

export interface ScopeWiring {
  /** The channels of inputs 0, 1 and so on, numbered as on the panel. */
  channels: readonly number[];
  /** Where the generator's sync output goes. */
  trigger: number | 'external';
}

export interface ScopeRecord extends InputRecord {
  /** One step of the converter, which in a word may be many codes. */
  stepV: number;
}

/** What differs between families of oscilloscope. */
export interface OscilloscopeModel {
  name: string;
  /** Matches the maker and model in the reply to *IDN?. */
  identity: RegExp;
  usualPort: number;
  horizontalDivisions: number;
  /** The pause that it needs between commands, given its maker and model. */
  pauseS?(identity: string): number;
  /** Channels on and DC-coupled at 1:1, a rising trigger on the sync, in the middle of the screen. */
  setUp(scpi: Scpi, wiring: ScopeWiring, secondsPerDivision: number): Promise<void>;
  /** Start a single capture. */
  arm(scpi: Scpi): Promise<void>;
  forceTrigger(scpi: Scpi): Promise<void>;
  isStopped(scpi: Scpi): Promise<boolean>;
  /** The stopped capture of one channel, timed from the trigger. May throw a `BadRecordError`. */
  read(scpi: Scpi, channel: number): Promise<ScopeRecord>;
}

const MAX_POINTS = 4e6;

/** A record that reading again may mend. */
export class BadRecordError extends MeasurementError {
  constructor(scpi: Scpi, problem: string) {
    super(`${scpi.subject} ${problem}. Restart it, and update its firmware if this goes on.`);
  }
}

/** The channels that must be on: the inputs and, unless it has a socket of its own, the trigger. */
export function channelsInUse({ channels, trigger }: ScopeWiring): number[] {
  return trigger === 'external' ? [...channels] : [...channels, trigger];
}

/** Read `points` a page at a time; `first` counts from 0. */
export async function readPages(
  scpi: Scpi,
  { points, pagePoints, pointBytes }: { points: number; pagePoints: number; pointBytes: number },
  readPage: (first: number, count: number) => Promise<Buffer>,
): Promise<Buffer> {
  if (!(points >= 1 && points <= MAX_POINTS && pagePoints >= 1)) {
    throw new BadRecordError(scpi, `claims a record of ${points} points in pages of ${pagePoints}`);
  }
  const pages: Buffer[] = [];
  for (let first = 0; first < points; first += pagePoints) {
    const count = Math.min(pagePoints, points - first);
    const page = await readPage(first, count);
    if (page.length !== count * pointBytes) {
      throw new BadRecordError(
        scpi,
        `sent ${page.length} bytes for ${count} points of ${pointBytes} byte(s)`,
      );
    }
    pages.push(page);
  }
  return Buffer.concat(pages);
}

/** Codes at or past the ends become ±Infinity, which marks them as clipped. */
export function voltsOf(
  codes: ArrayLike<number>,
  [bottom, top]: readonly [number, number],
  {
    zeroCode = 0,
    voltsPerCode,
    zeroV = 0,
  }: { zeroCode?: number; voltsPerCode: number; zeroV?: number },
): Float64Array {
  const volts = new Float64Array(codes);
  for (let i = 0; i < volts.length; i++) {
    const code = volts[i];
    volts[i] =
      code <= bottom
        ? -Infinity
        : code >= top
          ? Infinity
          : (code - zeroCode) * voltsPerCode + zeroV;
  }
  return volts;
}

/** Unsigned, from little-endian bytes. */
export function wordsOf(bytes: Buffer): Uint16Array {
  const words = new Uint16Array(bytes.length / 2);
  for (let i = 0; i < words.length; i++) words[i] = bytes[2 * i] + 256 * bytes[2 * i + 1];
  return words;
}
