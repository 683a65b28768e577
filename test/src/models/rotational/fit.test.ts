import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatCard, parseCard } from '../../../../src/cards/card.js';
import { fitRotational } from '../../../../src/models/rotational/fit.js';
import { HYSTERESIS_TERMS } from '../../../../src/models/rotational/hysteresis-terms.js';
import { predictRotating } from '../../../../src/models/rotational/predict.js';
import { Random } from '../../../../src/signal/random.js';
import { fluxbench, scratchFolder } from '../../../support/cli.js';
import { expectWithinPercent } from '../../../support/close.js';
import { DEMO, lossGrid } from '../../../support/demo-steel.js';
import { between } from '../../../support/loci.js';
import { rotatingRun } from '../../../support/rotating-run.js';
import { circularLoss, rotatingCard, rotatingGrid } from '../../../support/rotating-steel.js';

const FLUX_T = [0.2, 0.5, 0.8, 1.1, 1.4, 1.6, 1.8, 1.9];

test.each(Object.entries(HYSTERESIS_TERMS))(
  'the %s term vanishes at zero and at saturation, and is positive between',
  (_, { search, shapeOf, size, perTurn }) => {
    const [first, second] = search.map(({ min, max }) => between(min!, max!));
    fc.assert(
      fc.property(first, second, between(0.01, 0.99), (a, b, share) => {
        const at = perTurn({ [size]: 1, ...shapeOf(a, b) });
        expect(at(share)).toBeGreaterThan(0);
        expect(Math.abs(at(0)) + Math.abs(at(1))).toBeLessThan(1e-9 * at(share));
      }),
    );
  },
);

test("Sarker's term is recovered with the dynamic terms, and the card reads back", async () => {
  const card = await rotatingCard(rotatingGrid([1, 0.5]), ['bertotti']);
  const { model, parameters, ellipseError } = card.rotational!;
  expect(model).toBe('sarker');
  const truth = { b1: 0.2, b2: 0.5, b3: 8, cer: 1e-4, car: 9e-4, saturationT: 2 };
  for (const [name, value] of Object.entries(truth))
    expectWithinPercent(parameters[name], value, 0.1);
  expect(ellipseError!.maxPercent).toBeLessThan(0.01);
  expect(parseCard(formatCard(card), 'card').rotational).toEqual(card.rotational);
});

test("Zhu and Ramsden's term is recovered and chosen, through 1 % of noise", () => {
  const [a1, a2, a3] = [0.3, 0.4, 1.6];
  const g = (x: number) => x / ((a2 + x) ** 2 + a3 ** 2);
  const lossAt = (f: number, b: number) => {
    const s = 1 - (b / 2.05) * Math.sqrt(1 - 1 / (a2 ** 2 + a3 ** 2));
    return f * a1 * (g(1 / s) - g(1 / (2 - s))) + 1e-4 * (f * b) ** 2 + 4e-4 * (f * b) ** 1.5;
  };
  const fitOf = (noise: number) => {
    const random = new Random(5);
    const noisy = (f: number, b: number) => lossAt(f, b) * (1 + noise * random.normal());
    const points = lossGrid(noisy, [10, 50, 200], FLUX_T).map((p) => ({ ...p, axisRatio: 1 }));
    return fitRotational(points, { material: {} });
  };
  const exact = fitOf(0);
  expect(exact.model).toBe('zhu-ramsden');
  for (const [name, value] of Object.entries({ a1, a2, a3, saturationT: 2.05 }))
    expectWithinPercent(exact.parameters[name], value, 0.1);
  const card = { material: {}, rotational: fitOf(0.01) };
  const { lossWPerKg } = predictRotating(card, { frequencyHz: 100, bPeakT: 1.25, axisRatio: 1 });
  expectWithinPercent(lossWPerKg, lossAt(100, 1.25), 1.5);
});

test('at one frequency the eddy term is twice the alternating one, and the card says so', async () => {
  const card = await rotatingCard(rotatingGrid([1], [50], FLUX_T));
  expectWithinPercent(card.rotational!.parameters.cer, 2 * DEMO.ke, 1);
  expect(card.rotational!.limits.join()).toMatch(/cer is twice/);
  const { lossWPerKg } = predictRotating(card, { frequencyHz: 400, bPeakT: 1, axisRatio: 1 });
  expectWithinPercent(lossWPerKg, circularLoss(400, 1), 2);
});

test('circles at one frequency, with nothing else known, give no other', () => {
  const rotational = fitRotational(rotatingGrid([1], [50], FLUX_T), { material: {} });
  const at = (frequencyHz: number, axisRatio: number) => () =>
    predictRotating({ material: {}, rotational }, { frequencyHz, bPeakT: 1, axisRatio });
  expect(at(400, 1)).toThrow(/at 50 Hz alone/);
  expect(at(50, 0.5)).toThrow(/no alternating model/);
});

test('ellipses alone give the circular loss', async () => {
  const card = await rotatingCard(rotatingGrid([0.6]));
  const { lossWPerKg } = predictRotating(card, { frequencyHz: 100, bPeakT: 1.2, axisRatio: 1 });
  expectWithinPercent(lossWPerKg, circularLoss(100, 1.2), 0.1);
});

test('too few points fail only a fit that names the model', async () => {
  const few = rotatingGrid([1], [50], [0.5, 1]);
  await expect(rotatingCard(few)).rejects.toThrow(/3 flux densities or more/);
  const card = await rotatingCard(few, ['bertotti']);
  expect(card.rotational).toBeUndefined();
  expect(card.warnings.join()).toMatch(/no rotational model/);
});

test('a loss that starts as B^1.8 is followed by the fading power', () => {
  const lossAt = (f: number, b: number) =>
    f * 0.1 * (b / 2) ** 1.8 * (1 - (b / 2) ** 4) + 1e-4 * (f * b) ** 2 + 4e-4 * (f * b) ** 1.5;
  const points = lossGrid(lossAt, [10, 50, 200], FLUX_T).map((p) => ({ ...p, axisRatio: 1 }));
  const { model, parameters } = fitRotational(points, { material: {} });
  expect(model).toBe('fading-power');
  for (const [name, value] of Object.entries({ c1: 0.1, c2: 1.8, c3: 4, saturationT: 2 }))
    expectWithinPercent(parameters[name], value, 0.1);
});

test("fit puts a run's circles into the card, beside its alternating points", async () => {
  const folder = scratchFolder();
  const protocol = { frequenciesHz: [50], bPeakT: [0.5, 0.9, 1.3], axisRatios: [0, 1] };
  const [run, card] = [await rotatingRun(folder, protocol), join(folder, 'card.json')];
  const { rotational } = (await fluxbench('fit', run, '--out', card, '--json')).json();
  expect(rotational.model).toBe('fading-power');
  const table = join(run, 'results.csv');
  const { points, error } = (await fluxbench('predict', card, '--points', table, '--json')).json();
  expect(points.filter(({ axisRatio }: { axisRatio: number }) => axisRatio === 1)).toHaveLength(3);
  expect([points.length, error.maxPercent < 0.5]).toEqual([6, true]);
});
