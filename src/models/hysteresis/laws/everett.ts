import { cellOf } from '../../../signal/interpolation.js';

/** E(α, β), half the change of B between two turning points, on a grid of H that is even about 0. */
export class EverettTable {
  /** From the most negative to the most positive. */
  readonly levels: Float64Array;
  readonly topAPerM: number;
  private readonly values: Float64Array;

  /** `valueAt` gets signed places in `levelsAPerM`, with α > β and α ≥ −β. The rest is their mirror image. */
  constructor(levelsAPerM: readonly number[], valueAt: (alpha: number, beta: number) => number) {
    const half = levelsAPerM.length - 1;
    const size = 2 * half + 1;
    this.topAPerM = levelsAPerM[half];
    this.levels = Float64Array.from({ length: size }, (_, i) =>
      i < half ? -levelsAPerM[half - i] : levelsAPerM[i - half],
    );
    this.values = new Float64Array(size * size);
    for (let alpha = 1; alpha <= half; alpha++) {
      for (let beta = -alpha; beta < alpha; beta++) {
        const value = valueAt(alpha, beta);
        this.values[(half + alpha) * size + half + beta] = value;
        this.values[(half - beta) * size + half - alpha] = value;
      }
    }
  }

  /** Bilinear, and so exact for a density that is even within each cell. A cell on α = β is reversible. */
  at(alphaAPerM: number, betaAPerM: number): number {
    return this.inCells(
      cellOf(this.levels, alphaAPerM),
      alphaAPerM,
      cellOf(this.levels, betaAPerM),
      betaAPerM,
    );
  }

  inCells(i: number, alphaAPerM: number, j: number, betaAPerM: number): number {
    const { levels, values } = this;
    const u = (alphaAPerM - levels[i]) / (levels[i + 1] - levels[i]);
    const v = (betaAPerM - levels[j]) / (levels[j + 1] - levels[j]);
    const low = i * levels.length + j;
    const high = low + levels.length;
    if (i <= j) return values[high] * (u - v);
    return (
      (1 - u) * ((1 - v) * values[low] + v * values[low + 1]) +
      u * ((1 - v) * values[high] + v * values[high + 1])
    );
  }
}
