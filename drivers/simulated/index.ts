import { checkValue } from '../../src/formats/schema-check.js';
import type { BenchDescription, Instrument } from '../instrument.js';
import { SimulatedInstrument } from './instrument.js';
import { optionsSchema } from './options.js';

export { resolveOptions } from './material-option.js';
export { optionsSchema };

export default function open(
  options: Record<string, unknown>,
  bench: BenchDescription,
): Promise<Instrument> {
  return Promise.resolve(
    new SimulatedInstrument(checkValue(options, optionsSchema, 'rig.instrument.options'), bench),
  );
}
