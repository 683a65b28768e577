import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { MeasurementError } from '../errors.js';
import { clamp, meanProduct } from '../signal/samples.js';
import { coverageFactorOf } from '../signal/student.js';

/** One value to find. Equal bounds hold it fixed. */
export interface Unknown {
  start: number;
  min?: number;
  max?: number;
}

export interface Problem {
  unknowns: readonly Unknown[];
  residualsAt: (values: Float64Array) => Float64Array;
  /** The residuals' derivatives, one array for each unknown. By differences where absent. */
  derivativesAt?: (values: Float64Array) => Float64Array[];
  /** How many of the last residuals are penalties and not data. */
  penalties?: number;
  /** The search ends when a step lowers the sum of squares by less than this share. */
  tolerance?: number;
}

export interface Solution {
  values: Float64Array;
  /** The data's scatter about the fit and each value's 95 % interval, both linearised. */
  spread: () => { scatter: number; intervals: [number, number][] };
}

const MAX_STEPS = 200;
const MAX_DAMPING = 1e8;
const RIDGE = 1e-13;

const dot = (a: Float64Array, b: Float64Array): number =>
  a.length === 0 ? 0 : meanProduct(a, b) * a.length;

const within = (value: number, { min = -Infinity, max = Infinity }: Unknown): number =>
  clamp(value, min, max);

/**
 * Levenberg–Marquardt with bounds. An unknown that presses on its bound leaves the step, so the
 * others still reach their optimum; clipping a free step, as `ml-levenberg-marquardt` does, stalls.
 */
export function solveLeastSquares(problem: Problem): Solution {
  const { unknowns, residualsAt, tolerance = 1e-12 } = problem;
  const derivativesAt = problem.derivativesAt ?? ((at) => differences(problem, at));
  let values = Float64Array.from(unknowns, (unknown) => within(unknown.start, unknown));
  let residuals = residualsAt(values);
  let cost = dot(residuals, residuals);
  if (!Number.isFinite(cost)) {
    throw new MeasurementError('The fit cannot start on these numbers. Check their units.');
  }
  let damping = 1e-4;
  for (let step = 0; step < MAX_STEPS && damping < MAX_DAMPING; step++) {
    const columns = derivativesAt(values);
    const descent = columns.map((column) => -dot(column, residuals));
    const free = [...unknowns.keys()].filter(
      (i) => descent[i] !== 0 && within(descent[i] * Infinity, unknowns[i]) !== values[i],
    );
    if (free.length === 0) break;
    const { normal, norms } = scaledNormalMatrix(free.map((i) => columns[i]));
    const right = Matrix.columnVector(free.map((i, k) => descent[i] / norms[k]));
    const before = cost;
    while (cost === before && damping < MAX_DAMPING) {
      const move = solveDamped(normal, right, damping);
      const trial = values.slice();
      free.forEach((i, k) => {
        trial[i] = within(values[i] + (move?.get(k, 0) ?? 0) / norms[k], unknowns[i]);
      });
      const trialResiduals = residualsAt(trial);
      const trialCost = dot(trialResiduals, trialResiduals);
      if (trialCost < cost) [values, residuals, cost] = [trial, trialResiduals, trialCost];
      damping = cost < before ? Math.max(damping / 10, RIDGE) : Math.max(damping * 10, 1e-7);
    }
    if (before - cost <= tolerance * cost) break;
  }
  return { values, spread: () => spreadOf(problem, values, residuals, derivativesAt(values)) };
}

/** Ordinary least squares of `targets` on the columns of `rows`. */
export function regress(rows: readonly number[][], targets: readonly number[]): Solution {
  const columns = rows[0].map((_, j) => Float64Array.from(rows, (row) => row[j]));
  return solveLeastSquares({
    unknowns: columns.map(() => ({ start: 0 })),
    residualsAt: (values) =>
      Float64Array.from(targets, (target, i) =>
        rows[i].reduce((sum, cell, j) => sum + cell * values[j], -target),
      ),
    derivativesAt: () => columns,
  });
}

function differences({ unknowns, residualsAt }: Problem, values: Float64Array): Float64Array[] {
  const base = residualsAt(values);
  return unknowns.map(({ start }, i) => {
    const step = 1e-7 * (Math.max(Math.abs(values[i]), Math.abs(start)) || 1);
    const column = residualsAt(values.with(i, values[i] + step));
    for (let row = 0; row < base.length; row++) column[row] = (column[row] - base[row]) / step;
    return column;
  });
}

/** JᵀJ for columns scaled to unit length, so that the unknowns' units do not matter. */
function scaledNormalMatrix(columns: Float64Array[]): { normal: Matrix; norms: number[] } {
  const norms = columns.map((column) => Math.sqrt(dot(column, column)) || 1);
  const normal = new Matrix(columns.length, columns.length);
  for (let i = 0; i < columns.length; i++) {
    for (let j = 0; j <= i; j++) {
      const product = dot(columns[i], columns[j]) / (norms[i] * norms[j]);
      normal.set(i, j, product).set(j, i, product);
    }
  }
  return { normal, norms };
}

function solveDamped(normal: Matrix, right: Matrix, damping: number): Matrix | undefined {
  const damped = normal.clone();
  for (let i = 0; i < damped.rows; i++) damped.set(i, i, damped.get(i, i) + damping);
  if (!damped.isSymmetric()) return undefined; // It holds NaN.
  const cholesky = new CholeskyDecomposition(damped);
  return cholesky.isPositiveDefinite() ? cholesky.solve(right) : undefined;
}

function spreadOf(
  { unknowns, penalties = 0 }: Problem,
  values: Float64Array,
  residuals: Float64Array,
  columns: Float64Array[],
): ReturnType<Solution['spread']> {
  const free = [...unknowns.keys()].filter(
    (i) => unknowns[i].min === undefined || unknowns[i].min !== unknowns[i].max,
  );
  const { normal, norms } = scaledNormalMatrix(free.map((i) => columns[i]));
  const inverse = solveDamped(normal, Matrix.eye(free.length), RIDGE);
  const covariance = (k: number, l: number): number =>
    (inverse?.get(k, l) ?? Number(k === l) / RIDGE) / (norms[k] * norms[l]);

  // What the penalties determine costs the data no degree of freedom.
  const count = residuals.length - penalties;
  let freedom = count - free.length;
  const penaltyColumns = free.map((i) => columns[i].subarray(count));
  penaltyColumns.forEach((a, k) => {
    penaltyColumns.forEach((b, l) => (freedom += covariance(k, l) * dot(a, b)));
  });
  freedom = clamp(freedom, 1, count);

  const data = residuals.subarray(0, count);
  const scatter = Math.sqrt(dot(data, data) / freedom);
  const coverage = coverageFactorOf(freedom);
  const intervals = unknowns.map((unknown, i): [number, number] => {
    const k = free.indexOf(i);
    const half = k < 0 ? 0 : coverage * scatter * Math.sqrt(covariance(k, k));
    return [within(values[i] - half, unknown), within(values[i] + half, unknown)];
  });
  return { scatter, intervals };
}
