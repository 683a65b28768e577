import type { Draft } from '../../../server/messages.js';
import { isRecord } from '../../../src/formats/is-record.js';
import { numberAt, valueAt } from '../forms/paths.js';

export interface Channel {
  key: string;
  /** The output or input. */
  port?: number;
  shuntOhm?: number;
  gain?: number;
}

/** A draft's channels as a circuit: each drive with its shunt, then the sensing coils. */
export function circuitOf(test: Draft): { drives: [Channel, Channel][]; coils: Channel[] } {
  const all = valueAt(test, ['rig', 'channels']);
  const keys = Object.keys(isRecord(all) ? all : {});
  const channelOf = (key: string): Channel => ({
    key,
    port: numberAt(all, [key, 'output']) ?? numberAt(all, [key, 'input']),
    shuntOhm: numberAt(all, [key, 'shuntOhm']),
    gain: numberAt(all, [key, 'gain']),
  });
  return {
    drives: keys
      .filter((key) => key.startsWith('drive'))
      .map((key) => [channelOf(key), channelOf(key.replace('drive', 'current'))]),
    coils: keys.filter((key) => !/^(drive|current)/.test(key)).map(channelOf),
  };
}
