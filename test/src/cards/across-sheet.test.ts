import { expect, it } from 'vitest';
import { exciteCard, simulateCard } from '../../../src/cards/across-sheet.js';
import { fitCard } from '../../../src/cards/fit-card.js';
import { predictRotating } from '../../../src/models/rotational/predict.js';
import { expectWithinPercent } from '../../support/close.js';
import { CURVE, HYSTERETIC, solve, thinSheetJPerM3 } from '../models/lamination/support.js';

const EMPTY = { losses: [], loops: [], curves: [], sources: [], notes: [], warnings: [] };
const PROPERTIES = { thicknessM: 0.35e-3, conductivitySPerM: 2e6, densityKgPerM3: 7650 };
const curves = [{ frequencyHz: 0, hAPerM: CURVE.hAPerM, bT: CURVE.bT }];

it('a card with only a curve gives the classical loss, and names what it leaves out', async () => {
  const card = await fitCard({ ...EMPTY, curves }, PROPERTIES);
  const point = simulateCard(card, { frequencyHz: 2, bPeakT: 1 });
  expectWithinPercent(point.energyJPerM3, thinSheetJPerM3(2, 1), 0.2);
  expect(point.warnings.join()).toMatch(/hysteresis loss is left out.*excess loss is left out/);
  expect(() => simulateCard(card, { frequencyHz: NaN, bPeakT: 1 })).toThrow('for a frequency from');
  const bare = await fitCard({ ...EMPTY, curves });
  expect(() => simulateCard(bare, { frequencyHz: 2, bPeakT: 1 })).toThrow('--thickness-mm');
});

it('loops give a play model and a viscous law that predict ten times their frequency', async () => {
  const law = { model: 'viscous', r0: 100, gamma: 1, saturationT: 2 };
  const measure = (frequencyHz, peak) => solve(HYSTERETIC, { frequencyHz, peak }, law);
  const points = [0.01, 100, 400].flatMap((f) => [0.3, 0.6, 0.9, 1.2].map((b) => measure(f, b)));
  const data = {
    ...EMPTY,
    losses: points
      .slice(4)
      .map(({ frequencyHz, bPeakT, lossWPerM3 }) => ({ frequencyHz, bPeakT, lossWPerM3 })),
    loops: points.map(({ frequencyHz, loop }) => ({
      frequencyHz: Math.round(frequencyHz),
      hAPerM: Float64Array.from(loop.hAPerM),
      bT: Float64Array.from(loop.bT),
    })),
  };
  const card = await fitCard(data, {
    ...PROPERTIES,
    model: ['jordan', 'play', 'lamination-viscous'],
  });
  expect(card.lamination.material).toEqual({ model: 'hysteresis' });
  for (const point of card.lamination.points) expect(point.loopDistancePercent).toBeLessThan(5);
  const predicted = simulateCard(card, { frequencyHz: 4000, bPeakT: 0.9 });
  expect(predicted.extrapolated).toBe(true);
  expectWithinPercent(predicted.lossWPerM3, measure(4000, 0.9).lossWPerM3, 3);
  expectWithinPercent(predicted.hPeakAPerM, measure(4000, 0.9).hPeakAPerM, 3);
}, 60_000);

it("a circle without skin effect loses what the card's rotational model says", async () => {
  const energyAt = (f, b) =>
    200 * b * b * (1 - (b / 2) ** 2) + 2 * thinSheetJPerM3(f, b) + 6 * Math.sqrt(f * b ** 3);
  const rotatingLosses = [5, 20, 50].flatMap((frequencyHz) =>
    [0.3, 0.6, 0.9, 1.2, 1.5, 1.8].map((bPeakT) => ({
      frequencyHz,
      bPeakT,
      axisRatio: 1,
      lossWPerM3: frequencyHz * energyAt(frequencyHz, bPeakT),
    })),
  );
  const card = await fitCard({ ...EMPTY, curves, rotatingLosses }, PROPERTIES);
  const circle = { imposed: 'mean-b', frequencyHz: 50, peak: 1.2, isCircular: true };
  const { lossWPerM3 } = predictRotating(card, { frequencyHz: 50, bPeakT: 1.2, axisRatio: 1 });
  expectWithinPercent(exciteCard(card, circle).lossWPerM3, lossWPerM3, 0.5);
});
