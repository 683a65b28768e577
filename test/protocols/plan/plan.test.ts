import { expect, it } from 'vitest';
import { describeStep, measuringSteps, openingSteps } from '../../../protocols/plan/plan.js';
import { pointsOf } from '../../../protocols/plan/points.js';
import { testSchema } from '../../../protocols/test-file/schema.js';
import { exampleWith } from '../../support/bench.js';

function planOf(protocol: Record<string, unknown>) {
  const test = testSchema.parse(exampleWith({ protocol }));
  const points = pointsOf(test.protocol);
  return [...openingSteps(test, points), ...measuringSteps(test, points)].map(describeStep);
}

it('measures in rising order, whatever the order asked for', () => {
  expect(planOf({ frequenciesHz: [400, 50], bPeakT: [1.5, 0.5] })).toEqual([
    'zero the inputs',
    'probe at 50 Hz',
    'probe at 400 Hz',
    'demagnetise at 50 Hz',
    'measure 50 Hz, B 0.5 T',
    'measure 50 Hz, B 1.5 T',
    'ramp down, demagnetising',
    'measure 400 Hz, B 0.5 T',
    'measure 400 Hz, B 1.5 T',
    'ramp down, demagnetising',
  ]);
});

it('demagnetises afresh after a bias, a soak, or a sweep too slow to ramp down gently', () => {
  const count = (protocol: Record<string, unknown>) =>
    planOf(protocol).filter((step) => step.startsWith('demagnetise')).length;
  expect(count({ biasAPerM: [100, 200] })).toBe(2);
  expect(count({ temperaturesC: [20, 80, 140] })).toBe(3);
  expect(
    planOf({ frequenciesHz: [0.1, 0.2] }).filter((step) => step === 'demagnetise at 5 Hz'),
  ).toHaveLength(2);
  expect(count({ demagnetisation: { enabled: false } })).toBe(0);
});

it('probes each frequency, or two quicker ones in place of those too slow', () => {
  expect(
    planOf({ frequenciesHz: [0.1, 50, 60] }).filter((step) => step.startsWith('probe')),
  ).toEqual([5, 10, 50, 60].map((hz) => `probe at ${hz} Hz`));
});

it('refuses more points than its limit', () => {
  const many = Array.from({ length: 200 }, (_, i) => (i + 1) / 200);
  expect(() => planOf({ frequenciesHz: many, bPeakT: many })).toThrow(
    /40000 points, past the limit of 20000/,
  );
});
