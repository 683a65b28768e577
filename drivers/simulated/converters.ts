import type { Random } from '../../src/signal/random.js';
import { clamp } from '../../src/signal/samples.js';
import type { BenchSettings } from './options.js';

export function quantised(volts: number, rangeV: number, bits: number): number {
  const stepV = (2 * rangeV) / 2 ** bits;
  return clamp(Math.round(volts / stepV) * stepV, -rangeV, rangeV - stepV);
}

/** What an input on `rangeV` reads. Its offset differs from input to input and from range to range. */
export function digitised(
  volts: Float64Array,
  input: number,
  rangeV: number,
  settings: BenchSettings['converters'],
  random: Random,
): Float64Array {
  const offsetV =
    1e-6 * settings.offsetPpm * rangeV * Math.cos(1 + 2 * input + settings.rangesV.indexOf(rangeV));
  const gain =
    1 +
    (settings.rangeErrorPercent / 100) * Math.sin(3 * input + 2 * settings.rangesV.indexOf(rangeV));
  const noiseV = Math.hypot(1e-6 * settings.noisePpm * rangeV, settings.noiseFloorV);
  const read = new Float64Array(volts.length);
  for (let i = 0; i < read.length; i++) {
    read[i] = quantised(
      gain * volts[i] + offsetV + noiseV * random.normal(),
      rangeV,
      settings.inputBits,
    );
  }
  return read;
}
