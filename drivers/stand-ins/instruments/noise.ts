import { Random } from '../../../src/signal/random.js';
import { tabulate } from '../../../src/signal/samples.js';

const POOL_SIZE = 2 ** 16;
let pool: Float64Array | undefined;

/** Seeded white noise of unit variance. Drawing from a pool costs far less than a logarithm a sample. */
export class Noise {
  private readonly values: Float64Array;
  private state = 1;

  constructor() {
    const random = new Random(1);
    // In pairs of opposite sign, so that the pool has no offset of its own.
    let drawn = 0;
    this.values = pool ??= tabulate(POOL_SIZE, (i) => (i % 2 ? -drawn : (drawn = random.normal())));
  }

  next(): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
    return this.values[this.state >>> 16];
  }
}
