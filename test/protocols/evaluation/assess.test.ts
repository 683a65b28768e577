import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { calibrate } from '../../../protocols/calibration/calibrate.js';
import { readRun } from '../../../protocols/run-folder/read.js';
import { analyzeRun } from '../../../protocols/run-folder/results.js';
import { runTest } from '../../../protocols/run.js';
import { readTestFile } from '../../../protocols/test-file/read.js';
import { type Changes, writeTest } from '../../support/bench.js';
import { scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { underSine } from '../../support/true-loss.js';

async function run(changes: Changes) {
  const folder = scratchFolder();
  return runTest(await readTestFile(writeTest(folder, changes)), join(folder, 'run'));
}

const termOf = (point, source: string) => point.budget.terms.find((term) => term.source === source);

it('weighs skew by tan φ and the voltage gain by 1 − n, and names the limits that it assumed', async () => {
  const { points, notes } = await run({
    rig: { accuracy: { skewS: 1e-6, inputGainPercent: 1 } },
    protocol: { bPeakT: [0.2, 0.25, 0.3] },
  });
  const [, point] = points;
  const trueExponent =
    Math.log(
      underSine('M250-35A', 50, 0.3).lossWPerM3 / underSine('M250-35A', 50, 0.2).lossWPerM3,
    ) / Math.log(0.3 / 0.2);
  expectWithinPercent(
    termOf(point, 'gain of the secondary input').lossPercent,
    (trueExponent - 1) / Math.sqrt(3),
    3,
  );
  // At so low a flux the current is nearly a sine, and loss over apparent power is cos φ.
  const tanPhi = Math.tan(Math.acos(point.lossWPerKg / point.apparentPowerVaPerKg));
  const phase = Math.hypot(
    ...['current', 'secondary'].map(
      (signal) => termOf(point, `phase of the ${signal} input`).lossPercent,
    ),
  );
  expectWithinPercent(phase, (100 * 2 * Math.PI * 50 * 1e-6 * tanPhi) / Math.sqrt(3), 5);
  expect(notes).toEqual([expect.stringMatching(/typical limits for .*shunt resistance/)]);
  expect(notes[0]).not.toMatch(/phase|gain of/);
});

it('measures repeats from a demagnetised state, and gives their mean', async () => {
  const { points, curves } = await run({ protocol: { bPeakT: [0.5, 1], repeats: 3 } });
  expect(points.map(({ repeat }) => repeat)).toEqual([1, 1, 2, 2, 3, 3]);
  expect(curves[0].bT).toHaveLength(2);
  expectWithinPercent(
    points[0].repeats.meanLossWPerM3,
    underSine('M250-35A', 50, 0.5).lossWPerM3,
    0.2,
  );
  expect(termOf(points[4], 'scatter between repeats')).toMatchObject({ type: 'A' });
});

it('gives a verdict on the method and the grade', async () => {
  const { points } = await run({
    example: 'epstein',
    protocol: {
      frequenciesHz: [50, 410],
      bPeakT: undefined,
      jPeakT: [0.3, 1.5],
      control: undefined,
      conformity: { method: 'iec-60404-2', grade: 'M250-35A' },
    },
  });
  const broken = (point) =>
    point.conformity.requirements
      .filter(({ status }) => status !== 'met')
      .map(({ requirement, status }) => `${status}: ${requirement}`);
  expect(broken(points[1])).toEqual(['not checked: Temperature of (23 ± 5) °C']);
  expect(points[2].conformity.conforms).toBe(false);
  expect(broken(points[2])[0]).toBe('not met: Frequency up to 400 Hz');
  // The catalogue gives this steel 2.35 W/kg.
  expect(points.map(({ grade }) => grade?.passes)).toEqual([undefined, true, undefined, undefined]);
});

it('measures a point again on request, and keeps its first record', async () => {
  const folder = scratchFolder();
  const file = await readTestFile(writeTest(folder, { protocol: { bPeakT: [0.5, 1] } }));
  const order: number[] = [];
  let controls;
  await runTest(file, join(folder, 'run'), {
    onStart: (given) => (controls = given),
    onEvent: (event) =>
      event.type === 'point' && order.push(event.index) === 1 && controls.repeat(0),
  });
  const { points } = await runTest(file, join(folder, 'run'), { resume: true, again: [1] });
  expect([order, points.length]).toEqual([[0, 1, 0], 2]);
  expect(readdirSync(join(folder, 'run', 'waveforms')).sort()).toEqual([
    'point-0001-2.npy',
    'point-0001.npy',
    'point-0002-2.npy',
    'point-0002.npy',
  ]);
});

it('judges no grade on sheet of another thickness', async () => {
  const { points, warnings } = await run({
    protocol: { bPeakT: [1.5], conformity: { grade: 'M400-50A' } },
  });
  expect(points[0].grade).toBeUndefined();
  expect(warnings).toEqual([
    expect.stringMatching(/grade is of 0.5 mm sheet and the specimen of 0.35/),
  ]);
});

it('holds the error of the stairs that it warns of', async () => {
  const [point] = (await run({ protocol: { bPeakT: [1.6], samplesPerPeriod: 64 } })).points;
  const warnedPercent = Number(/by up to ([\d.]+) %/.exec(point.warnings.join())?.[1]);
  expectWithinPercent(
    termOf(point, 'stairs of the output').lossPercent,
    warnedPercent / Math.sqrt(3),
    10,
  );
});

it('with a later calibration, quotes a point where it lies, and lets an old one drift', async () => {
  const folder = scratchFolder();
  const file = await readTestFile(
    writeTest(folder, {
      options: { converters: { secondaryGainErrorPercent: 5 } },
      rig: { accuracy: { shuntPercent: 1 } },
      protocol: { repeats: 2 },
    }),
  );
  await runTest(file, join(folder, 'run'));
  const { record } = await calibrate(file, 'shunt');
  const stored = await readRun(join(folder, 'run'));
  const [point] = (await analyzeRun(stored, record)).points;
  expectWithinPercent(point.lossWPerM3, underSine('M250-35A', 50, 1 / 1.05).lossWPerM3, 0.2);
  expect(point.budget.loss.expandedPercent).toBeLessThan(2);
  expect([point.lossAtTargetWPerKg, point.repeats]).toEqual([undefined, undefined]);
  expectWithinPercent(termOf(point, 'drift of the shunt').lossPercent, 1 / Math.sqrt(3), 0.1);

  const date = new Date(Date.parse(stored.header.createdAt) - 3650 * 86_400_000).toISOString();
  const old = { ...record, entries: record.entries.map((entry) => ({ ...entry, date })) };
  const drift = termOf((await analyzeRun(stored, old)).points[0], 'drift of the current input');
  expect(drift).toMatchObject({
    basis: 'typical',
    lossPercent: expect.closeTo(0.2 / Math.sqrt(3), 4),
  });
});
