import FFT from 'fft.js';
import { fourierTransform } from '../../../signal/fft.js';
import * as layout from './loss-table.js';

// Constants of this module are folded into the machine code; imported ones are not.
const { COARSE_SHIFT, FINE_BITS, FINE_SHIFT, FIRST_FINE_NODE, LOWEST_BITS } = layout;
const { bitsOf, NODES } = layout;
const COARSE_STEP = 2 ** -COARSE_SHIFT;
const FINE_STEP = 2 ** -FINE_SHIFT;

/** Where the samples of one element lie in an array. */
export interface Sampling {
  steps: number;
  axes: number;
  stepStride: number;
  axisStride: number;
}

/** The harmonic ellipses of one element after another. Each call overwrites the results of the last. */
export class ElementEllipses implements layout.PlacedEllipses {
  readonly cells: Int32Array;
  readonly shares: Float64Array;
  readonly alternatingT2: Float64Array;
  readonly circularT2: Float64Array;
  /** The largest |B| and the magnitude of the mean B. */
  bMaxT = NaN;
  biasT = NaN;
  private readonly inPlane: Float64Array;
  private readonly normal: Float64Array;
  private readonly planeSpectrum: Float64Array;
  private readonly normalSpectrum: Float64Array;
  private readonly transform: (output: Float64Array, input: Float64Array) => void;

  constructor(
    private readonly steps: number,
    private readonly axes: number,
    private readonly teslaPerUnit: number,
  ) {
    const complex = (): Float64Array => new Float64Array(2 * steps);
    [this.inPlane, this.planeSpectrum] = [complex(), complex()];
    [this.normal, this.normalSpectrum] = [complex(), complex()];
    this.cells = new Int32Array(harmonicCountOf(steps));
    this.shares = new Float64Array(this.cells.length);
    this.alternatingT2 = new Float64Array(this.cells.length);
    this.circularT2 = new Float64Array(this.cells.length);
    this.transform = planTransform(steps);
  }

  /** Takes the element whose first sample is at `start`. `bMaxT` then says whether it is usable. */
  load(values: Float64Array, start: number, { stepStride, axisStride }: Sampling): void {
    const { inPlane, normal, steps, axes, teslaPerUnit } = this;
    let largest = 0;
    let sum = 0;
    for (let step = 0, at = start; step < steps; step++, at += stepStride) {
      const x = values[at];
      const y = axes > 1 ? values[at + axisStride] : 0;
      inPlane[2 * step] = x;
      inPlane[2 * step + 1] = y;
      let squared = x * x + y * y;
      if (axes > 2) squared += (normal[2 * step] = values[at + 2 * axisStride]) ** 2;
      if (squared > largest) largest = squared;
      sum += squared;
    }
    this.bMaxT = Number.isNaN(sum) ? NaN : Math.sqrt(largest) * teslaPerUnit;
  }

  /**
   * One transform of Bx + j·By parts each harmonic into two circles that turn against each other.
   * Their radii add up to the major semi-axis a, and differ by the minor one, b. With the laws over
   * a² from the table, R·P_circular has the weight a·b, and (1 − R)²·P_alternating has (a − b)².
   */
  decompose(): void {
    const { planeSpectrum: plane, normalSpectrum: normal, steps, axes } = this;
    const { cells, shares, alternatingT2, circularT2 } = this;
    this.transform(plane, this.inPlane);
    if (axes > 2) this.transform(normal, this.normal);
    const scale = (this.teslaPerUnit / steps) ** 2;
    this.biasT = Math.sqrt(scale * (plane[0] ** 2 + plane[1] ** 2 + normal[0] ** 2));

    for (let index = 0; index < cells.length; index++) {
      const up = 2 * index + 2;
      const down = 2 * steps - up;
      const forward = plane[up] ** 2 + plane[up + 1] ** 2;
      const backward = plane[down] ** 2 + plane[down + 1] ** 2;
      // Half of a² + b², half of a² − b², and a·b.
      let halfSum = forward + backward;
      let halfDifference: number;
      let product: number;
      if (axes > 2) {
        const re = normal[up];
        const im = normal[up + 1];
        const squareRe =
          plane[up] * plane[down] + plane[up + 1] * plane[down + 1] + re * re - im * im;
        const squareIm = plane[up + 1] * plane[down] - plane[up] * plane[down + 1] + 2 * re * im;
        halfSum += 2 * (re * re + im * im);
        halfDifference = 2 * Math.sqrt(squareRe ** 2 + squareIm ** 2);
        product = Math.sqrt(Math.max(0, halfSum ** 2 - halfDifference ** 2));
      } else {
        halfDifference = 2 * Math.sqrt(forward * backward);
        product = Math.abs(forward - backward);
      }
      const bits = bitsOf(scale * (halfSum + halfDifference));
      if (bits < LOWEST_BITS) {
        cells[index] = -1;
        continue;
      }
      const position =
        bits < FINE_BITS
          ? (bits - LOWEST_BITS) * COARSE_STEP
          : FIRST_FINE_NODE + (bits - FINE_BITS) * FINE_STEP;
      const node = position | 0;
      cells[index] = index * NODES + node;
      shares[index] = position - node;
      alternatingT2[index] = 2 * scale * (halfSum - product);
      circularT2[index] = scale * product;
    }
  }
}

/** Those below the Nyquist frequency, at which no ellipse can be told from a line. */
export function harmonicCountOf(steps: number): number {
  return Math.ceil(steps / 2) - 1;
}

/** For a power of two, the transform allocates nothing. */
function planTransform(steps: number): (output: Float64Array, input: Float64Array) => void {
  if ((steps & (steps - 1)) !== 0) return (output, input) => output.set(fourierTransform(input));
  const fft = new FFT(steps);
  return (output, input) => fft.transform(output, input);
}
