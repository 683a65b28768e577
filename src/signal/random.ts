/** A seeded source of random numbers: a Weyl sequence through MurmurHash3's 32-bit finaliser. */
export class Random {
  private state: number;
  private spare: number | undefined;

  constructor(seed: number) {
    this.state = scramble(seed);
  }

  uniform(min = 0, max = 1): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return min + ((max - min) * ((scramble(this.state) >>> 0) + 0.5)) / 2 ** 32;
  }

  /** Zero mean and unit variance, by the method of Box and Muller. */
  normal(): number {
    const { spare } = this;
    this.spare = undefined;
    if (spare !== undefined) return spare;
    const radius = Math.sqrt(-2 * Math.log(this.uniform()));
    const angle = this.uniform(0, 2 * Math.PI);
    this.spare = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  }
}

function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}
