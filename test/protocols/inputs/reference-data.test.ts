import { readFileSync } from 'node:fs';
import { expect, test, type TestContext } from 'vitest';
import { analyzeFiles } from '../../../protocols/inputs/analyze-files.js';
import { readInputFile } from '../../../protocols/inputs/input-file.js';
import { readMaterialData } from '../../../protocols/inputs/material-data.js';
import { extent, largestMagnitude } from '../../../src/signal/samples.js';
import { analyzed } from '../../src/formats/support/files.js';
import { expectWithinPercent } from '../../support/close.js';
import { needShared } from '../../support/needs.js';

// Every expected value here is from the SOURCE.md beside the file.

const material = (context: TestContext, ...files: string[]) =>
  readMaterialData(files.map((file) => needShared(context, `data/${file}`)));
async function pointsOf(context: TestContext, file: string) {
  const [{ results }] = await analyzeFiles([needShared(context, `data/${file}`)]);
  return results.map(({ point }) => point);
}
const tablesOf = async (context: TestContext, file: string) =>
  (await readInputFile(needShared(context, `data/${file}`), {})).tables;

test("the tester's DC loop gives the tester's own results", async (context) => {
  const [point] = await pointsOf(context, 'no20-stator/dc-loop.xlsx');
  expectWithinPercent(point.energyJPerKg, 49.477461e-3, 1e-4);
  expectWithinPercent(point.coercivityAPerM, 55.9715, 1e-3);
  expectWithinPercent(point.remanenceT, 0.3513, 0.01);
  expect(point.lossWPerKg).toBeUndefined();
});

test("the tester's results and curve make one material", async (context) => {
  const data = await material(
    context,
    'no20-stator/results-by-frequency.xlsx',
    'no20-stator/dc-curve.xlsx',
  );
  const sheet = await material(
    context,
    'no20-stator/datasheet-loss.xlsx',
    'no20-stator/datasheet-polarisation.xlsx',
  );
  expect(data).toMatchObject({ densityKgPerM3: 7600, warnings: [] });
  expect(data.losses).toHaveLength(97);
  expect(data.curves.find(({ frequencyHz }) => frequencyHz === 0)?.bT.at(-1)).toBeCloseTo(
    1.6291304,
    6,
  );
  expect(sheet.curves.map(({ frequencyHz }) => frequencyHz)).toEqual([
    50, 100, 200, 400, 700, 1000, 2500, 5000, 10_000,
  ]);
  expect(sheet.curves[0].bT.at(-1)).toBeCloseTo(1.76 + 0.008 * Math.PI, 9);
  for (const [frequencyHz, factor] of [
    [50, 1.64],
    [400, 1.46],
  ]) {
    const [stator, maker] = [data, sheet].map(({ losses }) =>
      losses.find((loss) => loss.frequencyHz === frequencyHz && Math.abs(loss.bPeakT - 1) < 0.02)!,
    );
    expect(stator.lossWPerKg! / maker.lossWPerKg!).toBeCloseTo(factor, 2);
  }
});

test.for([
  { file: 'TKS_M270-50_A.txt', losses: [1.045, 2.495], densityKgPerM3: 7600 },
  { file: 'TKS-M400-65A.txt', losses: [1.487, 3.434], densityKgPerM3: 7650 },
  { file: 'M400-50A.xlsx', losses: [1.39, 3.2], count: 265 },
  { file: 'M235-35A.json', losses: [0.92, 2.25], count: 84, densityKgPerM3: 7650 },
])('$file', async ({ file, losses, count, densityKgPerM3 }, context) => {
  const data = await material(context, `steel-tables/${file}`);
  const at50 = data.losses.filter(({ frequencyHz }) => frequencyHz === 50);
  [1, 1.5].forEach((bPeakT, index) => {
    const above = at50.findIndex((point) => point.bPeakT >= bPeakT);
    const [low, high] = [at50[above - 1], at50[above]];
    const share = (bPeakT - low.bPeakT) / (high.bPeakT - low.bPeakT);
    expect(low.lossWPerKg! + share * (high.lossWPerKg! - low.lossWPerKg!)).toBeCloseTo(
      losses[index],
      2,
    );
  });
  expect(data.densityKgPerM3).toBe(densityKgPerM3);
  expect(data.curves).toHaveLength(1);
  expect(data.losses.filter(({ frequencyHz }) => frequencyHz > 0)).toHaveLength(
    count ?? data.losses.length,
  );
});

test('a curve with no header', async (context) => {
  const { curves } = await material(context, 'steel-tables/M19.xlsx');
  expect([curves[0].hAPerM[1], curves[0].bT[1]]).toEqual([15.120714, 0.05]);
});

test('the ferrite tables', async (context) => {
  const { losses } = await material(context, 'n27-magnet/n27.csv');
  expect(losses).toHaveLength(10_325);
  expect(
    losses.filter(({ duty, temperatureC }) => duty === undefined && temperatureC === 25),
  ).toHaveLength(121);
  expect(
    (await material(context, 'n87-triangular/fit.csv')).losses.filter(({ duty }) => duty === 0.5),
  ).toHaveLength(346);
  const evaluated = (await material(context, 'n87-triangular/evaluate.csv')).losses;
  expect([evaluated.length, evaluated[0].lossWPerM3]).toEqual([2446, 10861.0915]);
});

test.for([
  {
    file: 'concentric-loops/M130-27s.csv',
    energies: [9.516, 35.862, 88.189],
    coercivities: [6.96, 10.15, 13],
  },
  {
    file: 'concentric-loops/MnZn.csv',
    energies: [0.2071, 1.1161, 3.4567, 4.6677],
    coercivities: [0.84, 2.35, 4.32, 4.96],
  },
  { file: 'static-major-loops/M270_50A.csv', energies: [286.5], rising: 22.58, remanenceT: 0.958 },
  { file: 'static-major-loops/M330_50A.csv', energies: [358.9], rising: 37.92, remanenceT: 1.155 },
  { file: 'static-major-loops/M400_50A.csv', energies: [478.2], rising: 39.61, remanenceT: 1.084 },
])(
  '$file, with its labels and without',
  async ({ file, energies, coercivities, rising, remanenceT }, context) => {
    const unlabelled = readFileSync(needShared(context, `data/${file}`), 'utf8').replace(
      /^[^,]*,/gm,
      '',
    );
    for (const points of [await pointsOf(context, file), (await analyzed(unlabelled)).points]) {
      expect(points).toHaveLength(energies.length);
      points.forEach((point, index) => {
        expectWithinPercent(point.energyJPerM3, energies[index], 0.03);
        if (coercivities)
          expect(Math.abs(point.coercivityAPerM! - coercivities[index])).toBeLessThan(0.006);
        if (rising) expectWithinPercent(point.coercivityRisingAPerM, rising, 0.03);
        if (remanenceT) expectWithinPercent(point.remanenceT, remanenceT, 0.15);
      });
    }
  },
);

test.for([
  ['raw_timestamps.tdms', 'Untitled', 128, 0, -0.0490676743, undefined, 0.001],
  ['big_endian.tdms', 'Amplitude sweep', 3500, 0, 5.06798657, 92.4168263, 0.001],
  ['big_endian.tdms', 'Phase sweep', 3500, 0, 0.844664429, 24.6072795, 0.001],
  ['raw1.tdms', 'First  Channel', 2000, -0.184026612, 0.000915555284, 129.416486, 2e-5],
  ['raw1.tdms', 'Seventh Cha', 2000, 5.04318369, 5.07492294, 9808.32606, 2e-5],
  ['short.lvm', 'Excitation (Trigger)', 10, 0.914018, 0.680572],
  ['short.lvm', 'Response (Trigger)', 10, 1.204792, 1.212775],
  ['with_comments.lvm', 'X_Value', 9, 0, 9.723275],
  ['with_comments.lvm', 'Pressão ABS. (MPa)', 9, 1.833787, 1.717152],
  ['with_comments.lvm', 'Volume (ml)', 9, 0, 89.8217],
  ['multi_time_column.lvm', 'Acceleration', 3, 0.532608, 0.467541],
  ['DS4024-A.csv', 'X', 1356, 22, 1377],
  ['DS4024-A.csv', 'CH1', 1356, 0.03125, 3, 1934.71875],
  ['DS4024-A.csv', 'CH2', 1356, 0.00625, 0.0125, 0.1125],
] as const)('%s: %s', async ([file, name, count, first, last, sum, intervalS], context) => {
  const [table, ...others] = await tablesOf(context, `instrument-files/${file}`);
  const { values } = table.columns.find((column) => column.name === name)!;
  expect([others.length, values.length]).toEqual([0, count]);
  expect(values[0]).toBeCloseTo(first, 7);
  expect(values[count - 1]).toBeCloseTo(last, 7);
  if (sum)
    expectWithinPercent(
      values.reduce((a, b) => a + b),
      sum,
      1e-6,
    );
  if (intervalS) expectWithinPercent(table.intervalS, intervalS, 1e-6);
});

test('a TDMS file with incremental metadata', async (context) => {
  const tables = await tablesOf(context, 'instrument-files/Digital_Input.tdms');
  expect(
    tables.map(({ rowCount, intervalS, columns }) => [
      rowCount,
      columns[0].values.reduce((a, b) => a + b),
      intervalS,
    ]),
  ).toEqual([
    [20_000, 10_000, 0.0005],
    [400, 200, 0.025],
    [8, 4, 1.25],
  ]);
});

test('the TEAM 32 signals', async (context) => {
  const [flux] = await tablesOf(context, 'team32-rotating-flux/TEAM_Problem_32_case_3_flux.xml');
  expect(flux.rowCount).toBe(1002);
  [0.88, 0.682, 0.641, 1.114].forEach((peakT, index) =>
    expect(largestMagnitude(flux.columns[index].values)).toBeCloseTo(peakT, 2),
  );
  const [drive] = await tablesOf(
    context,
    'team32-rotating-flux/TEAM_Problem_32_case_3_two_periods.xml',
  );
  expect([drive.rowCount, extent(drive.columns[0].values).max]).toEqual([
    201,
    expect.closeTo(0.1998, 4),
  ]);
  [1.266, 1.256, 14.45, 14.4].forEach((peak, index) =>
    expectWithinPercent(largestMagnitude(drive.columns[index + 1].values), peak, 0.1),
  );
});
