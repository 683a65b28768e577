import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../../src/signal/random.js';
import { expectWithinPercent } from '../../../support/close.js';
import { analyzed, type Cell, workbook } from '../support/files.js';

type Point = [h: number, b: number];

/** An ellipse of `count` corners, whose area is (count/2)·sin(2π/count)·H·B·sin δ. */
function ellipse(size: number, count: number, startTurns = 0.25, lag = 0.4): Point[] {
  return Array.from({ length: count }, (_, i) => {
    const angle = 2 * Math.PI * (startTurns + i / count);
    return [100 * size * Math.sin(angle + lag), size * Math.sin(angle)];
  });
}
const areaOf = (size: number, count: number, lag = 0.4) =>
  (count / 2) * Math.sin((2 * Math.PI) / count) * 100 * size * size * Math.sin(lag);
const csv = (rows: readonly unknown[][], header = 'H [A/m],B [T]') =>
  `${header}\n${rows.map((row) => row.join(',')).join('\n')}\n`;
const energiesIn = async (text: string) =>
  (await analyzed(text)).points.map((point) => point.energyJPerM3);

/** Branches B = tanh((H ∓ 30)/60), which enclose 4·30·1 J/m³ as the tips go to infinity. */
const fields = Array.from({ length: 201 }, (_, i) => 10 * (i - 100));
const [rising, falling] = [30, -30].map((hc) =>
  fields.map((h): Point => [h, Math.tanh((h - hc) / 60)]),
);

test('a loop gives its closed trapezoid sum from any start, either way round, closed or not', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 8, max: 300 }),
      fc.double({ min: 0, max: 1, noNaN: true }),
      fc.boolean(),
      fc.boolean(),
      async (count, start, isBackwards, isClosed) => {
        const loop = ellipse(1, count, start);
        const rows = isClosed ? [...loop, loop[0]] : loop;
        const energies = await energiesIn(csv(isBackwards ? rows.toReversed() : rows));
        expect(energies).toHaveLength(1);
        expectWithinPercent(energies[0], areaOf(1, count), 1e-6);
      },
    ),
  );
});

test('unlabelled loops of several sizes are told apart, in any order and from any start', async () => {
  const sizes = fc.shuffledSubarray([0.1, 0.25, 0.6, 1, 1.5], { minLength: 2 });
  await fc.assert(
    fc.asyncProperty(
      sizes,
      fc.integer({ min: 40, max: 200 }),
      fc.double({ min: 0, max: 1, noNaN: true }),
      fc.boolean(),
      async (chosen, count, start, isClosed) => {
        const loops = chosen.map((size) => ellipse(size, count, start));
        const energies = await energiesIn(
          csv(loops.flatMap((loop) => (isClosed ? [...loop, loop[0]] : loop))),
        );
        expect(energies).toHaveLength(chosen.length);
        chosen.forEach((size, index) =>
          expectWithinPercent(energies[index], areaOf(size, count), 0.1),
        );
      },
    ),
  );
});

const initial = fields.slice(100).map((h): Point => [h, Math.tanh(h / 60) ** 2]);
const loop = [...falling.toReversed(), ...rising];
test.each(
  Object.entries({
    'labelled branches': csv(
      [...rising.map((row) => ['up', ...row]), ...falling.map((row) => ['down', ...row])],
      'branch,H [A/m],B [T]',
    ),
    'unlabelled branches, both in rising order': csv([...rising, ...falling]),
    'branches side by side': csv(
      fields.map((h, i) => [h, rising[i][1], falling[i][1]]),
      'H [A/m],B up [T],B down [T]',
    ),
    'branches in two pairs of columns': csv(
      fields.map((_, i) => [...rising[i], ...falling[200 - i]]),
      'H1 [A/m],B1 [T],H2 [A/m],B2 [T]',
    ),
    'labelled branches and a total': csv(
      [
        ...rising.map((row) => ['up', ...row]),
        ...falling.map((row) => ['down', ...row]),
        ['Total', 0, 9],
      ],
      'branch,H [A/m],B [T]',
    ),
    'a slow sweep against time': csv(
      loop.map(([h, b], i) => [i / 10, h + (i > 400 ? 0.1 : 0), b]),
      't [s],H [A/m],B [T]',
    ),
    'an initial curve first': csv([...initial, ...loop]),
    'a turn and a quarter': csv([...loop, ...loop.slice(0, 110)]),
    'a turn and a quarter from the thin part': csv([...loop.slice(240), ...loop]),
    'other units': csv(
      loop.map(([h, b]) => [(h * 4 * Math.PI) / 1000, b * 10]),
      'H (Oe),B (kG)',
    ),
    'no header': csv(
      loop.map(([h, b]) => [b, h]),
      '',
    ),
    'a row number': csv(
      loop.map((row, i) => [i, ...row]),
      ',H [A/m],B [T]',
    ),
  }),
)('one loop from %s', async (_, text) => {
  const { points } = await analyzed(text);
  expect(points).toHaveLength(1);
  expectWithinPercent(points[0].energyJPerM3, 120, 0.01);
  expectWithinPercent(points[0].coercivityAPerM, 30, 0.01);
});

test('noise does not split or shorten repeated loops', async () => {
  const random = new Random(4);
  const rows = [1, 2, 3]
    .flatMap(() => ellipse(1, 2000, 0.1))
    .map(([h, b]) => [h + 0.5 * random.normal(), b + 0.005 * random.normal()]);
  const energies = await energiesIn(csv(rows));
  expect(energies).toHaveLength(3);
  for (const energy of energies) expectWithinPercent(energy, areaOf(1, 2000), 0.5);
});

test('minor loops stay inside their major loop', async () => {
  const period = Array.from({ length: 600 }, (_, i) => {
    const angle = (2 * Math.PI * i) / 600;
    const [b, rate] = [
      Math.sin(angle) + 0.2 * Math.sin(9 * angle),
      Math.cos(angle) + 1.8 * Math.cos(9 * angle),
    ];
    return [100 * b + 10 * rate, b];
  });
  const energies = await energiesIn(csv([...period, ...period]));
  expect(energies).toHaveLength(2);
  expectWithinPercent(energies[1], 10 * Math.PI * (1 + 1.8 ** 2), 0.2);
});

test('a frequency turns the energy into a loss, and without one there is none', async () => {
  const text = csv(loop);
  expect((await analyzed(text)).points[0].lossWPerM3).toBeUndefined();
  expectWithinPercent(
    (await analyzed(text, { frequencyHz: 50, densityKgPerM3: 7500 })).points[0].lossWPerKg,
    0.8,
    0.01,
  );
});

test('a curve of J in falling order becomes one of B in rising order', async () => {
  const { curves } = await analyzed('H [kA/m],J [T]\n10,1.8\n1,1.5\n0.1,1\n0,0\n');
  expect(curves[0].hAPerM).toEqual([0, 100, 1000, 10_000]);
  expect(curves[0].bT[3]).toBeCloseTo(1.8 + 0.004 * Math.PI, 12);
});

test.each([
  ['one branch', csv(rising), /no partner/],
  ['0.7 of a turn', csv(ellipse(1, 100).slice(0, 70)), /neither a closed loop/],
  [
    'branches of different loops',
    csv(
      [...rising.map((row) => ['up', ...row]), ...falling.map(([h, b]) => ['down', h, b / 2])],
      'branch,H [A/m],B [T]',
    ),
    /make no loop/,
  ],
  ['a reversed sign', csv(loop.map(([h, b]) => [h, -b])), /polarity/],
])('refuses %s', (_, text, message) => expect(analyzed(text)).rejects.toThrow(message));

test("the tester's AC workbook gives a point for each measurement", async () => {
  const samples = (label: string, size: number): Cell[][] =>
    ellipse(size, 400).map(([h, j], i) => [label, i + 1, h, j]);
  const { points, material } = await analyzed(
    workbook({
      Common: [
        ['Name', 'Magnetic length [m]', 'Primary windings', 'Secondary windings'],
        ['Coils', 0.5, 48, 4],
        [],
        ['Name', 'Density [g/dm³]', 'Cross section [mm²]', 'Stacking factor'],
        ['Ring 7', 7600, 1500, 0.96],
      ],
      Results: [
        ['Measurement', 'Signal form', 'Frequency [Hz]', 'Jmax [T]', 'Ps [W/kg]'],
        ['1', 'Sin', 50, 9, 9],
        ['2', 'Sin', 400, 9, 9],
      ],
      DataPoints: [
        ['Measurement', 'No.', 'Field strength [A/m]', 'Polarisation [T]'],
        ...samples('1 T', 1),
        ...samples('0.5 T', 0.5),
      ],
    }),
  );
  expect(material).toMatchObject({ name: 'Ring 7', densityKgPerM3: 7600 });
  expect(points.map((point) => point.frequencyHz)).toEqual([50, 400]);
  expectWithinPercent(points[1].lossWPerKg, (areaOf(0.5, 400) * 400) / 7600, 1e-6);
  expectWithinPercent(points[1].formFactor, Math.PI / (2 * Math.SQRT2), 0.01);
});

test('first-order reversal curves are closed along the major loop, and not joined in pairs', async () => {
  const rows = [-1000, -60, -20].flatMap((from, curve) => {
    const startT = Math.tanh((from + 30) / 60);
    return rising
      .filter(([h]) => h >= from)
      .map(([h, b]) => [
        curve,
        h,
        1 - ((1 - b) * (1 - startT)) / (1 - Math.tanh((from - 30) / 60)),
      ]);
  });
  const { points, curves, notes } = await analyzed(csv(rows, 'curve,H [A/m],B [T]'));
  expect([points.length, curves.length]).toEqual([3, 0]);
  expect(notes).toMatch(/3 reversal curves/);
  expectWithinPercent(points[0].energyJPerM3, 120, 1);
});
