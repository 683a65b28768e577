import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readCalibration } from '../../protocols/calibration/record-file.js';
import { readCard } from '../../protocols/cards/card-file.js';
import { readRun } from '../../protocols/run-folder/read.js';
import { fluxbench, scratchFolder } from '../support/cli.js';
import { expectWithinPercent } from '../support/close.js';
import { projectPath } from '../support/needs.js';

// `format-1/` holds files as the first release wrote them. They are never written again: a later
// format gets a folder of its own, and these must still open whole.

function stored() {
  const folder = scratchFolder();
  cpSync(projectPath('test/release/format-1'), folder, { recursive: true });
  const at = (name: string) => join(folder, name);
  return { at, json: (name: string) => JSON.parse(readFileSync(at(name), 'utf8')) };
}

it.each(['ring', 'rotational'])('a %s test file passes its check', async (name) => {
  const { status, stderr } = await fluxbench('check', stored().at(`${name}.yaml`), '--offline');
  expect(status, stderr).toBe(0);
});

it.each(['ring', 'rotational'])(
  'a %s run opens whole, and gives the figures that it stored',
  async (name) => {
    const { at, json } = stored();
    const { header, journal } = await readRun(at(`${name}-run`));
    expect(header).toMatchObject(json(`${name}-run/run.json`));
    const journalled = readFileSync(at(`${name}-run/journal.jsonl`), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(journal).toHaveLength(journalled.length);

    const { points } = (await fluxbench('analyze', at(`${name}-run`), '--json')).json();
    const recorded = journalled.filter(({ type }) => type === 'point');
    expect(points).toHaveLength(recorded.length);
    for (const { index, result } of recorded) {
      for (const key of ['lossWPerKg', 'bPeakT', 'hPeakAPerM'])
        expectWithinPercent(points[index][key], result[key], 0.01);
    }
    expect((await fluxbench('report', at(`${name}-run`), '--out', at('report.html'))).status).toBe(
      0,
    );
  },
);

it('a run that was cut short is completed', async () => {
  const { at } = stored();
  const lines = readFileSync(at('ring-run/journal.jsonl'), 'utf8').split(/(?<=\n)/);
  const last = lines.findLastIndex((line) => JSON.parse(line).type === 'point');
  writeFileSync(at('ring-run/journal.jsonl'), lines.slice(0, last).join(''));
  const resumed = await fluxbench(
    'run',
    at('ring.yaml'),
    '--out',
    at('ring-run'),
    '--resume',
    '--json',
  );
  const { index, result } = JSON.parse(lines[last]);
  expect(resumed.stdout, resumed.stderr).not.toBe('');
  expectWithinPercent(resumed.json().points[index].lossWPerKg, result.lossWPerKg, 0.5);
});

it.each(['ring', 'rotational'])('a %s calibration opens whole', async (name) => {
  const { at, json } = stored();
  expect(await readCalibration(at(`${name}-calibration.json`))).toMatchObject(
    json(`${name}-calibration.json`),
  );
});

it.each(['ring', 'rotational'])(
  'a %s card opens whole, gives its worked point, and is exported',
  async (name) => {
    const { at, json } = stored();
    const card = at(`${name}-card.json`);
    expect(await readCard(card)).toMatchObject(json(`${name}-card.json`));
    const { frequencyHz, bPeakT, loss } = json(`${name}-card.json`).loss.workedPoint;
    const predicted = await fluxbench(
      'predict',
      card,
      '--frequency-hz',
      `${frequencyHz}`,
      '--b-peak-t',
      `${bPeakT}`,
      '--json',
    );
    expectWithinPercent(predicted.json().points[0].lossWPerKg, loss, 1e-6);
    expect((await fluxbench('report', card, '--out', at('card.html'))).status).toBe(0);
    expect(
      (await fluxbench('export', card, '--format', 'femm', '--out', at('femm.dat'))).status,
    ).toBe(0);
  },
);

it.each([
  ['ring-run/run.json', 'analyze', 'ring-run'],
  ['ring-calibration.json', 'check', 'ring.yaml'],
  ['ring-card.json', 'predict', 'ring-card.json'],
])('a newer version of %s is named as such', async (name, command, argument) => {
  const { at, json } = stored();
  writeFileSync(at(name), JSON.stringify({ ...json(name), formatVersion: 99, unheardOf: true }));
  const point = command === 'predict' ? ['--frequency-hz', '50', '--b-peak-t', '1'] : [];
  expect(await fluxbench(command, at(argument), ...point)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: .*version 99.*Update fluxbench/),
  });
});

it('a newer version of a test file is named as such', async () => {
  const path = stored().at('ring.yaml');
  writeFileSync(
    path,
    readFileSync(path, 'utf8').replace('formatVersion: 1', 'formatVersion: 99\nrobot: {}'),
  );
  expect((await fluxbench('check', path)).stderr).toMatch(/version 99.*Update fluxbench/);
});
