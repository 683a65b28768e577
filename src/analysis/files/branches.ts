import { InputError } from '../../errors.js';
import { amplitude, extent, tabulate } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import type { Loop } from '../loop.js';

/** Samples of H and B in the order of a file: a branch, a loop, or several of either. */
export type Trace = Loop;

/** The ends of a closed loop may lie this many steps apart. */
export const CLOSING_STEPS = 1.6;
const NOTABLE_GAP_SHARE = 0.01;
const WIDEST_TIP_GAP_SHARE = 0.1;

/** It runs from one tip to the other without turning back. */
export function isBranch({ hAPerM, bT }: Trace): boolean {
  return [hAPerM, bT].every((values) => {
    const range = 2 * amplitude(values);
    const travel = values[values.length - 1] - values[0];
    const sense = Math.sign(travel);
    let farthest = -Infinity;
    for (const value of values) {
      farthest = Math.max(farthest, sense * value);
      if (farthest - sense * value > 0.3 * range) return false;
    }
    return range > 0 && Math.abs(travel) >= 0.7 * range;
  });
}

/** The branches of a trace that lists each from the same end, or else the trace itself. */
export function splitAtJumps(trace: Trace): Trace[] {
  const { bT } = trace;
  const middle = middleOf(bT);
  const pieces: Trace[] = [];
  let start = 0;
  for (let i = 1; i < bT.length; i++) {
    const travel = bT[i - 1] - bT[start];
    const hasCrossed = (bT[i - 1] - middle) * (bT[start] - middle) < 0;
    if (i - start < 3 || !hasCrossed || (bT[i - 1] - bT[i]) / travel < 0.8) continue;
    pieces.push(partOf(trace, start, i));
    start = i;
  }
  pieces.push(partOf(trace, start, bT.length));
  return pieces.length % 2 === 0 && pieces.every((piece) => piece.bT.length >= 3 && isBranch(piece))
    ? pieces
    : [trace];
}

/** Two branches as one loop, whichever way each is listed. */
export function joinBranches(first: Trace, second: Trace): Loop {
  const rises = ({ bT }: Trace): boolean => bT[bT.length - 1] > bT[0];
  const back = rises(first) === rises(second) ? reversed(second) : second;
  const join = (a: Float64Array, b: Float64Array): Float64Array =>
    tabulate(a.length + b.length, (i) => (i < a.length ? a[i] : b[i - a.length]));
  return { hAPerM: join(first.hAPerM, back.hAPerM), bT: join(first.bT, back.bT) };
}

/** Refuses two branches that are of different loops. Returns the warnings. */
export function tipWarnings(place: string, first: Trace, second: Trace): string[] {
  const [a, b] = [first, second].map(({ bT }) => extent(bT));
  const stepT = Math.max(
    ...[first, second].flatMap(({ bT }) =>
      [0, bT.length - 2].map((i) => Math.abs(bT[i + 1] - bT[i])),
    ),
  );
  const gapT = Math.max(Math.abs(a.min - b.min), Math.abs(a.max - b.max)) - CLOSING_STEPS * stepT;
  const gap = gapT / Math.max(a.max - a.min, b.max - b.min);
  const cause = `ends lie ${rounded(100 * gap, 2)} % of its height apart`;
  if (gap > WIDEST_TIP_GAP_SHARE) {
    throw new InputError(
      `${place}: two branches in a row make no loop, since its ${cause}. List each rising branch next to its falling one.`,
    );
  }
  return gap > NOTABLE_GAP_SHARE
    ? [`The loop does not close: its branches' ${cause}, and were joined by a straight line.`]
    : [];
}

export function reversed({ hAPerM, bT }: Trace): Trace {
  return { hAPerM: hAPerM.toReversed(), bT: bT.toReversed() };
}

/** The distance between a loop's ends beyond its usual step, as a share of its size. */
export function closureGapOf(loop: Loop): number {
  const last = loop.bT.length - 1;
  const distance = distanceIn(loop, 2 * amplitude(loop.hAPerM), 2 * amplitude(loop.bT));
  return Math.max(
    0,
    distance(0, last) - CLOSING_STEPS * Math.max(distance(0, 1), distance(last - 1, last)),
  );
}

export function closureWarnings(loop: Loop): string[] {
  const gap = closureGapOf(loop);
  return gap > NOTABLE_GAP_SHARE
    ? [
        `The loop does not close: its ends lie ${rounded(100 * gap, 2)} % of its size apart, and were joined by a straight line.`,
      ]
    : [];
}

export function partOf({ hAPerM, bT }: Trace, from: number, to: number): Trace {
  return { hAPerM: hAPerM.subarray(from, to), bT: bT.subarray(from, to) };
}

export function middleOf(values: Float64Array): number {
  const { min, max } = extent(values);
  return (min + max) / 2;
}

export function distanceIn(
  { hAPerM, bT }: Trace,
  hRange: number,
  bRange: number,
): (i: number, k: number) => number {
  return (i, k) => Math.hypot((hAPerM[i] - hAPerM[k]) / hRange, (bT[i] - bT[k]) / bRange);
}
