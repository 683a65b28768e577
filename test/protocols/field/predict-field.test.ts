import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  type FieldPredictionOptions,
  predictField,
} from '../../../protocols/field/predict-field.js';
import { InputError, MeasurementError } from '../../../src/errors.js';
import { saved } from '../../src/formats/support/files.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { DEMO } from '../../support/demo-steel.js';
import { projectPath } from '../../support/needs.js';
import { ellipticalLoss, rotatingCard } from '../../support/rotating-steel.js';

const card = await rotatingCard();
const STEPS = 24;
const [peakOf, ratioOf, volumeOf] = [
  (e: number) => 0.5 + 0.2 * (e % 6),
  (e: number) => (e % 5) / 4,
  (e: number) => 1e-6 * (1 + (e % 3)),
];
/** Element e runs on an ellipse with a tilt and a phase of its own. */
function fluxAt(e: number, step: number, axis: number, steps = STEPS): number {
  const angle = (2 * Math.PI * step) / steps + e;
  const tilt = 0.7 * e - (axis * Math.PI) / 2;
  return (
    peakOf(e) * (Math.cos(angle) * Math.cos(tilt) - ratioOf(e) * Math.sin(angle) * Math.sin(tilt))
  );
}
const range = (count: number) => Array.from({ length: count }, (_, i) => i);
const wattsOf = (elements: number[]) =>
  elements.reduce(
    (sum, e) => sum + volumeOf(e) * DEMO.densityKgPerM3 * ellipticalLoss(50, peakOf(e), ratioOf(e)),
    0,
  );

function npy(shape: number[], valueAt: (...at: number[]) => number, type = '<f8', fortran = false) {
  const header = `{'descr': '${type}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')},)}`;
  const [count, size] = [shape.reduce((a, b) => a * b), Number(type[2])];
  const bytes = Buffer.alloc(128 + count * size);
  bytes.write(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(0x75)}\n`, 'latin1');
  const view = new DataView(bytes.buffer, bytes.byteOffset + 128);
  const fastestFirst = fortran ? [...shape.keys()] : [...shape.keys()].reverse();
  const at = shape.map(() => 0);
  for (let i = 0; i < count; i++) {
    view[size === 8 ? 'setFloat64' : 'setFloat32'](i * size, valueAt(...at), type[0] === '<');
    for (const d of fastestFirst) if ((at[d] = (at[d] + 1) % shape[d]) > 0) break;
  }
  return bytes;
}

const volumesNpy = (count: number) => npy([count, 2], (e, i) => (i ? 2 - (e % 2) : volumeOf(e)));
const longTable = (count: number, steps = STEPS) =>
  `element,region,volume [cm3],t [ms],Bx [T],By [T]\n${range(count)
    .flatMap((e) =>
      range(steps).map((step) => {
        const flux = [0, 1].map((axis) => fluxAt(e, step, axis).toFixed(7));
        return `${e + 1},${e % 2 ? 'yoke' : 'tooth'},${1 + (e % 3)},${((20 * step) / STEPS).toFixed(5)},${flux.join()}\n`;
      }),
    )
    .join('')}`;

function predicted(
  field: string | Uint8Array,
  listed?: string | Uint8Array,
  options: FieldPredictionOptions = {},
) {
  const [path, volumes] = saved({ field, volumes: listed ?? '' });
  const stated = listed === undefined ? {} : { volumes, frequencyHz: 50 };
  return predictField(card, path, { ...stated, ...options });
}

describe('a NumPy array', () => {
  const count = 30;
  const tilted = (e: number, step: number, axis: number) =>
    fluxAt(e, step, Math.min(axis, 1)) * [1, 0.6, 0.8][axis];
  test.each<[string, Uint8Array, FieldPredictionOptions?]>([
    ['in C order', npy([count, STEPS, 2], fluxAt)],
    ['in Fortran order', npy([count, STEPS, 2], fluxAt, '<f8', true)],
    ['of float32', npy([count, STEPS, 2], fluxAt, '<f4')],
    ['big-endian', npy([count, STEPS, 2], fluxAt, '>f8')],
    ['with the axes before the steps', npy([count, 2, STEPS], (e, a, s) => fluxAt(e, s, a))],
    ['on three axes', npy([count, STEPS, 3], tilted)],
    ['with both ends of the period', npy([count, STEPS + 1, 2], fluxAt)],
    ['in 32 steps', npy([count, 32, 2], (e, s, a) => fluxAt(e, s, a, 32))],
    ['in mT', npy([count, STEPS, 2], (e, s, a) => 1e3 * fluxAt(e, s, a)), { units: { b: 'mT' } }],
    [
      'after a start-up',
      npy([count, STEPS + 10, 2], (e, s, a) => Math.min(1, s / 10) * fluxAt(e, s, a)),
      { stepsPerPeriod: STEPS },
    ],
  ])('%s', async (_, field, options) => {
    const { total, regions } = await predicted(field, volumesNpy(count), options);
    expectWithinPercent(total.lossW, wattsOf(range(count)), 0.005);
    expect(regions.map(({ region }) => region)).toEqual(['1', '2']);
    expectWithinPercent(regions[0].lossW, wattsOf(range(count).filter((e) => e % 2)), 0.005);
    expect(total.warnings.join()).not.toMatch(/come back|fundamental|coarse/);
  });

  test('of several batches, with more regions than have a census', async () => {
    const many = 6000;
    const list = `region;volume [mm3]\n${range(many)
      .map((e) => `r${e % 250};${1000 * (1 + (e % 3))}\n`)
      .join('')}`;
    const { total, regions } = await predicted(npy([many, STEPS, 2], fluxAt), list);
    expect([total.elements, regions.length]).toEqual([many, 250]);
    expectWithinPercent(total.lossW, wattsOf(range(many)), 0.005);
    expectWithinPercent(regions[249].lossW, wattsOf(range(24).map((i) => 249 + 250 * i)), 0.005);
  });
});

describe('a table', () => {
  const wide = `Bx 0 [T],By 0 [T],${range(STEPS - 1)
    .map((s) => `Bx ${s + 1} [T],By ${s + 1} [T]`)
    .join()},volume [m3]\n${range(6)
    .map(
      (e) =>
        `${range(2 * STEPS)
          .map((i) => fluxAt(e, i >> 1, i & 1))
          .join()},${volumeOf(e)}\n`,
    )
    .join('')}`;
  const german = longTable(6).replaceAll(',', ';').replaceAll('.', ',').replaceAll('\n', '\r\n');
  test.each<[string, string | Uint8Array, FieldPredictionOptions?]>([
    ['with a row for each step', longTable(6)],
    ['with two periods', longTable(6, 2 * STEPS), { frequencyHz: 50 }],
    ['with a row for each element', wide, { frequencyHz: 50 }],
    [
      'in UTF-16 with a title and decimal commas',
      Buffer.from(`\uFEFFStator\r\n${german}`, 'utf16le'),
    ],
    ['of areas', longTable(6).replace('volume [cm3]', 'area [cm2]'), { stackLengthM: 0.01 }],
  ])('%s', async (_, field, options) => {
    const { total } = await predicted(field, undefined, options);
    expectWithinPercent(total.lossW, wattsOf(range(6)), 0.005);
    expectWithinPercent(total.frequencyHz, 50, 1e-3);
  });
});

test('the elements add up to the regions, by kind and by harmonic', async () => {
  const out = join(scratchFolder(), 'elements.csv');
  const { total, regions } = await predicted(longTable(6), undefined, { out, regions: ['yoke'] });
  const [names, ...rows] = readFileSync(out, 'utf8')
    .trim()
    .split('\n')
    .map((l) => l.split(','));
  const sumOf = (name: string) =>
    rows.reduce((sum, row) => sum + Number(row[names.indexOf(name)]), 0);
  expect(rows.map(([element]) => element)).toEqual(['2', '4', '6']);
  expect(regions).toHaveLength(1);
  expectWithinPercent(Number(rows[1][names.indexOf('lossW')]), wattsOf([3]), 0.005);
  expectWithinPercent(sumOf('harmonic1W'), wattsOf([1, 3, 5]), 0.005);
  expectWithinPercent(sumOf('hysteresisW') + sumOf('eddyW') + sumOf('excessW'), total.lossW, 1e-3);
  expectWithinPercent(sumOf('circularW'), total.circularW, 1e-3);
});

test('elements match however their numbers are printed, and a region in two spellings is named', async () => {
  const rows = range(6).map(
    (e) => `${(e + 1).toExponential(3)},${e ? 'iron' : 'Iron'},${1 + (e % 3)}`,
  );
  const { total } = await predicted(
    longTable(6),
    `element,region,volume [cm3]\n-,,-\n${rows.join('\n')}`,
  );
  expectWithinPercent(total.lossW, wattsOf(range(6)), 0.005);
  expect(total.warnings.join()).toMatch(/"Iron" and "iron" count as two/);
});

test('a stacking factor raises B in the iron, and lowers its volume', async () => {
  const field = npy([6, STEPS, 2], (e, s, a) => 0.9 * fluxAt(e, s, a));
  const { total } = await predicted(field, volumesNpy(6), { stackingFactor: 0.9 });
  expectWithinPercent(total.lossW, 0.9 * wattsOf(range(6)), 0.005);
});

test.each<[string, (e: number, step: number, axis: number) => number, RegExp]>([
  ['two periods taken for one', (e, s, a) => fluxAt(e, 2 * s, a), /several periods/],
  ['a DC bias', (e, s, a) => 0.3 + fluxAt(e, s, a), /DC bias/],
  [
    'a ripple at the last harmonics',
    (e, s, a) => fluxAt(e, s, a) + fluxAt(e, 11 * s, a) / 9,
    /coarse/,
  ],
])('%s gets a warning', async (_, valueAt, warning) => {
  const { total } = await predicted(npy([6, STEPS, 2], valueAt), volumesNpy(6));
  expect(total.warnings.join()).toMatch(warning);
});

test.each<[string, string | Uint8Array, Uint8Array | undefined, RegExp]>([
  ['half a period', npy([6, STEPS / 2, 2], fluxAt), volumesNpy(6), /does not come back/],
  ['too few volumes', npy([6, STEPS, 2], fluxAt), volumesNpy(5), /5 elements, fewer/],
  ['too many volumes', npy([6, STEPS, 2], fluxAt), volumesNpy(7), /more than the 6/],
  ['volumes in mm³', npy([6, STEPS, 2], fluxAt), npy([6], () => 900), /unit of their size/],
  [
    'a negative volume',
    npy([6, STEPS, 2], fluxAt),
    npy([6], () => -1e-6),
    /element 0 has a volume/,
  ],
  ['B in mT', npy([6, STEPS, 2], (e, s, a) => 1e3 * fluxAt(e, s, a)), volumesNpy(6), /--b-unit/],
  [
    'a NaN',
    npy([6, STEPS, 2], (e, s, a) => (e === 4 ? NaN : fluxAt(e, s, a))),
    volumesNpy(6),
    /element 4 has a B/,
  ],
  ['a cut file', npy([6, STEPS, 2], fluxAt).subarray(0, 900), volumesNpy(6), /does not hold/],
  ['no time', npy([6, STEPS, 2], fluxAt), undefined, /--frequency-hz/],
  ['a lost row', longTable(6).replace(/\n3,.*/, ''), undefined, /element 3 has 23 steps/],
  [
    'a misspelt region',
    longTable(6).replace('2,yoke', '2,Yoke'),
    undefined,
    /line 27: element 2 moves/,
  ],
  [
    'a word for a number',
    longTable(6).replace(/(\n2,yoke),2/, '$1,two'),
    undefined,
    /line 26: "two"/,
  ],
  [
    'areas with no length',
    longTable(6).replace('volume [cm3]', 'area [cm2]'),
    undefined,
    /--stack-length-mm/,
  ],
])('%s is refused, and nothing is written', async (_, field, listed, message) => {
  const out = join(scratchFolder(), 'elements.csv');
  await expect(predicted(field, listed, { out })).rejects.toThrow(message);
  expect(readdirSync(dirname(out))).toEqual([]);
});

test.each([
  ['array', npy([3, STEPS, 2], fluxAt), volumesNpy(3)],
  ['table', Buffer.from(longTable(3)), undefined],
])('a damaged %s gives a loss or a clear error', async (_, whole, listed) => {
  const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(edits, fc.nat(3 * whole.length), async (changes, length) => {
      const bytes = Buffer.from(whole.subarray(0, length));
      changes.forEach(([at, byte], i) => (bytes[i % 2 ? at : at % 128] = byte));
      await predicted(bytes, listed).then(
        ({ total }) => expect(total.lossW).toBeLessThan(Infinity),
        (error: unknown) =>
          expect(
            error instanceof InputError || error instanceof MeasurementError,
            String(error),
          ).toBe(true),
      );
    }),
    { numRuns: 60 },
  );
});

test('the example gives the loss in its SOURCE.md', async () => {
  const example = (name: string) => projectPath(`examples/data/rotating/${name}`);
  const [path, out] = ['card.json', 'elements.csv'].map((name) => join(scratchFolder(), name));
  const fit = await fluxbench('fit', example('losses.csv'), '--model', 'bertotti', '--out', path);
  expect(fit.stdout).toMatch(/Circular flux: the sarker model/);
  const flags = ['--field', example('field.csv'), '--stack-length-mm', '100'];
  const { points, regions } = (await fluxbench('predict', path, ...flags, '--json')).json();
  expectWithinPercent(points[0].lossW, 0.3514, 0.03);
  expect(regions.map(({ region }: { region: string }) => region)).toEqual([
    'tooth',
    'root',
    'yoke',
  ]);
  const printed = await fluxbench('predict', path, ...flags, '--out', out);
  expect(printed.stdout).toMatch(/^Total +6 .* 0\.3514 /m);
  expect(existsSync(out)).toBe(true);
  expect((await fluxbench('predict', path, ...flags, '--out', out)).status).toBe(2);
});
