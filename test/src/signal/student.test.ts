import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import { expect, test } from 'vitest';
import { coverageFactorOf } from '../../../src/signal/student.js';
import { expectWithinPercent } from '../../support/close.js';

// The package loads 430 files, which no command should wait for.
test("the coverage factor is stdlib's, for whole degrees of freedom and others", () => {
  for (let freedom = 1; freedom < 1e4; freedom *= 1.1)
    expectWithinPercent(coverageFactorOf(freedom), tQuantile(0.975, freedom), 1e-5);
  expect(coverageFactorOf(Infinity)).toBeCloseTo(1.96, 4);
});
