import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { readMaterialData } from '../../../protocols/inputs/material-data.js';
import { readFluxWaveform, readOperatingPoints } from '../../../protocols/inputs/queries.js';
import { lines, saved, workbook } from '../../src/formats/support/files.js';

const PER_KG = 'B [T],P [W/kg]\n1,2\n';

test('files merge, and one density fills both bases in all of them', async () => {
  const paths = saved({
    'steel_50Hz.csv': PER_KG,
    'steel_400Hz.csv': 'Density: 7.5 g/cm3\nB [mT],P [kW/m3]\n1000,150\n',
    'curve.csv': 'H [A/m],B [T]\n0,0\n100,1\n',
  });
  const data = await readMaterialData(paths);
  expect(data.losses).toEqual([
    { frequencyHz: 50, bPeakT: 1, lossWPerKg: 2, lossWPerM3: 15_000 },
    { frequencyHz: 400, bPeakT: 1, lossWPerKg: 20, lossWPerM3: 150_000 },
  ]);
  expect(data.curves).toEqual([{ hAPerM: [0, 100], bT: [0, 1] }]);
  expect(data.sources[0]).toMatchObject({
    file: 'steel_50Hz.csv',
    sha256: createHash('sha256').update(PER_KG).digest('hex'),
  });
  expect((await readMaterialData(paths, { densityKgPerM3: 5000 })).losses[1].lossWPerKg).toBe(30);
});

test("flags for one file do not change another's stated units", async () => {
  const paths = saved({
    'loss.csv': 'f,B,P [W/kg]\n50,2000,2\n',
    'curve.csv': 'H [A/m],B [T]\n0,0\n100,1\n',
  });
  const data = await readMaterialData(paths, { units: { b: 'mT' }, peakToPeak: true });
  expect([data.losses[0].bPeakT, data.curves[0].bT]).toEqual([1, [0, 1]]);
});

test('no density is invented', async () => {
  const data = await readMaterialData(saved({ 'a_50Hz.csv': PER_KG }));
  expect([data.densityKgPerM3, data.losses]).toEqual([
    undefined,
    [{ frequencyHz: 50, bPeakT: 1, lossWPerKg: 2 }],
  ]);
});

test('points that missed their tolerance are left out, and distorted ones are pointed out', async () => {
  const data = await readMaterialData(
    saved({
      'results.csv':
        'frequencyHz,targetBPeakT,bPeakT,lossWPerKg,formFactor,converged\n50,1,1.001,1,1.111,true\n50,1.8,1.7,3,1.3,false\n60,1,1,2,1.0,true\n',
    }),
  );
  expect(data.losses.map(({ bPeakT }) => bPeakT)).toEqual([1.001, 1]);
  expect(data.warnings).toEqual([
    expect.stringMatching(/line 3 .*missed its tolerance/),
    expect.stringMatching(/form factor/),
  ]);
});

test('operating points keep their order and need no loss', async () => {
  const [path] = saved({ 'points.csv': 'B (mT);f (kHz);duty;T\n200;100;0,3;25\n100;50;;80\n' });
  expect((await readOperatingPoints(path)).points).toEqual([
    { frequencyHz: 1e5, bPeakT: 0.2, duty: 0.3, temperatureC: 25 },
    { frequencyHz: 5e4, bPeakT: 0.1, temperatureC: 80 },
  ]);
});

test('a waveform says what was understood', async () => {
  const [path] = saved({ 'wave.csv': 't [ms],B [T]\n0,-1\n5,1\n20,-1\n' });
  expect((await readFluxWaveform(path)).notes.at(-1)).toMatch(
    /one period at 50 Hz.*"t \[ms\]" is time in ms/,
  );
});

test('a long read reports progress and can be stopped', async () => {
  const paths = saved({ 'long.csv': lines(400_000, (i) => `${i},1.5`) });
  const controller = new AbortController();
  const shares: number[] = [];
  const onProgress = ({ bytesRead, sizeBytes }) => {
    if (shares.push(bytesRead / sizeBytes) === 2) controller.abort(new Error('stopped'));
  };
  await expect(readMaterialData(paths, { signal: controller.signal, onProgress })).rejects.toThrow(
    'stopped',
  );
  expect(shares).toEqual([expect.closeTo(0.24, 1), expect.closeTo(0.49, 1)]);
});

test('what holds for every sheet of a workbook is said once', async () => {
  const sheet = [
    ['J [T]', 'P [W/kg]'],
    [1, 2],
    [1.5, 5],
  ];
  const paths = saved({
    'steel.xlsx': workbook({ '50Hz': sheet, '100Hz': sheet, '400Hz': sheet }),
  });
  const notes = (await readMaterialData(paths)).notes.join('\n');
  expect(notes.match(/peak of J stands|is J in T/g)).toHaveLength(2);
  expect(notes.match(/2 loss points at \d+ Hz/g)).toHaveLength(3);
});

test("a lopsided loop's coercivity is the mean of both branches, which are named", async () => {
  const branch = (name: string, hc: number) =>
    lines(201, (i) => `${name},${5 * i - 500},${Math.tanh((5 * i - 500 - hc) / 60)}`);
  const paths = saved({
    'loop_50Hz.csv': `branch,H [A/m],J [T]\n${branch('up', 30)}${branch('down', -40)}`,
  });
  const { notes, loops } = await readMaterialData(paths);
  expect(notes.join()).toMatch(
    /Hc is the mean of 30 A\/m on the rising branch and 40 A\/m on the falling/,
  );
  expect(loops).toMatchObject([{ frequencyHz: 50, isUntimed: true }]);
});
