import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { writeCard } from '../../../protocols/cards/card-file.js';
import { readRun } from '../../../protocols/run-folder/read.js';
import { runTest } from '../../../protocols/run.js';
import { readTestFile } from '../../../protocols/test-file/read.js';
import { type Card, CARD_FORMAT, CARD_FORMAT_VERSION } from '../../../src/cards/card.js';
import { predictLoop } from '../../../src/models/hysteresis/predict.js';
import { sectionOf } from '../../src/models/hysteresis/support/laws.js';
import { type Changes, exampleWith, writeTest } from '../../support/bench.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { projectPath } from '../../support/needs.js';

const hysteresis = sectionOf({
  law: { model: 'jiles-atherton', msAPerM: 1.45e6, aAPerM: 90, kAPerM: 55, c: 0.2, alpha: 1.2e-4 },
  dynamics: { model: 'thin-sheet', eddy: 0.03, exponent: 0.7, bT: [0, 1.5], excess: [0.1, 0.5] },
});
const CARD: Card = {
  format: CARD_FORMAT,
  formatVersion: CARD_FORMAT_VERSION,
  name: 'Steel',
  material: {},
  sources: [],
  warnings: [],
  hysteresis,
};
const onTwin = (protocol: Changes['protocol'] = {}): Changes => ({
  options: { material: { card: 'steel.json' } },
  protocol: { samplesPerPeriod: 256, ...protocol },
});

it("measures the card's own loops, under P-ILC too", async () => {
  const folder = scratchFolder();
  await writeCard(join(folder, 'steel.json'), CARD);
  const test = writeTest(
    folder,
    onTwin({ frequenciesHz: [200], bPeakT: [1.3], control: { method: 'p-ilc' } }),
  );
  const reply = await fluxbench('run', test, '--out', join(folder, 'run'), '--json');
  expect(reply.status, reply.stderr).toBe(0);
  const [point] = reply.json().points;
  const truth = predictLoop(hysteresis, point);
  expectWithinPercent(point.lossWPerM3, truth.lossWPerM3!, 0.5);
  expectWithinPercent(point.hPeakAPerM, truth.hPeakAPerM, 2);
});

it("makes a twin of a maker's table", async () => {
  const folder = scratchFolder();
  const table = projectPath('examples/data/m250-35a/catalogue.csv');
  const flags = [
    '--model',
    'smooth-two-term',
    '--density-kg-per-m3',
    '7600',
    '--out',
    join(folder, 'steel.json'),
  ];
  await fluxbench('fit', table, ...flags);
  const test = writeTest(folder, onTwin({ frequenciesHz: [50] }));
  const { points } = (await fluxbench('run', test, '--out', join(folder, 'run'), '--json')).json();
  const row = readFileSync(table, 'utf8')
    .match(/^1(\.0*)?,.*/m)![0]
    .split(',')
    .map(Number);
  expectWithinPercent(points[0].hPeakAPerM, row[1], 10);
  expectWithinPercent(points[0].lossWPerKg, row[2], 4);
});

it("finds the card beside the rig's file, and stores what a resumed run needs", async () => {
  const folder = scratchFolder();
  const [card, run, test] = ['rigs/steel.json', 'run', 'test.yaml'].map((name) =>
    join(folder, name),
  );
  const { rig, ...rest } = exampleWith(onTwin({ bPeakT: [0.5, 1] }));
  mkdirSync(join(folder, 'rigs'));
  writeFileSync(join(folder, 'rigs/rig.yaml'), stringify(rig));
  writeFileSync(test, stringify({ rig: 'rigs/rig.yaml', ...rest }));
  await writeCard(card, CARD);
  const untilOnePoint = async (file: Parameters<typeof runTest>[0], resume: boolean) => {
    const abort = new AbortController();
    const { points } = await runTest(file, run, {
      resume,
      signal: abort.signal,
      onEvent: ({ type }) => type === 'point' && abort.abort('enough'),
    });
    return points.filter(({ converged }) => converged).length;
  };
  expect(await untilOnePoint(await readTestFile(test), false)).toBe(1);

  await writeCard(card, { ...CARD, hysteresis: { ...hysteresis, dynamics: undefined } }, true);
  const refusal = await fluxbench('run', test, '--out', run, '--resume');
  expect(refusal.status).toBe(2);
  expect(refusal.stderr).toMatch(/differs .* at rig.instrument.options.material.twin/);

  // The app resumes from the run alone.
  rmSync(card);
  expect(await untilOnePoint({ test: (await readRun(run)).header.test, folder }, true)).toBe(2);

  await writeCard(card, CARD);
  expect((await fluxbench('run', test, '--out', run, '--resume')).status).toBe(0);
});

it('refuses a card that cannot stand for a specimen, at its line', async () => {
  const folder = scratchFolder();
  const messageFor = async (changes: Changes) => {
    const { status, stderr } = await fluxbench('check', writeTest(folder, changes));
    expect(status).toBe(2);
    return stderr;
  };
  expect(await messageFor(onTwin())).toMatch(/test.yaml, line \d+: Cannot read .*steel.json/);
  await writeCard(join(folder, 'steel.json'), { ...CARD, hysteresis: undefined });
  expect(await messageFor(onTwin())).toContain('has no magnetisation curve');
  expect(await messageFor({ options: { material: 'steel.json' } })).toContain(
    '{ card: steel.json }',
  );
});
