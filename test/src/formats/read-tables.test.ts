import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { fluxWaveformOf } from '../../../src/formats/meaning/waveform.js';
import { readNpy, writeNpy } from '../../../src/formats/npy.js';
import { startReading } from '../../../src/formats/options.js';
import { readTables } from '../../../src/formats/read-tables.js';
import { projectPath } from '../../support/needs.js';
import { CORE, SHUNT_OHM } from './support/bench-signals.js';
import { analyzed, lines, tablesIn, workbook } from './support/files.js';
import { FLAG, packed, segment } from './support/tdms-writer.js';

const file = (path: string) => readFileSync(projectPath(path));
const made = (name: string) => file(`test/data/reading/${name}`);
const wave = (turns: number) =>
  Array.from({ length: 100 }, (_, i) => Math.sin(2 * Math.PI * (i / 40 + turns)));

const SAMPLES: Record<string, Uint8Array> = {
  npy: made('fields.npy'),
  npz: made('arrays.npz'),
  mat: made('vectors.mat'),
  'compressed mat': made('structure.mat'),
  xlsx: made('merged-header.xlsx'),
  tdms: Buffer.concat([
    segment(
      FLAG.metadata | FLAG.newList | FLAG.raw,
      ['a', 'b'].map((name) => ({
        path: `/'g'/'${name}'`,
        index: [9, 100],
        properties: { wf_increment: 5e-4, unit_string: 'V' },
      })),
      packed('Float32', [...wave(0), ...wave(0.2)]),
    ),
    segment(FLAG.raw, [], packed('Float32', [...wave(2.5), ...wave(2.7)])),
  ]),
  'a wide table': file('examples/data/m250-35a/catalogue.csv'),
  'a recording': Buffer.from(
    `t,CH1,CH2\nms,V,V\n${lines(100, (i) => `${i / 2},${wave(0)[i].toFixed(3)},${wave(0.2)[i].toFixed(3)}`)}`,
  ),
  'side by side': file('examples/data/recordings/side-by-side.csv').subarray(0, 3000),
  loops: Buffer.from(
    `H [A/m]\tB [T]\n${lines(100, (i) => `${(90 * wave(0.1)[i]).toFixed(1)}\t${wave(0)[i].toFixed(3)}`)}`,
  ),
  blocks: Buffer.from(
    'Density: 7600 kg/m3\nf=50 Hz\nB[T] P[W/kg]\n0,5 0,3\n1 1\n\nf=400 Hz\n"B[T]" "P[W/kg]"\n0,5 4,5\n1 17\n',
  ),
  json: Buffer.from(
    '{"name":"M","mag":{"BH_curve":{"value":[[0,0],[100,1],[900,1.5]]},"LossData":{"value":[[50,60],[1,1],[1,2]]}}}',
  ),
  xml: Buffer.from(
    '<?xml version="1.0"?><TimeSeries><TimeVariation name="B" unit="T">0 1 0 -1</TimeVariation></TimeSeries>',
  ),
};

/** Overwritten, inserted and lost bytes, mostly in the header, and perhaps a cut. */
function damage(bytes: Uint8Array) {
  const place = fc.oneof(fc.nat(Math.min(260, bytes.length - 1)), fc.nat(bytes.length - 1));
  const byte = fc.oneof(
    fc.nat(255),
    fc.constantFrom(0, 255, 127, ...Buffer.from('\n,;"-e9. \t#[')),
  );
  const edits = fc.array(
    fc.tuple(place, fc.constantFrom(1, 1, 1, 0, 7), fc.array(byte, { minLength: 1, maxLength: 1 })),
    { maxLength: 6 },
  );
  return fc.tuple(edits, fc.option(place, { freq: 2 })).map(([changes, cut]) => {
    const copy = [...bytes];
    for (const [at, removed, added] of changes) copy.splice(at, removed, ...added);
    return Uint8Array.from(copy.slice(0, cut ?? undefined));
  });
}

function expectRefusal(error: unknown) {
  if (!(error instanceof InputError)) throw error;
  expect(error.message).toMatch(/^data\.csv/);
}

describe('damaged input gives finite numbers or one clear message', () => {
  test.each(Object.entries(SAMPLES))('%s', async (_, bytes) => {
    await fc.assert(
      fc.asyncProperty(damage(bytes), async (broken) => {
        const found = await analyzed(broken, { geometry: CORE, shuntOhm: SHUNT_OHM }).catch(
          expectRefusal,
        );
        const numbers = (found?.points ?? [])
          .flatMap(Object.values)
          .filter((value) => typeof value === 'number');
        expect(numbers.filter((value) => !Number.isFinite(value))).toEqual([]);
        await tablesIn(broken, { frequencyHz: 50 })
          .then(({ tables, reading }) => fluxWaveformOf(tables, reading))
          .catch(expectRefusal);
      }),
      { numRuns: Number(process.env.RUNS ?? 60) },
    );
  });
});

test.each(['npy', 'npz', 'xlsx', 'compressed mat'])(
  'a cut %s file is refused wherever the cut falls',
  async (name) => {
    const bytes = SAMPLES[name];
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 130, max: bytes.length - 1 }), async (cut) => {
        await expect(tablesIn(bytes.subarray(0, cut))).rejects.toThrow(/damaged or cut short/);
      }),
    );
  },
);

test.each(['npz', 'compressed mat'])(
  'a flipped bit in a %s file never changes a number',
  async (name) => {
    const valuesIn = async (bytes: Uint8Array) =>
      (await tablesIn(bytes)).tables[0].columns.map(({ values }) => values);
    const original = await valuesIn(SAMPLES[name]);
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 300, max: 1200 }), fc.nat(7), async (at, bit) => {
        const flipped = Uint8Array.from(SAMPLES[name], (byte, i) =>
          i === at ? byte ^ (1 << bit) : byte,
        );
        expect((await valuesIn(flipped).catch(expectRefusal)) ?? original).toEqual(original);
      }),
    );
  },
);

test('what is written as .npy is read back exactly', () => {
  fc.assert(
    fc.property(fc.nat(4), fc.float64Array({ maxLength: 20 }), (count, row) => {
      const rows = Array.from({ length: count + 1 }, (_, index) =>
        row.map((value) => value * index),
      );
      const { shape, values } = readNpy(writeNpy(rows), 'a.npy');
      expect(shape).toEqual([count + 1, row.length]);
      expect([...values]).toEqual(rows.flatMap((numbers) => [...numbers]));
    }),
  );
});

test('a file that arrives in pieces reads as it does whole', async () => {
  const bytes = Buffer.from(`t [µs];U [V]\r\n${lines(60_000, (i) => `${i},5;${-i},25\r`)}`);
  const pieces = Array.from({ length: Math.ceil(bytes.length / 4099) }, (_, i) =>
    bytes.subarray(4099 * i, 4099 * (i + 1)),
  );
  const [{ columns, rowCount }] = (
    await readTables({ sizeBytes: bytes.length, pieces }, startReading('a', {}))
  ).tables;
  expect(rowCount).toBe(60_000);
  expect(columns[0].values.every((value, i) => value === i + 0.5)).toBe(true);
  expect(columns[1].values.every((value, i) => i === 0 || value === -i - 0.25)).toBe(true);
});

test('a long file whose rows are mostly empty cells', async () => {
  const { tables } = await tablesIn(
    `Record Length,5e4${lines(50_000, (i) => `${i ? ',' : ''},,${i}.5,0.125,`)}`,
  );
  expect(tables[0].rowCount).toBe(50_000);
});

describe('limits', () => {
  test('a file past its size is refused from its first piece', async () => {
    function* pieces() {
      yield Buffer.from('1,2\n');
      throw new Error('read on');
    }
    await expect(
      readTables({ sizeBytes: 3e9, pieces: pieces() }, startReading('big.csv', {})),
    ).rejects.toThrow(/3000 MB, past the limit of 2000 MB/);
  });

  const declaring = (sizeBytes: number) => {
    const bytes = Buffer.from(workbook({ A: [[1, 2]] }));
    bytes.writeUInt32LE(sizeBytes, bytes.lastIndexOf('PK\x01\x02') + 24);
    return bytes;
  };
  test.each([
    [
      'a workbook that unpacks too far',
      declaring(3e9),
      /unpacks to 3000 MB, past the limit of 250 MB/,
    ],
    ['a workbook that understates its size', declaring(10), /does not match its size/],
    [
      'a workbook with one cell far out',
      workbook({ A: '<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>' }),
      /limit of 20,000,000 cells/,
    ],
    ['an endless line', '1,'.repeat(3e6), /characters in a line/],
    ['too many columns', `${'1,'.repeat(20_000)}\n`, /limit of 16,384 columns/],
    [
      'an array larger than its file',
      Buffer.from(
        Buffer.from(writeNpy([new Float64Array(2)]))
          .toString('latin1')
          .replace('(1, 2), }         ', '(1, 9999999999), }'),
        'latin1',
      ),
      /cut short/,
    ],
  ])('%s', (_, content, message) => expect(tablesIn(content)).rejects.toThrow(message));
});

test.each([
  ['', /is empty/],
  ['time,volts\n', /no rows of numbers/],
  ['\xd0\xcf\x11\xe0\xa1\xb1', /old \.xls/],
  ['MATLAB 7.3 MAT-file'.padEnd(512), /-v7/],
  ['TDSh', /index/],
  ['\x89PNG\r\n\x1a\n\0\0\0\rIHDR', /binary format/],
  ['{"mag": ', /not valid JSON/],
])('names what it cannot read: %j', (content, message) =>
  expect(tablesIn(Buffer.from(content, 'latin1'))).rejects.toThrow(message),
);
