import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { MATERIALS } from '../../drivers/simulated/materials.js';
import { loopEnergyJPerM3 } from '../../src/analysis/loop.js';
import { tabulate } from '../../src/signal/samples.js';
import { loopOf, visit } from '../src/models/hysteresis/support/laws.js';
import { writeTest } from '../support/bench.js';
import { fluxbench } from '../support/cli.js';
import { expectWithinPercent } from '../support/close.js';
import { trueResponse } from '../support/true-loss.js';

const STEEL = MATERIALS['M250-35A'];
const folder = mkdtempSync(join(tmpdir(), 'fluxbench-'));
const card = join(folder, 'play.json');
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function written(name: string, heading: string, rows: (number | string)[][]): string {
  writeFileSync(join(folder, name), [heading, ...rows.map((row) => row.join(','))].join('\n'));
  return join(folder, name);
}

let fit: Awaited<ReturnType<typeof fluxbench>>;
beforeAll(async () => {
  const protocol = { frequenciesHz: [50, 200], bPeakT: [0.2, 0.6, 1, 1.4] };
  await fluxbench('run', writeTest(folder, { protocol }), '--out', join(folder, 'run'));
  fit = await fluxbench(
    'fit',
    join(folder, 'run'),
    '--model',
    'play,bertotti',
    '--out',
    card,
    '--json',
  );
}, 120_000);

it('fits a run, and gives the distance of each loop', () => {
  const { model, parameters, error, loops, dynamics } = fit.json();
  expect(model).toBe('play');
  expect(parameters).toHaveProperty('widthsT');
  expect(error.maxPercent).toBeLessThan(1);
  expect(loops).toHaveLength(8);
  for (const loop of loops) expect(loop.distancePercent).toBeLessThan(3);
  expectWithinPercent(dynamics.eddy, STEEL.eddy, 5);
});

it('predicts H(t), the loop and the loss under PWM', async () => {
  // Two levels, 15 pulses, each as wide as a sine asks.
  const corners = Array.from({ length: 15 }, (_, k) => {
    const duty = 0.5 + 0.35 * Math.cos((2 * Math.PI * (k + 0.5)) / 15);
    const startT = 1.1 * Math.sin((2 * Math.PI * k) / 15);
    const slopeT = (1.1 * 2 * Math.sin(Math.PI / 15)) / 0.7;
    return [
      [k / 15, startT],
      [(k + duty) / 15, startT + slopeT * duty],
    ];
  })
    .flat()
    .concat([[1, 0]]);
  const fluxAt = (share: number) => {
    const i = corners.findLastIndex(([phase]) => phase <= share);
    const [[from, fromT], [to, toT]] = [corners[i], corners[i + 1]];
    return fromT + ((toT - fromT) * (share - from)) / (to - from);
  };
  const rows = corners.map(([phase, bT]) => [phase / 50, bT]);
  const [waveform, out] = [written('pwm.csv', 'time (s),B (T)', rows), join(folder, 'loop.csv')];
  const reply = await fluxbench('predict', card, '--waveform', waveform, '--loops', out, '--json');
  const [point] = reply.json().points;
  expect(point.minorLoops).toBe(14);
  expectWithinPercent(point.lossWPerM3, trueResponse('M250-35A', 50, fluxAt).lossWPerM3, 2);

  const [heading, ...lines] = readFileSync(out, 'utf8').trim().split(/\r?\n/);
  expect(heading).toContain('timeS,hAPerM,bT');
  const [hAPerM, bT] = [1, 2].map((column) =>
    Float64Array.from(lines, (line) => Number(line.split(',')[column])),
  );
  expectWithinPercent(loopEnergyJPerM3({ hAPerM, bT }), point.energyJPerM3, 0.5);
});

it('predicts under a DC bias, given as B or as H', async () => {
  const at = ['predict', card, '--frequency-hz', '50', '--b-peak-t', '0.4', '--json'];
  const [point] = (await fluxbench(...at, '--bias-t', '0.8')).json().points;
  const truth = trueResponse('M250-35A', 50, (share) => 0.8 + 0.4 * Math.sin(2 * Math.PI * share));
  expectWithinPercent(point.lossWPerM3, truth.lossWPerM3, 8);
  const [same] = (await fluxbench(...at, '--bias-a-per-m', String(point.biasAPerM))).json().points;
  expectWithinPercent(same.biasT, 0.8, 0.01);

  const refusal = await fluxbench(...at, '--bias-t', '0.8', '--model', 'lamination');
  expect(refusal.status).toBe(2);
  expect(refusal.stderr).toContain('Leave out --model');
});

it('predicts the field of a locus', async () => {
  const rows = Array.from({ length: 90 }, (_, i) => {
    const bT = 1.2 * Math.cos((2 * Math.PI * i) / 90);
    return [i / 90 / 50, 0.6 * bT, 0.8 * bT];
  });
  const [waveform, out] = [
    written('locus.csv', 'time (s),Bx (T),By (T)', rows),
    join(folder, 'h.csv'),
  ];
  const reply = await fluxbench('predict', card, '--waveform', waveform, '--loops', out, '--json');
  const truth = trueResponse('M250-35A', 50, (share) => 1.2 * Math.sin(2 * Math.PI * share));
  expectWithinPercent(reply.json().points[0].lossWPerM3, truth.lossWPerM3, 2);
  expect(readFileSync(out, 'utf8')).toContain('timeS,hxAPerM,hyAPerM,bxT,byT');
});

it('takes loops with no time column for sines, however their rows are spaced', async () => {
  const rows = [50, 400].flatMap((frequencyHz) =>
    [0.7, 1.4].flatMap((peakT) => {
      const triangle = tabulate(400, (i) => peakT * (Math.abs(i - 200) / 100 - 1));
      const { hAPerM, bT } = loopOf(STEEL.createModel(), triangle);
      return [...bT].map((b, i) => {
        const rate = 2 * Math.PI * frequencyHz * Math.sqrt(Math.max(0, peakT ** 2 - b ** 2));
        const dynamicAPerM = Math.sign(i - 200) * (STEEL.eddy * rate + STEEL.excess * rate ** 0.5);
        return [`${frequencyHz}-${peakT}`, frequencyHz, hAPerM[i] + dynamicAPerM, b];
      });
    }),
  );
  const file = written('untimed.csv', 'loop,f (Hz),H (A/m),B (T)', rows);
  const out = join(folder, 'untimed.json');
  const reply = await fluxbench(
    'fit',
    file,
    '--model',
    'thin-sheet,steinmetz',
    '--out',
    out,
    '--json',
  );
  expectWithinPercent(reply.json().dynamics.eddy, STEEL.eddy, 3);
});

it('fits a file of reversal curves', async () => {
  const rows = [1.1, 0.7, 0.3, -0.1, -0.5, -0.9, -1.2, -1.5].flatMap((fromT, curve) => {
    const model = STEEL.createModel();
    model.moveTo(1.5);
    return Array.from({ length: 101 }, (_, i) => {
      const bT = fromT + ((1.5 - fromT) * i) / 100;
      return [curve + 1, visit(model, bT), bT];
    });
  });
  const [file, out] = [written('forc.csv', 'curve,H (A/m),B (T)', rows), join(folder, 'forc.json')];
  expect((await fluxbench('fit', file, '--model', 'preisach', '--out', out)).status).toBe(0);
  const at = ['--frequency-hz', '1', '--b-peak-t', '1.5', '--json'];
  const [point] = (await fluxbench('predict', out, ...at)).json().points;
  const truth = trueResponse('M250-35A', 1e-9, (share) => 1.5 * Math.sin(2 * Math.PI * share));
  expectWithinPercent(point.energyJPerM3, truth.lossWPerM3 / 1e-9, 3);
});
