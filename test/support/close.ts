import { expect } from 'vitest';

export function expectWithinPercent(actual: number | undefined, expected: number, percent: number) {
  const missPercent = 100 * Math.abs((actual ?? NaN) / expected - 1);
  expect(missPercent, `${actual} against ${expected}, in per cent`).toBeLessThanOrEqual(percent);
}
