import { checkValue } from '../../src/formats/schema-check.js';
import { gainWarningsFor } from '../common/gain-warning.js';
import type { BenchDescription, Instrument } from '../instrument.js';
import { tcpTransport } from '../transports/tcp.js';
import { RedPitaya } from './instrument.js';
import { optionsSchema } from './options.js';

export { optionsSchema };

const SCPI_PORT = 5000;

export default async function open(
  given: Record<string, unknown>,
  bench?: BenchDescription,
): Promise<Instrument> {
  const options = checkValue(given, optionsSchema, 'rig.instrument.options');
  const { host, port = SCPI_PORT, timeoutS } = options;
  const board = await RedPitaya.open(tcpTransport(host, port, timeoutS), options);
  board.warnings.push(...gainWarningsFor('a Red Pitaya', bench));
  return board;
}
