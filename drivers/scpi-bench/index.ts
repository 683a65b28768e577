import { checkValue } from '../../src/formats/schema-check.js';
import { gainWarningsFor } from '../common/gain-warning.js';
import type { BenchDescription, Instrument } from '../instrument.js';
import { transportFor } from '../transports/connection.js';
import { ScpiBench } from './instrument.js';
import { GENERATORS, OSCILLOSCOPES } from './models.js';
import { optionsSchema } from './options.js';

export { optionsSchema };

export default async function open(
  given: Record<string, unknown>,
  bench?: BenchDescription,
): Promise<Instrument> {
  const options = checkValue(given, optionsSchema, 'rig.instrument.options');
  const { generator, oscilloscope } = options;
  const instrument = await ScpiBench.open(
    {
      generator: transportFor(generator, GENERATORS[generator.model].usualPort),
      oscilloscope: transportFor(oscilloscope, OSCILLOSCOPES[oscilloscope.model].usualPort),
    },
    options,
  );
  instrument.warnings.push(...gainWarningsFor('an oscilloscope', bench));
  return instrument;
}
