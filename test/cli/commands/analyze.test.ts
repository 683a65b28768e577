import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readMaterialData } from '../../../protocols/inputs/material-data.js';
import { lines, saved } from '../../src/formats/support/files.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { projectPath } from '../../support/needs.js';

const recording = (name: string) => projectPath(`examples/data/recordings/${name}`);
const BENCH = ['--specimen', recording('specimen.yaml'), '--shunt-ohm', '2'];
const SAMPLES = readFileSync(recording('plain.csv'), 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split(','));

function expectKnownResult(point: { frequencyHz?: number; bPeakT: number; lossWPerKg?: number }) {
  expectWithinPercent(point.frequencyHz, 49.87, 0.01);
  expectWithinPercent(point.bPeakT, 1.2, 0.05);
  expectWithinPercent(point.lossWPerKg, 1.10591, 0.1);
}

test.each([
  ['plain.csv'],
  ['indexed.csv'],
  ['milliseconds.csv'],
  ['side-by-side.csv'],
  ['start-up.txt'],
  ['integrated.csv', '--integrator-s', '0.01'],
])('%s gives the known result', async (name, ...flags) => {
  const { status, json, stderr } = await fluxbench(
    'analyze',
    recording(name),
    ...BENCH,
    ...flags,
    '--json',
  );
  expect(status).toBe(0);
  expect(json().points).toEqual([expect.objectContaining({ warnings: [] })]);
  expectKnownResult(json().points[0]);
  expect(stderr).toMatch(/is the shunt voltage in m?V/);
});

test.each([
  ['reversed-secondary.csv', /polarity/],
  ['clipped.csv', /clipping/],
  ['too-short.csv', /too short/],
  ['integrated.csv', /--integrator-s/],
  ['absent.csv', /does not exist/],
])('%s is refused by name', async (name, message) => {
  const { status, stdout, stderr } = await fluxbench('analyze', recording(name), ...BENCH);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr.split('\n').filter((line) => line.startsWith('error: '))).toEqual([
    expect.stringMatching(message),
  ]);
});

const tektronix = (source: string, column: number) =>
  lines(
    SAMPLES.length,
    (i) =>
      `${['Record Length,1.2e+03', `Source,${source}`][i] ?? ','},, ${SAMPLES[i][0]}, ${SAMPLES[i][column]},`,
  );
const lecroy = (column: number) =>
  `LECROYWP725Zi,1,Waveform\nSegments,1,SegmentSize,1200\nSegment,TrigTime,TimeSinceSegment1\n#1,01-Jan-2024 10:00:00,0\nTime,Ampl\n${lines(SAMPLES.length, (i) => `${SAMPLES[i][0]},${SAMPLES[i][column]}`)}`;

test.each([
  ['Tektronix', { 'F0000CH2.CSV': tektronix('CH2', 2), 'F0000CH1.CSV': tektronix('CH1', 1) }, 1],
  ['Tektronix, renamed', { 'u.csv': tektronix('CH2', 2), 'i.csv': tektronix('CH1', 1) }, 1],
  [
    'LeCroy',
    {
      'C1Trace0.csv': lecroy(1),
      'C1Trace1.csv': lecroy(1),
      'C2Trace0.csv': lecroy(2),
      'C2Trace1.csv': lecroy(2),
    },
    2,
  ],
  [
    'LeCroy with spaces',
    { 'C1a.txt': lecroy(1).replaceAll(',', ' '), 'C2a.txt': lecroy(2).replaceAll(',', ' ') },
    1,
  ],
  ['LeCroy, named by what they hold', { 'secondary.csv': lecroy(2), 'shunt.csv': lecroy(1) }, 1],
  [
    'two files with no header',
    { 'one.txt': lecroy(1).split('Ampl\n')[1], 'two.txt': lecroy(2).split('Ampl\n')[1] },
    1,
  ],
])('a file for each channel: %s', async (_, files, count) => {
  const { points } = (await fluxbench('analyze', ...saved(files), ...BENCH, '--json')).json();
  expect(points).toHaveLength(count);
  points.forEach(expectKnownResult);
});

test('a lone channel asks for its partner', async () => {
  const { status, stderr } = await fluxbench(
    'analyze',
    ...saved({ 'F0000CH1.CSV': tektronix('CH1', 1) }),
    ...BENCH,
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/file of the other channel/)]);
});

test('one bad file does not stop the rest, and each form of the output can be fitted', async () => {
  const out = join(scratchFolder(), 'points.csv');
  const files = ['plain.csv', 'clipped.csv', 'indexed.csv'].map(recording);
  const printed = await fluxbench('analyze', ...files, ...BENCH, '--out', out);
  const { stdout, json } = await fluxbench('analyze', ...files, ...BENCH, '--json');
  expect(printed.status).toBe(2);
  expect(json().files.map(({ error }) => error)).toEqual([
    undefined,
    expect.stringMatching(/clipped/),
    undefined,
  ]);
  for (const path of [out, ...saved({ 'printed.txt': printed.stdout, 'points.json': stdout })]) {
    const { losses, warnings } = await readMaterialData([path]);
    expect([losses.length, warnings]).toEqual([2, []]);
    losses.forEach(expectKnownResult);
  }
  expect((await readMaterialData([out])).densityKgPerM3).toBe(7650);
});

test('the written loops give their losses again, and no file is replaced unasked', async () => {
  const loops = join(scratchFolder(), 'loops.csv');
  const command = [
    'analyze',
    recording('plain.csv'),
    recording('start-up.txt'),
    ...BENCH,
    '--loops',
    loops,
  ];
  expect((await fluxbench(...command)).status).toBe(0);
  const { points } = (
    await fluxbench('analyze', loops, '--density-kg-per-m3', '7650', '--json')
  ).json();
  expect(points).toHaveLength(2);
  points.forEach(expectKnownResult);
  expect(await fluxbench(...command)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--force/),
  });
  expect((await fluxbench(...command, '--force')).status).toBe(0);
  expect((await fluxbench('analyze', loops, '--out', loops, '--force')).stderr).toMatch(
    /would be overwritten/,
  );
});

test("a file's name stays text in the written table", async () => {
  const [path] = saved({ '=SUM(1).csv': 'f [Hz],B [T],P [W/kg]\n50,1,1\n' });
  await fluxbench('analyze', path, '--out', `${path}.out`);
  expect(readFileSync(`${path}.out`, 'utf8')).toMatch(/^'=SUM\(1\)\.csv,50,1,/m);
});

test('a run folder gives the points that the run gave, and its table the same losses', async () => {
  const folder = join(scratchFolder(), 'run');
  const run = (
    await fluxbench('run', projectPath('examples/sst.yaml'), '--out', folder, '--json')
  ).json();
  expect((await fluxbench('analyze', folder, '--json')).json().points).toMatchObject(run.points);
  const [fromRun, fromTable] = await Promise.all(
    [folder, join(folder, 'results.csv')].map((path) => readMaterialData([path])),
  );
  expect(fromRun.losses).toHaveLength(run.points.length);
  expect(fromTable.losses).toEqual(fromRun.losses);
  expect((await fluxbench('analyze', join(folder, 'waveforms'))).stderr).toMatch(/not a run/);
});

test('the same losses in other units give the same card', async () => {
  const rows = readFileSync(projectPath('examples/data/m250-35a/lamination.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
  const table = (header: string, [f, b, p]: number[]) =>
    `${header}\n${lines(rows.length, (i) => [rows[i][0] * f, rows[i][1] * b, rows[i][2] * p].join('\t'))}`;
  const paths = saved({
    'si.txt': table('f [Hz]\tB [T]\tP [W/kg]', [1, 1, 1]),
    'us.txt': table('f [kHz]\tB [kG]\tP [W/lb]', [1e-3, 10, 0.45359237]),
    'volume.txt': table('f [Hz]\tB pk-pk [mT]\tP [mW/cm³]', [1, 2e3, 7.6]),
  });
  const losses: number[] = [];
  for (const path of paths) {
    await fluxbench(
      'fit',
      path,
      '--out',
      `${path}.json`,
      '--model',
      'bertotti',
      '--density-kg-per-m3',
      '7600',
    );
    const predicted = await fluxbench(
      'predict',
      `${path}.json`,
      '--frequency-hz',
      '400',
      '--b-peak-t',
      '1.5',
      '--json',
    );
    losses.push(predicted.json().points[0].lossWPerKg);
  }
  for (const loss of losses.slice(1)) expectWithinPercent(loss, losses[0], 1e-4);
});

test('--columns lists what there is to choose from', async () => {
  const { stdout } = await fluxbench('analyze', recording('indexed.csv'), '--columns');
  expect(stdout).toMatch(/Rigol export with commas, 1200 rows, 0.00006 s apart/);
  expect(stdout).toMatch(/2 +CH1 +voltage +V +0.231570/);
});

test('a unit flag takes only units of its quantity', async () => {
  const { status, stderr } = await fluxbench('analyze', recording('plain.csv'), '--b-unit', 'A/m');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/T, mT, µT, G or kG/)]);
});
