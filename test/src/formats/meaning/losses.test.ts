import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { ReadingOptions } from '../../../../src/formats/options.js';
import { projectPath } from '../../../support/needs.js';
import { analyzed, workbook } from '../support/files.js';

const EXPECTED = [
  [50, 0.5, 0.3],
  [50, 1, 1],
  [400, 0.5, 4.5],
  [400, 1, 17],
];
const long = (rowOf: (f: number, b: number, p: number) => unknown[], separator = ',') =>
  EXPECTED.map(([f, b, p]) => `${rowOf(f, b, p).join(separator)}\n`).join('');
const LONG = long((f, b, p) => [f, b, p]);
const WIDE = '0.5,0.3,4.5\n1.0,1.0,17\n';
const DENSITY = { densityKgPerM3: 7600 };

const LAYOUTS: Record<string, string | Uint8Array | [string, ReadingOptions]> = {
  long: `f [Hz],B [T],P [W/kg]\n${LONG}`,
  'a row of units': `Frequency;Induction;Loss\nkHz;kG;W/lb\n${long((f, b, p) => [f / 1e3, b * 10, p * 0.45359237], ';').replaceAll('.', ',')}`,
  'per volume, peak to peak': [
    `f (kHz)\tB pk-pk (mT)\tPv (mW/cm3)\n${long((f, b, p) => [f / 1e3, b * 2e3, p * 7.6], '\t')}`,
    DENSITY,
  ],
  'units by flag': [
    `f,B,P\n${long((f, b, p) => [f, b * 2e4, p * 7600])}`,
    { units: { b: 'G', loss: 'W/m3' }, peakToPeak: true, ...DENSITY },
  ],
  'two units side by side': `f [Hz],B [T],B [kG],P [W/kg],P [W/lb]\n${long((f, b, p) => [f, b, 10 * b, p, (p * 0.4536).toFixed(2)])}`,
  'columns by flag': [
    LONG,
    { columns: { frequency: '1', b: '2', loss: '3' }, units: { loss: 'W/kg' } },
  ],
  'units in the cells': `f,B,P\n${long((f, b, p) => [f > 100 ? '0.4 kHz' : '50 Hz', `${b} T`, `${p} W/kg`])}`,
  'parts beside the total': `Sample,f [Hz],B [T],Ph [W/kg],Pe [W/kg],Total loss [W/kg]\n${long((f, b, p) => [`ring ${p}`, f, b, p / 2, p / 2, p])}`,
  'a frequency only beside the first row of its group':
    'f [Hz],B [T],P [W/kg]\n50,0.5,0.3\n,1,1\n400,0.5,4.5\n,1,17\n',
  'a Markdown table': `| f [Hz] | B [T] | P [W/kg] |\n|---|---|---|\n${long((f, b, p) => ['', f, b, p, ''], ' | ')}`,
  'aligned by spaces': `  f [Hz]   B [T]   Core loss [W/kg]\n${long((f, b, p) => ['', f, b, p], '    ')}`,
  'a header over two lines in quotes': `"f\n[Hz]","B\n[T]","P\n[W/kg]"\n${LONG}`,
  wide: `B [T],P at 50 Hz (W/kg),P at 0.4 kHz (W/kg)\n${WIDE}`,
  'wide with the unit in the title': `Core loss in W/kg\nB [T],50 Hz,400 Hz\n${WIDE}`,
  'wide with the unit by flag': [`B [T],50 Hz,400 Hz\n${WIDE}`, { units: { loss: 'W/kg' } }],
  'wide with the unit in each heading': `B (T),50 Hz (W/kg),400 Hz (W/kg)\n${WIDE}`,
  'wide with a row of units': `B,50 Hz,400 Hz\nT,W/kg,W/kg\n${WIDE}`,
  'wide under bare numbers': `Losses [W/kg]\nB [T] \\ f [kHz],0.05,0.4\n${WIDE}`,
  'wide with an empty corner': `Losses [W/kg]\n,50,400\n${WIDE}`,
  'wide under a shared heading': `B [T],Loss [W/kg],\n,50 Hz,400 Hz\n${WIDE}`,
  'wide under a shared heading and bare numbers': `B [T],Loss [W/kg],\n,50,400\n${WIDE}`,
  'wide with frequencies above the names': `,50 Hz,400 Hz\nB [T],P [W/kg],P [W/kg]\n${WIDE}`,
  'wide with frequencies down the side':
    'f [Hz],P at 0.5 T [W/kg],P at 1.0 T [W/kg]\n50,0.3,1\n400,4.5,17\n',
  'wide with B along the top': 'Loss (W/kg)\nf [Hz],0.5 T,1.0 T\n50,0.3,1\n400,4.5,17\n',
  'pairs side by side':
    '50 Hz,,400 Hz,\nB [T],P [W/kg],B [T],P [W/kg]\n0.5,0.3,0.5,4.5\n1,1,1,17\n',
  'long tables side by side':
    'f [Hz],B [T],P [W/kg],,f [Hz],B [T],P [W/kg]\n50,0.5,0.3,,400,0.5,4.5\n50,1,1,,400,1,17\n',
  'a row for each quantity': 'f [Hz],50,50,400,400\nB [T],0.5,1,0.5,1\nP [W/kg],0.3,1,4.5,17\n',
  blocks: 'f=50 Hz\nB[T] P[W/kg]\n0.5 0.3\n1 1\n\nf=400 Hz\nB[T] P[W/kg]\n0.5 4.5\n1 17\n',
  'blocks under one header': 'B [T],P [W/kg]\n50 Hz,\n0.5,0.3\n1,1\n400 Hz,\n0.5,4.5\n1,17\n',
  'blocks with the frequency in two cells':
    'Frequency [Hz],50\nB [T],P [W/kg]\n0.5,0.3\n1,1\nFrequency [Hz],400\nB [T],P [W/kg]\n0.5,4.5\n1,17\n',
  'a sheet for each frequency, with numbers as text': workbook({
    Notes: [['Measured in', 2024]],
    '50Hz': [
      ['B [T]', 'P [W/kg]'],
      ['0,5', '0,3'],
      [1, 1],
    ],
    '400 Hz': [
      ['B [T]', 'P [W/kg]'],
      ['0.5', ' 4.5 '],
      [1, '17'],
    ],
  }),
  'JSON records': JSON.stringify(
    EXPECTED.map(([frequencyHz, bPeakT, lossWPerKg]) => ({ frequencyHz, bPeakT, lossWPerKg })),
  ),
};

test.each(Object.entries(LAYOUTS))('%s', async (_, layout) => {
  const [content, options] = Array.isArray(layout) ? layout : [layout, {}];
  const found = (await analyzed(content, options)).points
    .map((point) =>
      [point.frequencyHz, point.bPeakT, point.lossWPerKg].map((value) =>
        Number(value?.toPrecision(12)),
      ),
    )
    .sort((a, b) => a[2] - b[2]);
  expect(found).toEqual(EXPECTED);
});

test('a workbook from another writer, with merged cells and an error', async () => {
  const { points } = await analyzed(
    readFileSync(projectPath('test/data/reading/merged-header.xlsx')),
  );
  expect(points.map((point) => [point.frequencyHz, point.bPeakT, point.lossWPerKg])).toEqual([
    [50, 0.5, 0.3],
    [400, 0.5, 4.7],
    [1000, 0.5, 19],
    [50, 1, 1],
    [400, 1, 17.1],
  ]);
});

test("the frequency comes from the file's name, unless the user gives one", async () => {
  const text = 'B [T],P [W/kg]\n1,17\n';
  const named = await analyzed(text, {}, 'lab 50 Hz/M250-35A_400Hz.csv');
  expect(named.points[0].frequencyHz).toBe(400);
  expect(named.notes).toMatch(/400 Hz \(from the file's name\)/);
  expect((await analyzed(text, { frequencyHz: 60 }, 'x_400Hz.csv')).points[0].frequencyHz).toBe(60);
});

test('a temperature holds for the blocks below it', async () => {
  const block = (title: string) => `${title}\nB [T],P [W/kg]\n1,2\n`;
  const { points } = await analyzed(
    ['Temperature: 20 °C\nf = 50 Hz', 'f = 60 Hz', '100 °C, 50 Hz'].map(block).join(''),
  );
  expect(points.map((point) => [point.frequencyHz, point.temperatureC])).toEqual([
    [50, 20],
    [60, 20],
    [50, 100],
  ]);
});

test("MagNet's sines, triangles, trapezoids and biased rows", async () => {
  const { points, warnings } = await analyzed(
    'Frequency,Flux_Density,DC_Bias,Duty_P,Duty_N,Temperature,Power_Loss\n5e4,0.1,0,-1,-1,25,10\n5e4,0.1,0,0.3,0.7,50,20\n5e4,0.1,0,0.2,0.4,70,30\n5e4,0.1,15,-1,-1,25,40\n',
  );
  expect(
    points.map(({ duty, fallDuty, temperatureC, lossWPerM3 }) => [
      duty,
      fallDuty,
      temperatureC,
      lossWPerM3,
    ]),
  ).toEqual([
    [undefined, undefined, 25, 10],
    [0.3, undefined, 50, 20],
    [0.2, 0.4, 70, 30],
  ]);
  expect(warnings).toMatch(/line 5 \(measured under a DC bias\)/);
});

test('two unnamed columns under a frequency are losses only once their unit is given', async () => {
  const text = '0.5 4.5\n1.0 17\n1.5 40\n';
  await expect(analyzed(text, {}, 'steel_400Hz.txt')).rejects.toThrow(/--loss-column/);
  const { points } = await analyzed(text, { units: { loss: 'W/kg' } }, 'steel_400Hz.txt');
  expect(points[1]).toMatchObject({ frequencyHz: 400, bPeakT: 1, lossWPerKg: 17 });
});

test('the H of a wide table is one curve, to its last row', async () => {
  const { curves, points } = await analyzed(
    'B [T],H [A/m],P 50 Hz [W/kg],P 400 Hz [W/kg]\n0.5,50,0.3,4.5\n1,100,1,17\n1.8,9000,,\n',
  );
  expect(curves).toEqual([{ hAPerM: [50, 100, 9000], bT: [0.5, 1, 1.8] }]);
  expect(points.map(({ hPeakAPerM }) => hPeakAPerM)).toEqual(Array(4).fill(undefined));
});

test('J and H give B', async () => {
  const { points } = await analyzed('f [Hz],J [T],H [kA/m],P [W/kg]\n50,1.8,10,4\n');
  expect(points[0].bPeakT).toBeCloseTo(1.8 + 0.004 * Math.PI, 12);
});

test('each skipped row is named with its reason', async () => {
  const { points, warnings } = await analyzed(
    `f [Hz],B [T],P [W/kg]\nabout 50,1,1\n${LONG}50,high,2\n50,1.5,\n50,1.6,-3\n60,1,1.2\n`,
  );
  expect(points).toHaveLength(5);
  expect(warnings.split('\n')).toEqual([
    expect.stringMatching(/line 2 .*"about 50 1 1"/),
    expect.stringMatching(/line 7 \("high" in "B \[T\]" is not a number/),
    expect.stringMatching(/line 8 \(no value in "P \[W\/kg\]"/),
    expect.stringMatching(/line 9 .*not above zero/),
  ]);
});

test.each([
  ['no unit of loss', `f,B,P\n${LONG}`, /gives no unit.*--loss-unit/],
  ['a power for a loss', `f [Hz],B [T],P [W]\n${LONG}`, /"W".*--loss-unit/],
  ['millitesla with no unit', 'f [Hz],B,P [W/kg]\n50,500,0.3\n', /500.*--b-unit/],
  ['kilogauss headed as tesla', 'f [Hz],B [T],P [W/kg]\n50,15,3\n', /15 T.*--b-unit/],
  ['no frequency', 'B [T],P [W/kg]\n1,1\n', /--frequency-hz/],
  ['two losses', 'f [Hz],B [T],Sample 1 [W/kg],Sample 2 [W/kg]\n50,1,1,1.1\n', /--loss-column/],
  ['unexplained cells', `B [T],50 Hz,400 Hz\n${WIDE}`, /--loss-unit/],
  ['no header', LONG, /--frequency-column, --b-column and --loss-column/],
  [
    '1,250 with nothing to settle it',
    'f [Hz];B [mT];P [W/m3]\n50;1,250;9\n',
    /line 2: "1,250" could be 1250 or 1.25.*--decimal/,
  ],
  [
    'a thousands comma between commas',
    'f [Hz],B [T],P [W/kg]\n50,1.0,1.1\n1,000,1.0,72.6\n',
    /line 3 has more cells/,
  ],
  ['a duty in per cent', 'f [Hz],B [T],duty,P [W/kg]\n50,1,30,1\n', /line 2: a duty of 30/],
])('refuses %s', (_, text, message) => expect(analyzed(text)).rejects.toThrow(message));

test('--decimal settles a column that its own cells do not', async () => {
  const text = 'f [Hz];B [T];P [W/kg]\n400;1.0;17\n800;1.0;50\n1.000;1.125;72\n';
  await expect(analyzed(text)).rejects.toThrow(/--decimal/);
  expect((await analyzed(text, { decimal: 'comma' })).points[2]).toMatchObject({
    frequencyHz: 1000,
    bPeakT: 1.125,
  });
});
