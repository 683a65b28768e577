import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { readMaterialData } from '../../../protocols/inputs/material-data.js';
import { simulateCard } from '../../../src/cards/across-sheet.js';
import { fitCard } from '../../../src/cards/fit-card.js';
import { simulationSchema } from '../../../src/models/lamination/result.js';
import { rms } from '../../../src/signal/samples.js';
import {
  impedanceOf,
  localLossesJPerM3,
  loopAreaOf,
  MU0,
} from '../../src/models/lamination/support.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { needShared, projectPath } from '../../support/needs.js';

const SHEET = 'sheet: { thicknessMm: 0.35, conductivitySPerM: 2.0e6 }';
const LINEAR = 'material: { model: linear, relativePermeability: 5000 }';
const POINT = ['frequenciesHz: [400]', 'bPeakT: [1]'];

function write(folder, name, lines) {
  writeFileSync(join(folder, name), lines.join('\n'));
  return join(folder, name);
}

const simulate = (lines, folder = scratchFolder()) =>
  fluxbench('simulate', write(folder, 'sheet.yaml', lines), '--json');

/** Rows of a sine of 1 kHz, in 1000 samples a period. */
const sineRows = (count, peak, noise = () => 0) =>
  Array.from(
    { length: count },
    (_, i) => `${i / 1e6},${peak * Math.sin((Math.PI * i) / 500 + 1) + noise()}`,
  );

describe('the examples', () => {
  it('lamination-linear.yaml gives the closed form, and writes a result that names its source', async () => {
    const out = join(scratchFolder(), 'result.json');
    const args = ['simulate', projectPath('examples/lamination-linear.yaml'), '--out', out];
    const { status, stdout } = await fluxbench(...args);
    expect(status).toBe(0);
    expect(stdout).toMatch(/Loss +Hysteresis +Eddy +Excess/);
    const { points, sources } = simulationSchema.parse(JSON.parse(readFileSync(out, 'utf8')));
    [0.201486, 3.888813, 17.390863, 54.977871].forEach((energy, i) =>
      expectWithinPercent(points[i].lossWPerKg, (energy * points[i].frequencyHz) / 7650, 0.2),
    );
    expect(sources.map(({ file }) => file)).toEqual(['lamination-linear.yaml']);
    expect(await fluxbench(...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--force'),
    });
    expect((await fluxbench('simulate', out)).stderr).toContain('Give it to report');
  });

  it('lamination-fractional.yaml at 10 kHz has under 0.6 % of hysteresis and a magnetised centre', async () => {
    const result = await fluxbench(
      'simulate',
      projectPath('examples/lamination-fractional.yaml'),
      '--json',
    );
    const { points } = result.json();
    expect(result.status).toBe(0);
    expect(points[2]).toMatchObject({ frequencyHz: 10_000, targetBPeakT: 1.7, converged: true });
    expect(points[2].partsWPerKg.hysteresis / points[2].lossWPerKg).toBeLessThan(0.006);
    expect(points[2].centreBPeakT).toBeGreaterThan(1.5);
    for (const point of points)
      expectWithinPercent(localLossesJPerM3(point), loopAreaOf(point), 0.5);
  });
});

it.each(['linear', 'fractional'])(
  'the published schema takes lamination-%s.yaml, but no wrong key',
  (name) => {
    const schema = JSON.parse(readFileSync(projectPath('schemas/simulation.schema.json'), 'utf8'));
    const isValid = new Ajv2020({ strict: false }).compile(schema);
    const text = readFileSync(projectPath(`examples/lamination-${name}.yaml`), 'utf8');
    expect(isValid(parse(text))).toBe(true);
    expect(isValid(parse(text.replace('thicknessMm', 'thickness')))).toBe(false);
  },
);

describe('waveforms from files', () => {
  it('a recording of the surface field gives its frequency and the flux', async () => {
    const folder = scratchFolder();
    const peak = 0.1 * impedanceOf(1000, 1 / (5000 * MU0)).size;
    write(folder, 'h.csv', ['t [s],H [A/m]', ...sineRows(3300, peak)]);
    const { points, sources } = (
      await simulate([SHEET, LINEAR, 'surfaceField: h.csv'], folder)
    ).json();
    expectWithinPercent(points[0].frequencyHz, 1000, 0.01);
    expectWithinPercent(points[0].bPeakT, 0.1, 0.2);
    expectWithinPercent(points[0].energyJPerM3, 3.888813, 0.2);
    expect(sources.map(({ file }) => file)).toEqual(['sheet.yaml', 'h.csv']);
  });

  it.each([
    [['t [s],B [T]', ...sineRows(1000, 1)], 'one column of H'],
    [['t [s],H [A/m]', ...sineRows(600, 50)], 'H does not come back'],
    [['H [A/m]', 0, 5, 0, -5], 'has no time column'],
  ])('a surface field that cannot serve is refused (%#)', async (rows, message) => {
    const folder = scratchFolder();
    write(folder, 'h.csv', rows);
    const result = await simulate([SHEET, LINEAR, 'surfaceField: h.csv'], folder);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  it('noise on an imposed B draws a warning, and a clean wave none', async () => {
    const folder = scratchFolder();
    const lines = [
      SHEET,
      LINEAR,
      ...POINT,
      'waveform: { shape: file, path: b.csv }',
      'tolerancePercent: 1',
    ];
    write(folder, 'b.csv', ['t [s],B [T]', ...sineRows(1000, 1)]);
    expect((await simulate(lines, folder)).json().points[0].warnings).toEqual([]);
    let seed = 1;
    const noise = () => 0.004 * ((seed = (seed * 16_807) % 2_147_483_647) / 2_147_483_647 - 0.5);
    write(folder, 'b.csv', ['t [s],B [T]', ...sineRows(1000, 1, noise)]);
    expect((await simulate(lines, folder)).stderr).toContain('looks like noise');
  });
});

it('says when the periodic state was not reached, and exits with 1', async () => {
  const result = await simulate([
    SHEET,
    LINEAR,
    'frequenciesHz: [1e5]',
    'hPeakAPerM: [50]',
    'waveform: { shape: triangle, duty: 0.1 }',
    'maxPeriods: 2',
  ]);
  expect(result.status).toBe(1);
  expect(result.json().points[0].converged).toBe(false);
  expect(result.stderr).toContain('No periodic state was reached in 2 periods');
});

it.each([
  [[LINEAR, ...POINT], 'sheet is missing'],
  [[SHEET, 'material: { model: linear, relativePermeabilty: 5 }', ...POINT], 'line 2: unknown key'],
  [[SHEET, 'material: linear', ...POINT], 'line 2: material names a model'],
  [[SHEET, 'material: absent.json', ...POINT], 'line 2, material: Cannot read'],
  [[SHEET, 'material: { model: normal-curve, hAPerM: [9, 5], bT: [1, 2] }', ...POINT], 'must rise'],
  [[SHEET, LINEAR, 'frequenciesHz: [50]'], 'bPeakT is missing'],
  [[SHEET, LINEAR, 'frequenciesHz: [50]', 'bPeakT: [1500]'], 'line 4: bPeakT[0] must be at most 5'],
  [[SHEET, LINEAR, ...POINT, 'hPeakAPerM: [5]'], 'line 5: hPeakAPerM does not go with bPeakT'],
  [
    [SHEET, LINEAR, `frequenciesHz: [${Array(30).fill(1)}]`, `bPeakT: [${Array(30).fill(1)}]`],
    '400 points',
  ],
  [
    [SHEET, LINEAR, ...POINT, 'waveform: { shape: circle }', 'dynamics: { model: viscous, r0: 9 }'],
    'circular flux',
  ],
  [['rig: bench.yaml'], 'is a test file'],
])('a faulty file gets one message (%#)', async (lines, message) => {
  const { status, stdout, stderr } = await simulate(lines);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain(message);
  expect(stderr.trim().split('\n')).toHaveLength(1);
});

it('a card fitted to the M250-35A table predicts, and serves as a material', async () => {
  const folder = scratchFolder();
  const card = join(folder, 'm250.json');
  const table = projectPath('examples/data/m250-35a/lamination.csv');
  const properties = ['--thickness-mm', '0.35', '--density-kg-per-m3', '7600'];
  const fit = (
    await fluxbench('fit', table, '--model', 'lamination', ...properties, '--out', card, '--json')
  ).json();
  expect(fit.model).toBe('lamination-viscous');
  expect(fit.errorAsPrinted.rmsPercent).toBeLessThan(5.8);
  // Orosz and others found γ = 1. The table cannot tell the conductivity, so it stays a steel's.
  expectWithinPercent(fit.parameters.gamma, 1, 5);
  expectWithinPercent(fit.parameters.conductivitySPerM, 2e6, 15);

  const predict = (...args) =>
    fluxbench('predict', card, '--model', 'lamination', ...args, '--json');
  const again = (await predict('--points', table)).json();
  expectWithinPercent(again.error.rmsPercent, fit.error.rmsPercent, 0.1);
  expect(again.points[0].hPeakAPerM).toBeUndefined();
  const [far] = (await predict('--frequency-hz', '2000', '--b-peak-t', '1')).json().points;
  expect(far.extrapolated).toBe(true);
  expect(await predict('--frequency-hz', '50', '--b-peak-t', '1500')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('in tesla, up to 5'),
  });

  const lines = ['material: m250.json', 'frequenciesHz: [200]', 'bPeakT: [1]'];
  const [point] = (await simulate(lines, folder)).json().points;
  expectWithinPercent(point.lossWPerKg, 9.96, 3);
  expect(point.warnings.join()).toContain('assumed curve');
  const [thinner] = (await simulate([...lines, 'sheet: { thicknessMm: 0.175 }'], folder)).json()
    .points;
  expectWithinPercent(thinner.partsWPerKg.eddy, point.partsWPerKg.eddy / 4, 5);
  expect(thinner.extrapolated).toBe(true);
  expect((await fluxbench('simulate', card)).stderr).toContain('is a card');
}, 60_000);

it('the NO20 stator up to 400 Hz predicts 1000 to 2000 Hz within 8.9 % rms', async (context) => {
  const data = await readMaterialData(
    ['results-by-frequency', 'dc-curve'].map((name) =>
      needShared(context, `data/no20-stator/${name}.xlsx`),
    ),
  );
  const isSlow = ({ frequencyHz }) => frequencyHz < 500;
  const card = await fitCard(
    { ...data, losses: data.losses.filter(isSlow), curves: data.curves.filter(isSlow) },
    { model: ['jordan', 'lamination-excess-2'], thicknessM: 0.2e-3, conductivitySPerM: 1 / 59e-8 },
  );
  const fast = data.losses.filter((point) => !isSlow(point));
  expect(fast).toHaveLength(35);
  expect(
    rms(fast.map((point) => simulateCard(card, point).lossWPerKg / point.lossWPerKg - 1)),
  ).toBeLessThan(0.089);
}, 60_000);
