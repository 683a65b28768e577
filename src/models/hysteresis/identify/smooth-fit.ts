import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { solveLeastSquares } from '../../least-squares.js';

/** Many linear equations in few coefficients, summed up as they come. */
export class CompressibleEquations {
  private readonly products: Float64Array;
  private readonly used: Int32Array;

  constructor(readonly size: number) {
    this.products = new Float64Array((size + 1) ** 2);
    this.used = new Int32Array(size);
  }

  /** Asks that row·x = target. */
  add(row: Float64Array, target: number, weight: number): void {
    const { size, products, used } = this;
    let count = 0;
    for (let i = 0; i < size; i++) if (row[i] !== 0) used[count++] = i;
    for (let a = 0; a < count; a++) {
      const i = used[a];
      const scaled = weight * weight * row[i];
      for (let b = 0; b <= a; b++) products[i * (size + 1) + used[b]] += scaled * row[used[b]];
      products[size * (size + 1) + i] -= scaled * target;
    }
    products[products.length - 1] += (weight * target) ** 2;
  }

  /** Gives `size` + 1 residuals with the same sum of squares as all the equations. */
  compressed(): (coefficients: Float64Array, residuals: Float64Array) => void {
    const { size, products } = this;
    const width = size + 1;
    const norms = Array.from({ length: width }, (_, i) => Math.sqrt(products[i * (width + 1)]));
    const matrix = new Matrix(width, width);
    for (let i = 0; i < width; i++) {
      matrix.set(i, i, 1 + 1e-10);
      for (let j = 0; j < i; j++) {
        const value = products[i * width + j] / (norms[i] * norms[j]) || 0;
        matrix.set(i, j, value).set(j, i, value);
      }
    }
    const lower = new CholeskyDecomposition(matrix).lowerTriangularMatrix;
    const columns = norms.map((norm, i) =>
      Float64Array.from({ length: i + 1 }, (_, j) => norm * lower.get(i, j)),
    );
    // A derivative changes few coefficients, so each call starts from the one before.
    const last = new Float64Array(size);
    const sums = columns[size].slice();
    return (coefficients, residuals) => {
      for (let i = 0; i < size; i++) {
        const change = coefficients[i] - last[i];
        if (change === 0) continue;
        const column = columns[i];
        for (let j = 0; j <= i; j++) sums[j] += change * column[j];
      }
      last.set(coefficients);
      residuals.set(sums);
    };
  }
}

/** Asks that Σ factor·ln(value) be zero, or `target`. */
export interface Penalty {
  indices: readonly number[];
  factors: readonly number[];
  weight: number;
  target?: number;
}

/** Penalises the steps (order 1) or the bends (order 2) in the logarithms of a run of values. */
export function smoothAlong(indices: readonly number[], order: 1 | 2, weight: number): Penalty[] {
  return indices.slice(order).map((_, i) => ({
    indices: indices.slice(i, i + order + 1),
    factors: order === 1 ? [-1, 1] : [1, -2, 1],
    weight,
  }));
}

interface SmoothProblem {
  equations: CompressibleEquations;
  start: readonly number[];
  /** The equations' coefficients. They are the values themselves where this is absent. */
  coefficientsOf?: (values: Float64Array) => Float64Array;
  penalties: readonly Penalty[];
}

/** Each value stays within e to this power of its start. */
const REACH = 9;
const PULL_TO_START = 5e-4;

/**
 * Least squares in positive values whose logarithms vary smoothly. Where the data are silent the
 * result so follows a power law, and never swings below zero.
 */
export function fitSmoothly(problem: SmoothProblem): Float64Array {
  const {
    equations,
    start,
    penalties,
    coefficientsOf = (values: Float64Array) => values,
  } = problem;
  const fillResiduals = equations.compressed();
  const startLogs = start.map(Math.log);
  // Counted from 1, since the solver's differences are a share of an unknown's size.
  const valuesOf = (unknowns: Float64Array): Float64Array =>
    unknowns.map((unknown, i) => start[i] * Math.exp(unknown - 1));
  const { values } = solveLeastSquares({
    unknowns: start.map(() => ({ start: 1, min: 1 - REACH, max: 1 + REACH })),
    tolerance: 1e-3,
    residualsAt: (unknowns) => {
      const residuals = new Float64Array(equations.size + 1 + penalties.length + start.length);
      fillResiduals(coefficientsOf(valuesOf(unknowns)), residuals);
      let at = equations.size + 1;
      for (const { indices, factors, weight, target = 0 } of penalties) {
        let sum = -target;
        for (let k = 0; k < indices.length; k++)
          sum += factors[k] * (startLogs[indices[k]] + unknowns[indices[k]] - 1);
        residuals[at++] = weight * sum;
      }
      for (let i = 0; i < start.length; i++) residuals[at++] = PULL_TO_START * (unknowns[i] - 1);
      return residuals;
    },
  });
  return valuesOf(values);
}

export function indicesFrom(first: number, count: number, stride = 1): number[] {
  return Array.from({ length: count }, (_, i) => first + i * stride);
}
