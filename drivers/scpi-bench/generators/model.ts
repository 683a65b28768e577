import type { Timing } from '../../instrument.js';
import type { Scpi } from '../../transports/scpi.js';

/** What differs between families of generator. Channel 1 drives the amplifier. */
export interface GeneratorModel {
  name: string;
  /** Matches the maker and model in the reply to *IDN?. */
  identity: RegExp;
  usualPort: number;
  smallestVpp: number;
  maxSampleRateHz: number;
  /** Switch on the sync output, and whatever else is set once. The output is off. */
  setUp(scpi: Scpi): Promise<void>;
  /**
   * Load and select one period, within -1 to 1. `slot` counts the uploads since the output was
   * last off, so at 0 memory may be cleared.
   */
  upload(scpi: Scpi, shape: Float64Array, timing: Timing, slot: number): Promise<void>;
}

export function littleEndianWords(values: Float64Array): Buffer {
  const bytes = Buffer.alloc(2 * values.length);
  values.forEach((value, index) => bytes.writeInt16LE(Math.round(value), 2 * index));
  return bytes;
}
