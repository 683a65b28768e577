import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkConformance } from '../../drivers/conformance/index.js';
import type { Instrument } from '../../drivers/instrument.js';
import openDaq from '../../drivers/ni-daqmx/index.js';
import openRedPitaya from '../../drivers/red-pitaya/index.js';
import { loadDriver } from '../../drivers/registry.js';
import openBench from '../../drivers/scpi-bench/index.js';
import openSimulated from '../../drivers/simulated/index.js';
import { scratchFolder } from '../support/cli.js';
import { projectPath } from '../support/needs.js';
import { benchPair, redPitaya, RING_BENCH } from './support/benches.js';
import { daqBoard } from './support/daq-board.js';

async function failuresOf(...args: Parameters<typeof checkConformance>) {
  const results = await checkConformance(...args);
  expect(results).toHaveLength(8);
  return results.flatMap(({ failure }) => failure ?? []);
}

const simulated = () => openSimulated({}, RING_BENCH);

test('simulated conforms', async () => {
  expect(await failuresOf(simulated, { input: 1 })).toEqual([]);
});

test('ni-daqmx conforms', async (context) => {
  const board = await daqBoard(context);
  expect(await failuresOf(() => openDaq(board.options))).toEqual([]);
});

test('red-pitaya conforms', async () => {
  const { options } = await redPitaya();
  expect(await failuresOf(() => openRedPitaya(options))).toEqual([]);
});

test.for([
  ['keysight-33500b', 'keysight-infiniivision'],
  ['keysight-33500b', 'rigol-dho'],
  ['rigol-dg1000z', 'rigol-ds1000z'],
  ['rigol-dg1000z', 'siglent-sds'],
] as const)('scpi-bench conforms with %s and %s', async ([generator, scope]) => {
  const { options } = await benchPair(generator, scope);
  expect(await failuresOf(() => openBench(options), { amplitudeV: 5 })).toEqual([]);
});

test("the manual's example driver conforms", async () => {
  const manual = readFileSync(projectPath('docs/instruments.md'), 'utf8');
  const folder = scratchFolder();
  writeFileSync(join(folder, 'wire.mjs'), /\/\/ wire\.mjs[^`]+/.exec(manual)?.[0] ?? '');
  const { default: open } = await loadDriver('wire.mjs', folder);
  expect(await failuresOf(() => open({}, RING_BENCH))).toEqual([]);
});

const FLAWS: [string, RegExp, (sound: Instrument) => Partial<Instrument>][] = [
  ['ignores stop', /plays on after stop/, () => ({ stop: async () => undefined })],
  [
    'starts a record anywhere',
    /phase moves/,
    (sound) => {
      let shift = 0;
      return {
        async acquire(periods) {
          shift += 3;
          const inputs = await sound.acquire(periods + 1);
          return inputs.map((volts) => volts.slice(shift, shift + 256 * periods));
        },
      };
    },
  ],
  [
    'returns a stale record',
    /older waveform/,
    (sound) => {
      let stale: Float64Array[] | undefined;
      return {
        async play(period) {
          if (stale === undefined && (await sound.acquire(1))[1].some((volts) => volts > 0.1)) {
            stale = await sound.acquire(1);
          }
          await sound.play(period);
        },
        acquire: async (periods) => (periods === 1 && stale ? stale : sound.acquire(periods)),
      };
    },
  ],
  [
    'swallows a bad waveform',
    /play takes a waveform/,
    (sound) => ({ play: (p) => sound.play(p).catch(() => undefined) }),
  ],
  ['keeps a stale range', /does not follow setInputRange/, () => ({ inputRangeVolts: [10, 10] })],
  ['hangs', /no end after/, () => ({ setInputRange: () => new Promise(() => undefined) })],
];

test.for(FLAWS)('the suite catches a driver that %s', async ([, failure, flaw]) => {
  const open = async () => {
    const sound = await simulated();
    const flawed = flaw(sound);
    return new Proxy(sound, {
      get(target, key: keyof Instrument) {
        const member = flawed[key] ?? target[key];
        return typeof member === 'function' ? member.bind(target) : member;
      },
    });
  };
  expect((await failuresOf(open, { input: 1, timeoutS: 1 })).join('\n')).toMatch(failure);
});
