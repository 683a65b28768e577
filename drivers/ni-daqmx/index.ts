import { InputError } from '../../src/errors.js';
import { checkValue } from '../../src/formats/schema-check.js';
import type { BenchDescription, Instrument } from '../instrument.js';
import { outputsOf, sensorsOf } from '../rig.js';
import { NiDaq } from './instrument.js';
import { MAX_INPUTS, MAX_OUTPUTS, optionsSchema } from './options.js';

export { optionsSchema };

/** Each input more slows a multiplexed board, so it opens only as many as the rig numbers. */
export default async function open(
  given: Record<string, unknown>,
  bench?: BenchDescription,
): Promise<Instrument> {
  const options = checkValue(given, optionsSchema, 'rig.instrument.options');
  const rig = bench?.rig ?? { channels: {} };
  const outputs = options.outputs ?? 1 + Math.max(0, ...outputsOf(rig));
  const inputs = options.inputs ?? 1 + Math.max(1, ...sensorsOf(rig).map(({ input }) => input));
  if (inputs > MAX_INPUTS || outputs > MAX_OUTPUTS) {
    throw new InputError(
      `The driver ni-daqmx takes inputs 0 to ${MAX_INPUTS - 1} and outputs 0 to ${MAX_OUTPUTS - 1}. Renumber rig.channels.`,
    );
  }
  const outputDevice = options.outputDevice ?? options.device;
  const hasHCoil = sensorsOf(rig).some(({ areaTurnsM2 }) => areaTurnsM2 !== undefined);
  return NiDaq.open({ ...options, outputDevice, outputs, inputs, hasHCoil });
}
