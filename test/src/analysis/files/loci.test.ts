import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyzeFiles } from '../../../../protocols/inputs/analyze-files.js';
import { readMaterialData } from '../../../../protocols/inputs/material-data.js';
import { MU0_H_PER_M } from '../../../../src/constants.js';
import { Random } from '../../../../src/signal/random.js';
import { fluxbench, scratchFolder } from '../../../support/cli.js';
import { expectWithinPercent } from '../../../support/close.js';
import { between } from '../../../support/loci.js';
import { needShared, projectPath } from '../../../support/needs.js';
import { analyzed, lines, saved } from '../../formats/support/files.js';

const [FREQUENCY_HZ, B_T, H_A_PER_M, LAG_DEG] = [49.87, 1.2, 500, 3];
const OMEGA = 2 * Math.PI * FREQUENCY_HZ;
const rad = (deg: number) => (deg * Math.PI) / 180;
/** Each axis of the ellipse loses ω·B·H·sin θ / 2. */
const trueLossWPerM3 = (ratio: number) =>
  (OMEGA * B_T * H_A_PER_M * Math.sin(rad(LAG_DEG)) * (1 + ratio ** 2)) / 2;
const HEADER = 't [s],Bx [T],By [T],Hx [A/m],Hy [A/m]';

/** An ellipse of B that H leads in time. A negative ratio turns clockwise. Each row is t, Bx, By, Hx, Hy. */
function rowsOf({
  ratio = 1,
  tiltDeg = 0,
  coilsDeg = [0, 0],
  samples = 100,
  periods = 2.6,
  phase = 0.4,
  noise = 0,
}) {
  const random = new Random(3);
  const along = (size: number, angle: number, deg: number) =>
    size *
    (Math.cos(angle) * Math.cos(rad(deg - tiltDeg)) +
      ratio * Math.sin(angle) * Math.sin(rad(deg - tiltDeg)) +
      noise * random.normal());
  return Array.from({ length: Math.round(samples * periods) }, (_, i) => {
    const angle = (2 * Math.PI * i) / samples + phase;
    return [
      i / samples / FREQUENCY_HZ,
      ...[0, 90].map((deg) => along(B_T, angle, deg)),
      ...[0, 90].map((deg, axis) => along(H_A_PER_M, angle + rad(LAG_DEG), deg + coilsDeg[axis])),
    ];
  });
}
const csv = (rows: number[][], header = HEADER) =>
  `${header}\n${lines(rows.length, (i) => rows[i].join())}`;
const untimed = (rows: number[][]) =>
  csv(
    rows.map((row) => row.slice(1)),
    HEADER.slice(6),
  );
const DENSITY = { densityKgPerM3: 7650 };

test('any ellipse gives its loss, frequency, ratio, angle and sense, through noise', async () => {
  const ratios = fc.constantFrom(0, 0.2, -0.5, 0.9);
  await fc.assert(
    fc.asyncProperty(
      ratios,
      between(2, 178),
      between(2.2, 5),
      between(0, 6),
      async (ratio, tiltDeg, periods, phase) => {
        const rows = rowsOf({ ratio, tiltDeg, periods, phase, samples: 233.3, noise: 5e-4 });
        const [point] = (await analyzed(csv(rows))).points;
        expectWithinPercent(point.lossWPerM3, trueLossWPerM3(ratio), 0.5);
        expectWithinPercent(point.frequencyHz, FREQUENCY_HZ, 0.01);
        expect(point).toMatchObject({
          bPeakT: expect.closeTo(B_T, 2),
          axisRatio: expect.closeTo(Math.abs(ratio), 3),
          angleDeg: expect.closeTo(tiltDeg, 0),
          sense: ratio === 0 ? undefined : ratio > 0 ? 'counter-clockwise' : 'clockwise',
        });
      },
    ),
    { numRuns: 25 },
  );
});

test('alternating flux at an angle has a loop along it', async () => {
  const [point] = (await analyzed(csv(rowsOf({ ratio: 0, tiltDeg: 30 })))).points;
  expectWithinPercent(point.coercivityAPerM, H_A_PER_M * Math.sin(rad(LAG_DEG)), 0.1);
  expect(point).toMatchObject({ axisRatio: 0, warnings: [] });
});

test('three axes give the sum of their loss integrals', async () => {
  const rows = rowsOf({}).map(([t, bx, by, hx, hy]) => [
    t,
    bx,
    0.6 * by,
    0.8 * by,
    hx,
    0.6 * hy,
    0.8 * hy,
  ]);
  const header = 't [s],Bx [T],By [T],Bz [T],Hx [A/m],Hy [A/m],Hz [A/m]';
  const [point] = (await analyzed(csv(rows, header), DENSITY)).points;
  expectWithinPercent(point.lossWPerM3, trueLossWPerM3(1), 0.01);
  [0.5, 0.18, 0.32].forEach((share, axis) =>
    expectWithinPercent(point.lossByAxisWPerKg?.[axis], (share * trueLossWPerM3(1)) / 7650, 0.01),
  );
});

test('a figure of eight has the period of its slower axis', async () => {
  const rows = rowsOf({ periods: 3.3 }).map(([t]) => {
    const at = (order: number, lead: number) => Math.sin(order * OMEGA * t + lead);
    return [t, at(2, 0), 0.5 * at(1, 0), 100 * at(2, 0.1), 50 * at(1, 0.1)];
  });
  const [point] = (await analyzed(csv(rows))).points;
  expectWithinPercent(point.frequencyHz, FREQUENCY_HZ, 0.01);
  expectWithinPercent(point.lossWPerM3, (OMEGA * (200 + 25) * Math.sin(0.1)) / 2, 0.05);
  expect(point.shape).toBe('locus');
});

test.each([1, 1.05, 3])(
  'rows with no time, %s turns, give the closed trapezoid sum',
  async (periods) => {
    const [point] = (await analyzed(untimed(rowsOf({ samples: 20, periods })))).points;
    const polygon = 20 * Math.sin((2 * Math.PI) / 20) * B_T * H_A_PER_M * Math.sin(rad(LAG_DEG));
    expectWithinPercent(point.energyJPerM3, polygon, 1e-3);
    expect(point.lossWPerM3).toBeUndefined();
  },
);

test('coils 1.5° off under a lag of 3° give 0.5 and 1.5 times the loss, and both senses the whole', async () => {
  const [left, right] = [1, -1].map((ratio) =>
    csv(rowsOf({ ratio, coilsDeg: [1.5, 1.5], phase: ratio, samples: 100 + 9 * ratio })),
  );
  const paths = saved({ 'a.csv': right, 'other.csv': csv(rowsOf({ ratio: 0.5 })), 'b.csv': left });
  const results = (await analyzeFiles(paths, DENSITY)).flatMap((found) => found.results);
  const [{ point, loci }, alone] = results;
  const lossWPerKg = trueLossWPerM3(1) / 7650;
  expect(results).toHaveLength(2);
  expectWithinPercent(point.lossCounterClockwiseWPerKg, 0.5 * lossWPerKg, 0.1);
  expectWithinPercent(point.lossClockwiseWPerKg, 1.5 * lossWPerKg, 0.1);
  expectWithinPercent(point.lossWPerKg, lossWPerKg, 0.05);
  expectWithinPercent(point.lagDeg, LAG_DEG, 0.05);
  // 2·tan 1.5°/tan 3°.
  expect(point.warnings).toEqual([expect.stringMatching(/differ by 99.9 %.*misaligned/)]);
  expect(loci?.clockwise?.bT[0]).toHaveLength(91);
  // 2R/(1 + R²) of tan 1°/tan 3°.
  expect(alone.point.warnings).toEqual([expect.stringMatching(/counter-clockwise only.* by 27 %/)]);
  expect((await readMaterialData(paths, DENSITY)).rotatingLosses).toEqual([
    expect.objectContaining({ axisRatio: expect.closeTo(1), lossWPerKg: point.lossWPerKg }),
    expect.objectContaining({ axisRatio: expect.closeTo(0.5) }),
  ]);
});

test('a loss that misalignment makes negative is shown, and kept out of a fit', async () => {
  const paths = saved({ 'a.csv': csv(rowsOf({ coilsDeg: [4, 4] })) });
  const [{ point }] = (await analyzeFiles(paths))[0].results;
  expect(point.lossWPerM3).toBeLessThan(0);
  expect(point.warnings.join()).toMatch(/negative.*misaligned/);
  expect((await readMaterialData(paths)).rotatingLosses).toEqual([]);
});

test("the volts of a tester's coils, with their gains and angles", async () => {
  const [perT, perAPerM] = [15 * 0.35e-3 * 20e-3 * 20, MU0_H_PER_M * 0.02 * 500];
  // A derivative is the same ellipse a quarter period on.
  const rows = rowsOf({ coilsDeg: [2, -1.5], ratio: 0.7, tiltDeg: 20 }).map(([t, ...fields]) => [
    t,
    ...fields.map((value, i) => 0.01 + OMEGA * value * [perT, -perT, perAPerM, perAPerM][i]),
  ]);
  const [path] = saved({ 'scope.csv': csv(rows, 'time [s],CH1,CH2,CH3,CH4') });
  const named = [
    path,
    '--b-column',
    'CH1,CH2',
    '--h-column',
    'CH3,CH4',
    '--specimen',
    projectPath('examples/rotational.yaml'),
  ];
  const coils = [
    '--h-coil-area-turns-m2',
    '0.02',
    '--h-coil-gain',
    '500',
    '--h-coil-angles-deg',
    '2,-1.5',
  ];
  const [point] = (
    await fluxbench('analyze', ...named, ...coils, '--b-coil-gain', '20,-20', '--json')
  ).json().points;
  expectWithinPercent(point.lossWPerKg, trueLossWPerM3(0.7) / 7600, 0.02);
  expectWithinPercent(point.bPeakT, B_T, 0.05);
  expect((await fluxbench('analyze', ...named)).stderr).toMatch(/without .*--h-coil-area-turns-m2/);
  const reversed = await fluxbench('analyze', ...named, ...coils, '--b-coil-gain', '20');
  expect(reversed.stderr).toMatch(/"CH2" and "CH4".*reversed polarity/);
  const amplified = await fluxbench('analyze', ...named, ...coils, '--b-coil-gain', '1,-1');
  expect(amplified.stderr).toMatch(/B reaches 24 T.*--b-coil-gain/);
});

test.each([
  ['half a turn', untimed(rowsOf({ periods: 0.5 })), /does not close/],
  ['half a period', csv(rowsOf({ periods: 0.5 })), /too short/],
  ['H on other axes', csv(rowsOf({}), HEADER.replace('Hy', 'Hz')), /not on the axes/],
])('%s is refused', (_, text, message) => expect(analyzed(text)).rejects.toThrow(message));

test('H on one axis alone gives no loss, and says so', async () => {
  const { points, warnings } = await analyzed(
    csv(rowsOf({}), HEADER.replace('Hy', 'U')).replace('U [A/m]', 'U'),
  );
  expect(points[0].lossWPerM3).toBeUndefined();
  expect(warnings).toMatch(/not given on every axis/);
});

test('the examples give their loss, and the written loci and points read back', async () => {
  const files = ['clockwise', 'counter-clockwise'].map((name) =>
    projectPath(`examples/data/rotating/${name}.csv`),
  );
  const [other] = saved({ 'b.csv': csv(rowsOf({ ratio: 0.5, tiltDeg: 40 })) });
  const [loops, out] = ['loci.csv', 'points.csv'].map((name) => join(scratchFolder(), name));
  await fluxbench(
    'analyze',
    ...files,
    other,
    '--density-kg-per-m3',
    '7650',
    '--loops',
    loops,
    '--out',
    out,
  );
  expect(readFileSync(loops, 'utf8')).toMatch(
    /^loop,f \[Hz\],Hx \[A\/m\],Hy \[A\/m\],Bx \[T\],By \[T\]\n/,
  );
  for (const path of [loops, out]) {
    const { rotatingLosses = [] } = await readMaterialData([path], DENSITY);
    expect(rotatingLosses.map(({ axisRatio }) => axisRatio)).toEqual([
      expect.closeTo(1),
      expect.closeTo(0.5),
    ]);
    expectWithinPercent(rotatingLosses[0].lossWPerKg, 1.286, 0.1);
  }
});

test('the TEAM 32 loci, which have no H', async (context) => {
  const path = needShared(context, 'data/team32-rotating-flux/TEAM_Problem_32_case_3_flux.xml');
  const [{ results }] = await analyzeFiles([path]);
  expect(results.map(({ point }) => point)).toEqual(
    Object.entries({ c1c2: 0.884, c3c4: 1.115 }).map(([label, peakT]) =>
      expect.objectContaining({
        label,
        sense: 'clockwise',
        bPeakT: expect.closeTo(peakT, 3),
        energyJPerM3: undefined,
      }),
    ),
  );
});
