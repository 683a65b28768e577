import type { EllipseLaw } from '../ellipse-law.js';
import { FAINTEST_T } from '../predict.js';

/** A node holds three parts of each law, then the loss of each that lies outside its data. */
export const SLOT = { alternating: 0, circular: 3, alternatingOutside: 6, circularOutside: 7 };
export const NODE_SLOTS = 8;

const float = new Float32Array(1);
const integer = new Int32Array(float.buffer);

/** The bits of a positive float rise with its logarithm, and in proportion within an octave. */
export function bitsOf(value: number): number {
  float[0] = value;
  return integer[0];
}

function valueOfBits(bits: number): number {
  integer[0] = bits;
  return float[0];
}

// An octave of B² has 16 nodes, and 256 from 0.5 T on, where saturation bends the laws.
export const COARSE_SHIFT = 19;
export const FINE_SHIFT = 15;
export const LOWEST_BITS = bitsOf(FAINTEST_T ** 2);
export const FINE_BITS = bitsOf(0.5 ** 2);
export const FIRST_FINE_NODE = (FINE_BITS - LOWEST_BITS) >> COARSE_SHIFT;
/** The largest semi-axis that the table holds. */
export const HIGHEST_T = 32;
export const NODES = FIRST_FINE_NODE + ((bitsOf(HIGHEST_T ** 2) - FINE_BITS) >> FINE_SHIFT) + 2;

/**
 * Loss per volume over B², for each harmonic against B². A field has millions of ellipses, and a
 * look-up costs a fiftieth of a law. Nodes are computed when first needed.
 */
export class LossTable {
  readonly values: Float32Array;
  /** Whether a node and the next one are both there. */
  readonly isReady: Uint8Array;
  private readonly isComputed: Uint8Array;

  constructor(
    private readonly law: EllipseLaw,
    private readonly fundamentalHz: number,
    private readonly toPerVolume: number,
    harmonics: number,
  ) {
    this.values = new Float32Array(harmonics * NODES * NODE_SLOTS);
    this.isReady = new Uint8Array(harmonics * NODES);
    this.isComputed = new Uint8Array(harmonics * NODES);
  }

  /** `cell` is (order − 1)·NODES + node. */
  prepare(cell: number): void {
    for (const end of [cell, cell + 1]) if (this.isComputed[end] === 0) this.compute(end);
    this.isReady[cell] = 1;
  }

  private compute(cell: number): void {
    const node = cell % NODES;
    const frequencyHz = this.fundamentalHz * (1 + (cell - node) / NODES);
    const squaredT = valueOfBits(
      node < FIRST_FINE_NODE
        ? LOWEST_BITS + (node << COARSE_SHIFT)
        : FINE_BITS + ((node - FIRST_FINE_NODE) << FINE_SHIFT),
    );
    const bPeakT = Math.sqrt(squaredT);
    const at = cell * NODE_SLOTS;
    for (const shape of ['alternating', 'circular'] as const) {
      const { lossAt, isOutsideData } = this.law[shape];
      let sum = 0;
      lossAt(frequencyHz, bPeakT).forEach((loss, part) => {
        sum += this.values[at + SLOT[shape] + part] = (loss * this.toPerVolume) / squaredT;
      });
      if (isOutsideData(frequencyHz, bPeakT)) {
        this.values[at + (shape === 'circular' ? SLOT.circularOutside : SLOT.alternatingOutside)] =
          sum;
      }
    }
    this.isComputed[cell] = 1;
  }
}
