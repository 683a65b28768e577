import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { fluxbench } from '../support/cli.js';
import { projectPath } from '../support/needs.js';

const folder = mkdtempSync(join(tmpdir(), 'fluxbench my lab '));
const FILES = {
  TEST: projectPath('examples/ring.yaml'),
  SIMULATION: projectPath('examples/lamination-linear.yaml'),
  TABLE: projectPath('examples/data/m250-35a/catalogue.csv'),
  FIELD: projectPath('examples/data/rotating/field.csv'),
  RUN: join(folder, 'run'),
  CARD: join(folder, 'card.json'),
  NEW: join(folder, 'new.json'),
};
const CONFORMITY = '{ method: iec-60404-6, grade: M250-35A }';
const POINT = '--frequency-hz 50 --b-peak-t 1';
const typed = (line) => fluxbench(...line.split(' ').map((word) => FILES[word] ?? word));

beforeAll(async () => {
  const test = join(folder, 'one-point.yaml');
  const others = readFileSync(FILES.TEST, 'utf8').split('protocol:')[0];
  writeFileSync(
    test,
    `${others}protocol: { frequenciesHz: [50], bPeakT: [0.5], conformity: ${CONFORMITY} }`,
  );
  await fluxbench('run', test, '--out', FILES.RUN);
  await typed('fit TABLE --model jordan --density-kg-per-m3 7600 --out CARD');
});
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  ['check CARD', /is a card, not a test file/],
  ['check SIMULATION', /is a simulation file, not a test file\. Give it to simulate/],
  ['fit TEST --out NEW', /is a test file, not a file of measured data/],
  [`predict RUN ${POINT}`, /is a run, not a card\. Give it to analyze, fit/],
  ['analyze TABLE --specimen CARD', /is a card, not a specimen file/],
  ['predict CARD --frequency-hz 50 --b-peak-t 1500', /in tesla/],
  [`predict CARD ${POINT} --frequency-unit kHz`, /Leave out --frequency-unit/],
  [`predict CARD ${POINT} --peak-to-peak`, /Leave out --peak-to-peak/],
  [`predict CARD ${POINT} --harmonics 3`, /--harmonics lists/],
  [`predict CARD ${POINT} --out NEW`, /written as CSV/],
  ['predict CARD --field FIELD --sample-rate-hz 1000', /Leave out --sample-rate-hz/],
  ['export CARD --format jmag-loss --out CARD --force', /is an input/],
  ['fit TABLE --out NEW --small-loop-t 0.1', /Pass --model lamination-complex/],
  ['report CARD --frequency-hz 50 --out never.html', /Leave out --frequency-hz/],
  ['calibrate shunt TEST --out NEW --add --force', /Pass only one/],
  ['calibrate shunt TEST --out NEW --reference-ohm 1 --reference-uncertainty-ohm 20', /or ppm/],
  [
    'calibrate channels TEST --out NEW --reference-ohm 1 --reference-uncertainty-ohm 1e-4',
    /uses no reference resistor/,
  ],
])('%s is refused', async (line, message) => {
  const { status, stderr } = await typed(line);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

it.each([
  ['analyze RUN --frequency-hz 60 --b-unit mT', /read without --frequency-hz and --b-unit/],
  ['predict CARD --points TABLE --frequency-hz 400', /neither replaces nor selects/],
  ['export CARD --format jmag-loss --out NEW --force --area-mm2 5', /not depend on --area-mm2/],
  ['export CARD --format jmag-loss --out NEW --force --temperature-c 120', /no temperature term/],
])('%s says that the flag has no effect', async (line, message) => {
  const { status, stderr } = await typed(line);
  expect([status, stderr]).toEqual([0, expect.stringMatching(message)]);
});

it('the printed table of a run keeps its uncertainty when it is read again', async () => {
  const table = join(folder, 'printed.txt');
  writeFileSync(table, (await typed('analyze RUN')).stdout);
  const [stored] = (await typed('analyze RUN --json')).json().points;
  const [read] = (await fluxbench('analyze', table, '--json')).json().points;
  expect(read.lossWPerKg / stored.lossWPerKg).toBeCloseTo(1, 4);
  expect(read.lossUncertaintyWPerKg / stored.lossUncertaintyWPerKg).toBeCloseTo(1, 1);
});

it('init suggests commands that survive a space in the path, and check names the test in a folder', async () => {
  const test = join(folder, 'test.yaml');
  expect((await fluxbench('init', folder)).stdout).toContain(`check "${test}"`);
  expect((await fluxbench('check', folder)).stderr).toContain(`Name the test in it: ${test}`);
});

it('a resistivity in µΩ·cm is refused before the run', async () => {
  const test = join(folder, 'resistive.yaml');
  writeFileSync(
    test,
    readFileSync(FILES.TEST, 'utf8').replace('heightMm: 7', 'heightMm: 7\n  resistivityOhmM: 59'),
  );
  const { status, stderr } = await fluxbench('check', test);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/line 19: .*50e-8 Ω·m/)]);
});

it('fit takes the flags that it asks for with a recording', async () => {
  const [recording, specimen] = ['plain.csv', 'specimen.yaml'].map((name) =>
    projectPath(`examples/data/recordings/${name}`),
  );
  const fit = ['fit', recording, '--model', 'jiles-atherton', '--out', join(folder, 'loop.json')];
  expect((await fluxbench(...fit)).stderr).toMatch(/--specimen FILE.*--shunt-ohm R/);
  expect((await fluxbench(...fit, '--specimen', specimen, '--shunt-ohm', '2')).status).toBe(0);
});

it('a ring of a steel grade does not conform to the method that excludes electrical steel', async () => {
  const [{ conformity }] = (await typed('analyze RUN --json')).json().points;
  expect(conformity.conforms).toBe(false);
  expect(conformity.requirements.filter(({ status }) => status === 'not met')).toMatchObject([
    { requirement: expect.stringMatching(/No electrical steel/), found: 'M250-35A' },
  ]);
});
