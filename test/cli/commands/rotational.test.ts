import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRun } from '../../../protocols/run-folder/read.js';
import { analyzeRun } from '../../../protocols/run-folder/results.js';
import { vectorFigures } from '../../../src/analysis/vector/figures.js';
import { type Changes, writeTest } from '../../support/bench.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { projectPath } from '../../support/needs.js';

function quickTest(folder: string, { protocol, ...changes }: Changes = {}): string {
  return writeTest(folder, {
    example: 'rotational',
    ...changes,
    protocol: { samplesPerPeriod: 512, demagnetisation: { enabled: false }, ...protocol },
  });
}

function writeLocus(folder: string, at: (angle: number) => number[]): void {
  const rows = Array.from({ length: 200 }, (_, i) => at((2 * Math.PI * i) / 200).join());
  writeFileSync(join(folder, 'locus.csv'), ['Bx [T],By [T]', ...rows].join('\n'));
}

const FROM_FILE = { axisRatios: undefined, waveform: { shape: 'file', path: 'locus.csv' } };

test('the example runs unchanged, and a later alignment brings its two senses together', async () => {
  const [folder, example] = [scratchFolder(), projectPath('examples/rotational.yaml')];
  const [run, record] = [join(folder, 'run'), join(folder, 'alignment.json')];
  const measured = await fluxbench('run', example, '--out', run, '--json');
  expect(measured.status).toBe(0);
  const { points } = measured.json();
  expect(points.map(({ targetBPeakT, axisRatio }) => [targetBPeakT, axisRatio])).toEqual(
    [0.5, 1, 1.4].flatMap((peak) => [0, 0.5, 1].map((ratio) => [peak, ratio])),
  );
  const top = points[8];
  expect(top.diagnoses).toEqual(['misalignment']);
  expect(top.lossWPerKg).toBeCloseTo(
    (top.lossClockwiseWPerKg + top.lossCounterClockwiseWPerKg) / 2,
    4,
  );
  expect(top.lossUncertaintyWPerKg / top.lossWPerKg).toBeGreaterThan(0.005);
  expect(points[6]).not.toHaveProperty('lossClockwiseWPerKg');
  expect(readFileSync(join(run, 'results.csv'), 'utf8')).toMatch(/axisRatio.*lossClockwiseWPerKg/);

  const { loci } = await analyzeRun(await readRun(run));
  const averaged = vectorFigures(loci[8]!.locus, 50, 7600);
  expectWithinPercent(averaged.lossWPerKg, top.lossWPerKg, 0.1);

  const calibrated = await fluxbench(
    'calibrate',
    'alignment',
    quickTest(folder),
    '--out',
    record,
    '--json',
  );
  const [{ xDeg, yDeg }] = calibrated.json().entries;
  for (const [{ value, standardUncertainty }, truth] of [
    [xDeg, 2],
    [yDeg, -1.5],
  ])
    expect(Math.abs(value - truth)).toBeLessThan(Math.min(0.02, 2 * standardUncertainty));
  const corrected = (await fluxbench('analyze', run, '--calibration', record, '--json')).json()
    .points[8];
  expect(corrected.warnings).toEqual([]);
  expectWithinPercent(corrected.lossClockwiseWPerKg, corrected.lossCounterClockwiseWPerKg, 1);
  // The mean was off only by the cosines, and by what the two senses differ in H.
  expectWithinPercent(corrected.lossWPerKg, top.lossWPerKg, 0.25);
}, 120_000);

test('a point whose clockwise record is lost is measured again by --resume', async () => {
  const folder = scratchFolder();
  const [path, run] = [
    quickTest(folder, { protocol: { axisRatios: [0, 1] } }),
    join(folder, 'run'),
  ];
  await fluxbench('run', path, '--out', run);
  rmSync(join(run, 'waveforms', 'point-0002-clockwise.npy'));
  expect((await fluxbench('analyze', run)).stderr).toMatch(/circle is lost/);
  const resumed = await fluxbench('run', path, '--out', run, '--resume', '--json');
  expect(resumed.json().points).toMatchObject([
    { axisRatio: 0 },
    { axisRatio: 1, converged: true },
  ]);
  expect(readdirSync(join(run, 'waveforms')).sort()).toEqual([
    'point-0001.npy',
    'point-0002-2-clockwise.npy',
    'point-0002-2.npy',
    'point-0002.npy',
  ]);
});

test('a locus from a file is played at the set peak, and the run no longer needs the file', async () => {
  const folder = scratchFolder();
  writeLocus(folder, (a) => [5 * Math.cos(a) + Math.cos(3 * a), -3 * Math.sin(a)]);
  const run = join(folder, 'run');
  const result = await fluxbench(
    'run',
    quickTest(folder, { protocol: FROM_FILE }),
    '--out',
    run,
    '--json',
  );
  expect(result.json().points).toMatchObject([
    {
      shape: 'file',
      converged: true,
      axisRatio: expect.closeTo(0.6, 2),
      bPeakT: expect.closeTo(1, 2),
    },
  ]);
  rmSync(join(folder, 'locus.csv'));
  const { points } = await analyzeRun(await readRun(run));
  // The third harmonic of dB/dt, against the fundamentals of both axes.
  expectWithinPercent(points[0].thdPercent, (100 * 3) / Math.hypot(5, 3), 1);
});

test('init writes a test that check accepts', async () => {
  const folder = scratchFolder();
  await fluxbench('init', folder, '--fixture', 'rotational');
  const { status, json } = await fluxbench('check', join(folder, 'test.yaml'), '--json');
  expect(status).toBe(0);
  // 2π·f·B·N·width·thickness
  expectWithinPercent(
    json().points[0].secondaryV,
    2 * Math.PI * 50 * 0.4 * 15 * 20e-3 * 0.35e-3,
    0.01,
  );
});

test.each<[Changes, RegExp]>([
  [{ rig: { channels: { hCoilY: undefined } } }, /hCoilY is missing. A rig with two yokes has/],
  [
    { rig: { channels: { driveW: { output: 2 } } } },
    /line \d+: rig.channels.driveW does not go with/,
  ],
  [{ rig: { channels: { driveY: { output: 0 } } } }, /driveY.output is also the driveX's output/],
  [{ rig: { channels: { bCoilX: { gain: 400 } } } }, /the bCoilX signal would reach 13.2 V/],
  [{ protocol: { axisRatios: undefined } }, /protocol.axisRatios is missing/],
  [{ protocol: { axisRatios: [2] } }, /axisRatios.0. must be at most 1/],
  [{ protocol: { biasAPerM: [10] } }, /line \d+: protocol.biasAPerM does not apply/],
  [{ protocol: { waveform: { shape: 'triangle' } } }, /must be a sine or a file/],
  [{ protocol: FROM_FILE }, /locus.csv has a mean of 30 % of its peak/],
  [{ example: 'ring', protocol: { axisRatios: [1] } }, /needs the rotational fixture/],
])('a test with %j is refused: %s', async (changes, message) => {
  const folder = scratchFolder();
  writeLocus(folder, (a) => [Math.cos(a) + 0.3, Math.sin(a)]);
  const { status, stderr } = await fluxbench('check', quickTest(folder, changes));
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
