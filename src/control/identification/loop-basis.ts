import { clamp, largestMagnitude } from '../../signal/samples.js';
import type { FluxPath, Trace } from './trace.js';

/** After a reversal, memory k relaxes over this travel of the flux, in amplitudes. */
const MEMORY_LENGTHS = [0.015, 0.05, 0.16, 0.5, 1.5];
export const MEMORIES = MEMORY_LENGTHS.length;
export const DYNAMIC_TERMS = 2;
/** How many terms are not zero at any one instant. */
export const ROW_LENGTH = 4 + 2 * MEMORIES + DYNAMIC_TERMS;

const EVEN_KNOTS_A_SIDE = 5;
const KNOTS_PER_E_FOLD = 2;
const KNOTS_PER_NODE = 3;
const BINS = 200;

/**
 * The terms of H = f(B) + Σ gₖ(B)·mₖ + a·Ḃ + b·sign(Ḃ)·√|Ḃ|. The midline f is a cubic spline, each gₖ
 * is straight between nodes, and each memory mₖ relaxes toward the sign of the travel (Dahl, 1968).
 */
export class LoopBasis {
  readonly splines: number;
  readonly nodes: number;
  readonly size: number;
  readonly columns = new Int32Array(ROW_LENGTH);
  readonly values = new Float64Array(ROW_LENGTH);
  /** With the ends repeated, as a clamped spline needs them. */
  private readonly knots: Float64Array;
  private readonly spans: number;
  private span = 0;

  /** `widest` sets the range and where the knots crowd; `near` sets the scales of memory and rate. */
  constructor(
    widest: Trace,
    private readonly near: { amplitudeT: number },
  ) {
    const inner = [...knotsOf(widest, -1).reverse(), 0, ...knotsOf(widest, 1)];
    const [low, high] = [inner[0], inner[inner.length - 1]];
    this.knots = Float64Array.from([low, low, low, ...inner, high, high, high]);
    this.spans = inner.length - 1;
    this.splines = this.spans + 3;
    this.nodes = Math.ceil(this.spans / KNOTS_PER_NODE) + 1;
    this.size = this.splines + this.nodes * MEMORIES + DYNAMIC_TERMS;
  }

  /** Where spline `index` has its weight: a straight f has coefficients in line with these. */
  centreOf(index: number): number {
    return (this.knots[index + 1] + this.knots[index + 2] + this.knots[index + 3]) / 3;
  }

  /** Move the memories at `from` on by `travelT`, into `to`. */
  advance(memories: Float64Array, from: number, to: number, travelT: number): void {
    for (let k = 0; k < MEMORIES; k++) {
      const step = travelT / (MEMORY_LENGTHS[k] * this.near.amplitudeT);
      memories[to + k] = (memories[from + k] + step) / (1 + Math.abs(step));
    }
  }

  /** The memories at each instant of a path, in their periodic state. */
  memoriesAlong({ fluxT }: FluxPath): Float64Array {
    const { length } = fluxT;
    const memories = new Float64Array(length * MEMORIES);
    for (let k = 0; k < MEMORIES; k++) {
      const perT = 1 / (MEMORY_LENGTHS[k] * this.near.amplitudeT);
      // The recursion is linear: one pass gives the response from rest and the decay of a start value.
      let memory = 0;
      let decay = 1;
      for (let pass = 0; pass < 2; pass++) {
        for (let i = 0, before = length - 1; i < length; before = i++) {
          const step = (fluxT[i] - fluxT[before]) * perT;
          const kept = 1 / (1 + Math.abs(step));
          memory = (memory + step) * kept;
          decay *= kept;
          memories[i * MEMORIES + k] = memory;
        }
        memory = decay < 1 ? memory / (1 - decay) : 0;
      }
    }
    return memories;
  }

  /** Fill `columns` and `values` for one instant. `softRate` rounds off the square root's infinite slope. */
  evaluate(
    fluxT: number,
    rateTPerS: number,
    softRate: number,
    memories: Float64Array,
    offset: number,
  ): void {
    const { knots, columns, values, spans } = this;
    const x = clamp(fluxT, knots[0], knots[spans + 3]);
    let { span } = this;
    while (x < knots[span + 3]) span--;
    while (span < spans - 1 && x >= knots[span + 4]) span++;
    this.span = span;

    // De Boor's recursion, written out for degree three.
    const left1 = x - knots[span + 3];
    const left2 = x - knots[span + 2];
    const left3 = x - knots[span + 1];
    const right1 = knots[span + 4] - x;
    const right2 = knots[span + 5] - x;
    const right3 = knots[span + 6] - x;
    const within = left1 / (left1 + right1);
    const a = (1 - within) / (right1 + left2);
    const b = within / (right2 + left1);
    const c = (right1 * a) / (right1 + left3);
    const d = (left2 * a + right2 * b) / (right2 + left2);
    const e = (left1 * b) / (right3 + left1);
    // Past the ends the midline goes straight on.
    const beyond = 3 * (fluxT - x);
    values[0] = right1 * c - beyond * c;
    values[1] = left3 * c + right2 * d + beyond * (c - d);
    values[2] = left2 * d + right3 * e + beyond * (d - e);
    values[3] = left1 * e + beyond * e;
    for (let i = 0; i < 4; i++) columns[i] = span + i;

    const position = ((span + within) * (this.nodes - 1)) / spans;
    const node = Math.min(Math.floor(position), this.nodes - 2);
    for (let k = 0; k < MEMORIES; k++) {
      columns[4 + k] = this.splines + node * MEMORIES + k;
      columns[4 + MEMORIES + k] = columns[4 + k] + MEMORIES;
      values[4 + MEMORIES + k] = (position - node) * memories[offset + k];
      values[4 + k] = memories[offset + k] - values[4 + MEMORIES + k];
    }
    columns[ROW_LENGTH - 2] = this.size - 2;
    columns[ROW_LENGTH - 1] = this.size - 1;
    values[ROW_LENGTH - 2] = rateTPerS;
    values[ROW_LENGTH - 1] =
      rateTPerS / Math.sqrt(Math.sqrt(rateTPerS * rateTPerS + softRate * softRate));
  }
}

export function softRateOf({ rateTPerS }: FluxPath): number {
  return 0.01 * largestMagnitude(rateTPerS) + Number.MIN_VALUE ** 0.25;
}

/** Knots from the centre to one tip: evenly in B, and more wherever H grows by a factor. */
function knotsOf({ fluxT, hAPerM, amplitudeT }: Trace, side: 1 | -1): number[] {
  const envelope = new Float64Array(BINS);
  for (let i = 0; i < fluxT.length; i++) {
    const bin = clamp(Math.floor((side * fluxT[i] * BINS) / amplitudeT), -BINS, BINS - 1);
    if (bin >= -BINS / 10)
      envelope[Math.max(bin, 0)] = Math.max(envelope[Math.max(bin, 0)], Math.abs(hAPerM[i]));
  }
  let highest = Math.max(envelope[0], 1e-4 * largestMagnitude(hAPerM));
  const start = highest;
  const measure = envelope.map((field, bin) => {
    highest = Math.max(highest, field);
    return (EVEN_KNOTS_A_SIDE * (bin + 1)) / BINS + KNOTS_PER_E_FOLD * Math.log(highest / start);
  });
  const total = measure[BINS - 1];
  const count = Math.ceil(total);
  const bins = Array.from({ length: count }, (_, knot) =>
    measure.findIndex((value) => value >= (total * (knot + 1)) / count - 1e-9),
  );
  return [...new Set([...bins.slice(0, -1), BINS - 1])].map(
    (bin) => (side * amplitudeT * (bin + 1)) / BINS,
  );
}
