import { describe, expect, it } from 'vitest';
import { regress, solveLeastSquares } from '../../../src/models/least-squares.js';

describe('least squares', () => {
  it("finds the floor of Rosenbrock's valley", () => {
    const { values } = solveLeastSquares({
      unknowns: [{ start: -1.2 }, { start: 1 }],
      residualsAt: ([x, y]) => Float64Array.of(10 * (y - x * x), 1 - x),
    });
    expect(values[0]).toBeCloseTo(1, 6);
    expect(values[1]).toBeCloseTo(1, 6);
  });

  it('gives the optimum of the others when one unknown rests on its bound', () => {
    // y = 2x − 1 with no negative intercept: the slope through the origin is Σxy/Σx² = 22/14.
    const { values } = solveLeastSquares({
      unknowns: [{ start: 1, min: 0 }, { start: 1 }],
      residualsAt: ([a, b]) => Float64Array.of(1, 2, 3).map((x) => a + b * x - (2 * x - 1)),
    });
    expect(values[0]).toBe(0);
    expect(values[1]).toBeCloseTo(22 / 14, 7);
  });

  it("gives Student's interval for a mean", () => {
    const [[low, high]] = regress([[1], [1], [1], [1], [1]], [1, 2, 3, 4, 5]).spread().intervals;
    const half = 2.776445 * Math.sqrt(2.5 / 5);
    expect(low).toBeCloseTo(3 - half, 5);
    expect(high).toBeCloseTo(3 + half, 5);
  });
});
