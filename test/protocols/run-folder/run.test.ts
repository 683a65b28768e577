import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readRun } from '../../../protocols/run-folder/read.js';
import { runTest } from '../../../protocols/run.js';
import { readTestFile } from '../../../protocols/test-file/read.js';
import { readNpy } from '../../../src/formats/npy.js';
import { amplitude } from '../../../src/signal/samples.js';
import { type Changes, writeTest } from '../../support/bench.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { need } from '../../support/needs.js';

const protocol = { samplesPerPeriod: 256, bPeakT: [1.2, 0.6, 0.9] };

async function finishedRun(changes: Changes = { protocol }) {
  const folder = scratchFolder();
  const [path, out] = [writeTest(folder, changes), join(folder, 'run')];
  return { folder, path, out, ...(await fluxbench('run', path, '--out', out, '--json')) };
}

it('writes a folder that opens without fluxbench, and that analyze recomputes exactly', async () => {
  const { out, json, status } = await finishedRun();
  const { points, curves } = json();
  expect(status).toBe(0);
  expect(points.map((point: { targetBPeakT: number }) => point.targetBPeakT)).toEqual(
    protocol.bPeakT,
  );
  expect(curves).toEqual([
    {
      frequencyHz: 50,
      bT: [0.6, 0.9, 1.2].map((bT) => expect.closeTo(bT, 2)),
      hAPerM: [1, 2, 0].map((i) => points[i].hPeakAPerM),
    },
  ]);
  expect(readdirSync(out).sort()).toEqual([
    'journal.jsonl',
    'results.csv',
    'run.json',
    'waveforms',
  ]);
  expect(JSON.parse(readFileSync(join(out, 'run.json'), 'utf8'))).toMatchObject({
    formatVersion: 1,
    geometry: { convention: expect.stringContaining('mean path') },
  });
  expect(readFileSync(join(out, 'results.csv'), 'utf8').trim().split('\n')).toHaveLength(4);
  const { shape, values } = readNpy(
    readFileSync(join(out, 'waveforms', 'point-0001.npy')),
    'point',
  );
  expect(shape).toEqual([3, 1024]);
  expectWithinPercent(
    amplitude(values.subarray(1024, 2048)),
    100 * Math.PI * 100 * 35e-6 * 1.2,
    1.5,
  );
  expect((await fluxbench('analyze', out, '--json')).json().points).toMatchObject(points);
});

it('exits with 1 for a point that misses or is skipped, and fit leaves both out', async () => {
  const { status, json, out, folder } = await finishedRun({
    options: { converters: { outputBits: 15 } },
    protocol: { frequenciesHz: [30, 100], bPeakT: [0.02, 0.7, 1, 1.3, 3] },
  });
  expect(status).toBe(1);
  expect(json().points[0]).toMatchObject({ converged: false, lossWPerKg: expect.any(Number) });
  expect(json().points[4]).toMatchObject({ converged: false, skipped: true, updates: 0 });
  await fluxbench('fit', out, '--model', 'steinmetz', '--out', join(folder, 'card.json'));
  expect(
    JSON.parse(readFileSync(join(folder, 'card.json'), 'utf8')).loss.range.bPeakT.min,
  ).toBeCloseTo(0.7, 2);
});

it('never replaces a run unasked, refuses to resume a changed test, and spares other files', async () => {
  const { folder, path, out } = await finishedRun();
  const journal = readFileSync(join(out, 'journal.jsonl'), 'utf8');
  expect(await fluxbench('run', path, '--out', out)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/already holds a run/),
  });
  const changed = writeTest(folder, { protocol, specimen: { heightMm: 7.1 } }, 'changed.yaml');
  expect(await fluxbench('run', changed, '--out', out, '--resume')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/differs .* at specimen.heightMm/),
  });
  const patient = writeTest(
    folder,
    { protocol, rig: { instrument: { timeoutS: 60 } } },
    'patient.yaml',
  );
  expect((await fluxbench('run', patient, '--out', out, '--resume')).status).toBe(0);
  expect(readFileSync(join(out, 'journal.jsonl'), 'utf8')).toBe(journal);

  writeFileSync(join(out, 'notes.txt'), 'mine');
  await fluxbench(
    'run',
    writeTest(folder, { protocol: { samplesPerPeriod: 256 } }),
    '--out',
    out,
    '--force',
  );
  expect(readdirSync(join(out, 'waveforms'))).toEqual(['point-0001.npy']);
  expect(readFileSync(join(out, 'notes.txt'), 'utf8')).toBe('mine');
});

it('opens with every whole point, wherever the journal is cut, and resumes from a torn line', async () => {
  const { path, out } = await finishedRun();
  const journalPath = join(out, 'journal.jsonl');
  const journal = readFileSync(journalPath, 'utf8');
  for (let length = 0; length < journal.length; length += 37) {
    writeFileSync(journalPath, journal.slice(0, length));
    const { journal: entries, warnings } = await readRun(out);
    expect([entries.length, warnings]).toEqual([
      journal.slice(0, length).split('\n').length - 1,
      [],
    ]);
  }
  writeFileSync(journalPath, journal.slice(0, journal.lastIndexOf('"type":"point"')));
  expect((await fluxbench('analyze', out)).stderr).toMatch(/holds 2 of its 3 points/);
  expect((await fluxbench('run', path, '--out', out, '--resume')).status).toBe(0);
  const resumed = await readRun(out);
  expect(resumed.warnings).toEqual([]);
  expect(resumed.journal.map(({ type }) => type).slice(-6)).toEqual([
    'started',
    'zeroed',
    'probed',
    'demagnetised',
    'point',
    'ended',
  ]);
});

it('names an altered waveform, keeps the other points, and measures it again', async () => {
  const { path, out } = await finishedRun();
  const waveform = join(out, 'waveforms', 'point-0002.npy');
  writeFileSync(waveform, readFileSync(waveform).fill(0, 500, 508));
  const damaged = await fluxbench('analyze', out, '--json');
  expect(damaged.stderr).toMatch(/B 0.6 T is lost/);
  expect(damaged.json().points).toHaveLength(2);
  const resumed = await fluxbench('run', path, '--out', out, '--resume', '--json');
  expect(resumed.json()).toMatchObject({ warnings: [], points: [{}, { converged: true }, {}] });
});

it('says so when a run is of a newer format', async () => {
  const out = scratchFolder();
  writeFileSync(
    join(out, 'run.json'),
    JSON.stringify({ format: 'fluxbench-run', formatVersion: 2 }),
  );
  await expect(readRun(out)).rejects.toThrow(/format version 2.*Update fluxbench/);
});

it('on a full disk, zeroes the outputs and then journals why', async (context) => {
  need(context, existsSync('/dev/full'), 'this system has no /dev/full');
  const folder = scratchFolder();
  const out = join(folder, 'run');
  const outcome = await runTest(await readTestFile(writeTest(folder, { protocol })), out, {
    onStart: () => symlinkSync('/dev/full', join(out, 'waveforms', 'point-0003.npy')),
  });
  expect(outcome).toMatchObject({
    outcome: 'failed',
    outputsAtZero: true,
    points: [{ targetBPeakT: 0.6 }],
  });
  expect((await readRun(out)).journal.at(-1)).toMatchObject({
    type: 'ended',
    outputsAtZero: true,
    reason: expect.stringMatching(/the disk is full/),
  });
});

it('refuses a folder that holds something else, or whose lock is that of another computer', async () => {
  const folder = scratchFolder();
  const path = writeTest(folder, { protocol });
  expect(await fluxbench('run', path, '--out', folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/is not empty/),
  });
  mkdirSync(join(folder, 'run'));
  writeFileSync(join(folder, 'run', 'lock-99999999-1-elsewhere'), '');
  expect((await fluxbench('run', path, '--out', join(folder, 'run'))).stderr).toMatch(
    /being written by process 99999999 on elsewhere/,
  );
});
