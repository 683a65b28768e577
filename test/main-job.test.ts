import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeTest } from './support/bench.js';
import { fluxbench, scratchFolder } from './support/cli.js';
import { expectWithinPercent } from './support/close.js';
import { needBuild, projectPath } from './support/needs.js';
import { underSine } from './support/true-loss.js';

it("the README's demo goes from examples/ring.yaml to a FEMM card, in the built package", async (context) => {
  needBuild(context);
  const folder = scratchFolder();
  const printed = execFileSync(process.execPath, [projectPath('examples/main-job.mjs'), folder], {
    encoding: 'utf8',
  });
  expect(printed).toContain(join(folder, 'femm.dat'));
  expect(readFileSync(join(folder, 'femm.dat'), 'utf8')).toContain('<BlockName> = "M250-35A ring"');

  const { points } = (await fluxbench('analyze', join(folder, 'run'), '--json')).json();
  expect(points.map((point: { converged: boolean }) => point.converged)).toEqual(
    new Array(32).fill(true),
  );
  const predicted = await fluxbench(
    'predict',
    join(folder, 'card.json'),
    '--frequency-hz',
    '75',
    '--b-peak-t',
    '1.1',
    '--json',
  );
  expectWithinPercent(
    predicted.json().points[0].lossWPerM3,
    underSine('M250-35A', 75, 1.1).lossWPerM3,
    2,
  );
});

it.each([
  ['epstein', 6],
  ['sst', 4],
])('examples/%s.yaml runs unchanged, and goes on to a FEMM card', async (name, count) => {
  const folder = scratchFolder();
  const [run, card, femm] = ['run', 'card.json', 'femm.dat'].map((file) => join(folder, file));
  const measured = await fluxbench(
    'run',
    projectPath(`examples/${name}.yaml`),
    '--out',
    run,
    '--json',
  );
  expect(measured.status).toBe(0);
  expect(measured.json().points.map((point: { converged: boolean }) => point.converged)).toEqual(
    new Array(count).fill(true),
  );
  expect((await fluxbench('fit', run, '--out', card)).status).toBe(0);
  expect((await fluxbench('export', card, '--format', 'femm', '--out', femm)).status).toBe(0);
});

it('a sweep from −40 to 180 °C runs through to a card that follows the temperature', async () => {
  const folder = scratchFolder();
  const protocol = {
    temperaturesC: [-40, 70, 180],
    frequenciesHz: [50, 150, 300],
    bPeakT: [0.4, 0.8, 1.2],
    samplesPerPeriod: 256,
    soak: { timeS: 60 },
  };
  const { points } = (
    await fluxbench('run', writeTest(folder, { protocol }), '--out', join(folder, 'run'), '--json')
  ).json();
  expect(
    (await fluxbench('fit', join(folder, 'run'), '--out', join(folder, 'card.json'))).status,
  ).toBe(0);
  for (const { temperatureC, lossWPerKg } of [points[8], points[26]]) {
    const predicted = await fluxbench(
      'predict',
      join(folder, 'card.json'),
      '--frequency-hz',
      '300',
      '--b-peak-t',
      '1.2',
      '--temperature-c',
      String(temperatureC),
      '--json',
    );
    expectWithinPercent(predicted.json().points[0].lossWPerKg, lossWPerKg, 2);
  }
  expect(points[26].lossWPerKg / points[8].lossWPerKg).toBeLessThan(0.92);
});
