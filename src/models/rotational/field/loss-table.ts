import type { EllipseLaw } from '../ellipse-law.js';
import { FAINTEST_T } from '../predict.js';

/** A node holds three parts of each law, then the loss of each that lies outside its data. */
export const SLOT = { alternating: 0, circular: 3, alternatingOutside: 6, circularOutside: 7 };
export const NODE_SLOTS = 8;
const PARTS = 3;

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

/** The ellipses of one element as places in the table, from the first harmonic. */
export interface PlacedEllipses {
  /** (order − 1)·NODES + the node below the major semi-axis, or −1 where it is too faint. */
  readonly cells: Int32Array;
  /** How far it lies toward the next node. */
  readonly shares: Float64Array;
  /** What multiplies each law's entry. */
  readonly alternatingT2: Float64Array;
  readonly circularT2: Float64Array;
}

/** A loss in the order of a node's slots, and again from the first harmonic on. */
export interface SplitLoss {
  readonly slots: Float64Array;
  readonly byHarmonic: Float64Array;
}

export function emptyLoss(harmonics: number): SplitLoss {
  return { slots: new Float64Array(NODE_SLOTS), byHarmonic: new Float64Array(harmonics) };
}

/**
 * Loss per volume over B², for each harmonic against B². A field has millions of ellipses, and a
 * look-up costs a fiftieth of a law. Nodes are computed when first needed.
 */
export class LossTable {
  private readonly values: Float32Array;
  private readonly isComputed: Uint8Array;

  constructor(
    private readonly law: EllipseLaw,
    private readonly fundamentalHz: number,
    private readonly toPerVolume: number,
    harmonics: number,
  ) {
    this.values = new Float32Array(harmonics * NODES * NODE_SLOTS);
    this.isComputed = new Uint8Array(harmonics * NODES);
  }

  /** Overwrites `into` with an element's loss per volume. */
  lookUp({ cells, shares, alternatingT2, circularT2 }: PlacedEllipses, into: SplitLoss): void {
    into.slots.fill(0);
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index];
      const above = shares[index];
      const below = 1 - above;
      into.byHarmonic[index] =
        cell < 0
          ? 0
          : this.addNode(cell, below * alternatingT2[index], below * circularT2[index], into) +
            this.addNode(cell + 1, above * alternatingT2[index], above * circularT2[index], into);
    }
  }

  /** Adds the entries of a node to the slots, each law's with its weight. Returns that loss. */
  addNode(cell: number, alternating: number, circular: number, { slots }: SplitLoss): number {
    if (this.isComputed[cell] === 0) this.compute(cell);
    const { values } = this;
    const at = cell * NODE_SLOTS;
    let sum = 0;
    for (let part = 0; part < PARTS; part++) {
      const ofAlternating = alternating * values[at + SLOT.alternating + part];
      const ofCircular = circular * values[at + SLOT.circular + part];
      slots[SLOT.alternating + part] += ofAlternating;
      slots[SLOT.circular + part] += ofCircular;
      sum += ofAlternating + ofCircular;
    }
    slots[SLOT.alternatingOutside] += alternating * values[at + SLOT.alternatingOutside];
    slots[SLOT.circularOutside] += circular * values[at + SLOT.circularOutside];
    return sum;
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
