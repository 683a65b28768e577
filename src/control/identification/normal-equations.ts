/** Linear least squares gathered row by row. Rows are sparse, and a solve must fit inside an update. */
export class NormalEquations {
  /** The lower triangle of AᵀWA. */
  private readonly matrix: Float64Array;
  readonly rightSide: Float64Array;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.rightSide = new Float64Array(size);
  }

  /** Ask that Σ values[i]·x[columns[i]] = goal. The first `count` columns are used, in rising order. */
  add(
    columns: ArrayLike<number>,
    values: ArrayLike<number>,
    count: number,
    goal: number,
    weight: number,
  ): void {
    const { matrix, size, rightSide } = this;
    for (let i = 0; i < count; i++) {
      const weighted = weight * values[i];
      const row = columns[i] * size;
      rightSide[columns[i]] += weighted * goal;
      for (let j = 0; j <= i; j++) matrix[row + columns[j]] += weighted * values[j];
    }
  }

  /** Ask that one unknown be `goal`. */
  pull(column: number, goal: number, weight: number): void {
    this.matrix[column * (this.size + 1)] += weight;
    this.rightSide[column] += weight * goal;
  }

  /** Hold one unknown at zero. */
  pin(column: number): void {
    this.matrix[column * (this.size + 1)] = Infinity;
  }

  weightOf(column: number): number {
    return this.matrix[column * (this.size + 1)];
  }

  /** Cholesky factors, with each diagonal term raised by the share `ridge` so that they always exist. */
  factor(ridge: number): Solver {
    const { size } = this;
    const lower = this.matrix.slice();
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = lower[i * size + j] * (i === j ? 1 + ridge : 1);
        for (let k = 0; k < j; k++) sum -= lower[i * size + k] * lower[j * size + k];
        // An unknown that no row touches gets an infinite pivot, which solves to zero.
        lower[i * size + j] =
          i > j ? sum / lower[j * size + j] : sum > 0 ? Math.sqrt(sum) : Infinity;
      }
    }
    return (rightSide) => {
      const x = rightSide.slice();
      for (let i = 0; i < size; i++) {
        for (let k = 0; k < i; k++) x[i] -= lower[i * size + k] * x[k];
        x[i] /= lower[i * size + i];
      }
      for (let i = size - 1; i >= 0; i--) {
        for (let k = i + 1; k < size; k++) x[i] -= lower[k * size + i] * x[k];
        x[i] /= lower[i * size + i];
      }
      return x;
    };
  }
}

type Solver = (rightSide: Float64Array) => Float64Array;
