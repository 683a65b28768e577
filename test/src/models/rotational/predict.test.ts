import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FieldSum } from '../../../../src/models/rotational/field/field-sum.js';
import { predictRotating } from '../../../../src/models/rotational/predict.js';
import { tabulate } from '../../../../src/signal/samples.js';
import { expectWithinPercent } from '../../../support/close.js';
import { anyLocus, between, sampled, turned } from '../../../support/loci.js';
import {
  alternatingLoss,
  circularLoss,
  ellipticalLoss,
  rotatingCard,
} from '../../../support/rotating-steel.js';

const card = await rotatingCard();
const lossOf = (bT: Float64Array[]) => predictRotating(card, { frequencyHz: 50, bT }).lossWPerKg!;
const angle = between(0, 2 * Math.PI);

/** The same locus as the one element of a field. `isListed` takes the way that each element's own row does. */
function fieldLossOf(bT: Float64Array[], isListed = false) {
  const [steps, axes] = [bT[0].length, bT.length];
  const sum = new FieldSum(card, { name: 'B', frequencyHz: 50, steps, axes, teslaPerUnit: 1 });
  sum.add(
    {
      values: Float64Array.from(bT.flatMap((axis) => [...axis])),
      sampling: { steps, axes, stepStride: 1, axisStride: steps },
      ...{ offset: 0, elementStride: 0, volumesM3: Float64Array.of(1e-6) },
      ...{ regions: ['all'], nameOf: String },
    },
    isListed ? () => undefined : undefined,
  );
  return sum.result().total;
}

test.each([0, 0.3, 1])(
  'an ellipse of ratio %s loses R·circular + (1 − R)²·alternating',
  (ratio) => {
    const found = predictRotating(card, { frequencyHz: 200, bPeakT: 1.3, axisRatio: ratio });
    expectWithinPercent(found.lossWPerKg, ellipticalLoss(200, 1.3, ratio), 1e-3);
    expectWithinPercent(found.partsWPerKg?.eddy, 5e-5 * 260 ** 2 * (1 + ratio ** 2), 1e-2);
    expect(found).toMatchObject({ extrapolated: false, warnings: [] });
  },
);

test('a locus loses the sum of its harmonics, each at its own frequency', () => {
  const bT = sampled(
    [
      { order: 1, cosine: [1.2, 0], sine: [0, 0.6] },
      { order: 3, cosine: [0.2, 0], sine: [0, -0.2] },
      { order: 5, cosine: [0.06, 0.08], sine: [0, 0] },
    ],
    64,
  );
  const expected = [
    ellipticalLoss(50, 1.2, 0.5),
    circularLoss(150, 0.2),
    alternatingLoss(250, 0.1),
  ];
  const { harmonics = [] } = predictRotating(card, { frequencyHz: 50, bT });
  expect(harmonics.map(({ order }) => order)).toEqual([1, 3, 5]);
  harmonics.forEach(({ lossWPerKg }, i) => expectWithinPercent(lossWPerKg, expected[i], 1e-3));
  expectWithinPercent(lossOf(bT), expected[0] + expected[1] + expected[2], 1e-3);
});

test('the loss does not change when a locus is rotated, shifted in time or run backwards', () => {
  fc.assert(
    fc.property(anyLocus, fc.tuple(angle, angle, angle), angle, (locus, anglesRad, shiftRad) => {
      const moved = turned(sampled(locus, 48, shiftRad), anglesRad);
      const expected = lossOf(sampled(locus, 48));
      expectWithinPercent(lossOf(moved), expected, 1e-5);
      expectWithinPercent(lossOf(moved.map((axis) => axis.toReversed())), expected, 1e-5);
    }),
  );
});

test("a field's element loses what its locus does, however that is turned or shifted", () => {
  fc.assert(
    fc.property(
      ...[anyLocus, fc.tuple(angle, angle, angle), angle, fc.constantFrom(32, 45), fc.boolean()],
      (locus, anglesRad, shiftRad, steps, isListed) => {
        const bT = sampled(locus, steps);
        const exact = predictRotating(card, { frequencyHz: 50, bT });
        for (const same of [bT, turned(sampled(locus, steps, shiftRad), anglesRad)]) {
          const { lossWPerKg, partsW, massKg = NaN } = fieldLossOf(same, isListed);
          expectWithinPercent(lossWPerKg, exact.lossWPerKg!, 0.02);
          expectWithinPercent(partsW!.excess! / massKg, exact.partsWPerKg!.excess!, 0.02);
        }
      },
    ),
    { numRuns: 50 },
  );
});

test('a card with no rotational data says what it assumed, and only where it matters', async () => {
  const plain = await rotatingCard([], ['bertotti']);
  const [circle, line] = [1, 0].map((axisRatio) =>
    predictRotating(plain, { frequencyHz: 100, bPeakT: 1, axisRatio }),
  );
  expectWithinPercent(circle.lossWPerKg, 2 * alternatingLoss(100, 1), 1e-3);
  expect(circle.extrapolated).toBe(true);
  expect(circle.warnings.join()).toMatch(/no rotational data.*twice/);
  expect(line).toMatchObject({ extrapolated: false, warnings: [] });
});

test('a DC bias and a flux outside the data are named', () => {
  const [bx, by] = sampled([{ order: 1, cosine: [0.5, 0], sine: [0, 0.5] }], 32);
  const biased = predictRotating(card, { frequencyHz: 50, bT: [bx.map((b) => b + 0.4), by] });
  expect(biased.warnings.join()).toMatch(/DC bias of 0.4 T/);
  const fast = predictRotating(card, { frequencyHz: 5000, bT: [bx, by] });
  expect(fast).toMatchObject({ extrapolated: true, extrapolatedPercent: expect.closeTo(100) });
});

test('what is no locus is refused', () => {
  const ones = tabulate(16, () => 1);
  expect(() => lossOf([ones, ones])).toThrow(/never changes/);
  expect(() => lossOf([ones, ones.subarray(1)])).toThrow(/same number/);
  expect(() => predictRotating(card, { frequencyHz: 50, bPeakT: 1, axisRatio: 2 })).toThrow(
    /axis ratio of 2/,
  );
});
