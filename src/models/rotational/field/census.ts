import { type LossTable, NODES, type PlacedEllipses, type SplitLoss } from './loss-table.js';

/**
 * The weight that many elements put on each node of the table. Their loss is linear in it, so the
 * table is read once at the end, and not once for each ellipse.
 */
export class Census {
  /** For each cell, that of the alternating law and then that of the circular one. */
  private readonly weights: Float64Array;

  constructor(harmonics: number) {
    this.weights = new Float64Array(Census.sizeFor(harmonics));
  }

  static sizeFor(harmonics: number): number {
    return 2 * harmonics * NODES;
  }

  add({ cells, shares, alternatingT2, circularT2 }: PlacedEllipses, volumeM3: number): void {
    const { weights } = this;
    for (let index = 0; index < cells.length; index++) {
      const at = 2 * cells[index];
      if (at < 0) continue;
      const above = volumeM3 * shares[index];
      const below = volumeM3 - above;
      const alternating = alternatingT2[index];
      const circular = circularT2[index];
      weights[at] += below * alternating;
      weights[at + 1] += below * circular;
      weights[at + 2] += above * alternating;
      weights[at + 3] += above * circular;
    }
  }

  /** Adds the loss of all its elements, in watts. */
  addLossTo(lossW: SplitLoss, table: LossTable): void {
    const { weights } = this;
    for (let at = 0; at < weights.length; at += 2) {
      if (weights[at] === 0 && weights[at + 1] === 0) continue;
      const index = Math.floor(at / (2 * NODES));
      lossW.byHarmonic[index] += table.addNode(at / 2, weights[at], weights[at + 1], lossW);
    }
  }
}
