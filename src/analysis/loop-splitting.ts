import { noiseOf } from '../signal/noise.js';
import { amplitude, extent, tabulate } from '../signal/samples.js';
import type { Loop } from './loop.js';

/** Samples of H and B in the order of a file: a branch, a loop, or several of either. */
export type Trace = Loop;

interface Point {
  hAPerM: number;
  bT: number;
}

// B must pass the middle by this share of the trace's amplitude to count as being on one side.
const SIDE_SHARE = 0.004;
// The ends of a loop may lie this many steps apart, or this share of its size.
const CLOSING_STEPS = 1.6;
const CLOSING_SHARE = 0.01;
const WIDEST_GAP_SHARE = 0.1;
// A minor loop lies to one side of the middle, by more than this share of its own size.
const MAX_OFF_CENTRE = 0.35;
const MAX_SIDE_CHANGES = 40;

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

/**
 * The closed loops in a trace, each from where it starts to where it first comes back there after
 * visiting both sides. A minor loop stays inside its major loop. An initial curve, a ramp between
 * two loops and an unfinished turn belong to none.
 */
export function splitLoops(trace: Trace): Loop[] {
  const { length } = trace.bT;
  const sides = sidesOf(trace.bT);
  const changes = sides.reduce(
    (count, side, i) => count + (i > 0 && side !== sides[i - 1] ? 1 : 0),
    0,
  );
  if (length < 4 || changes === 0) return [];
  if (changes <= 2 && closureGapOf(trace) <= CLOSING_SHARE) return [trace];

  const middle = { hAPerM: middleOf(trace.hAPerM), bT: middleOf(trace.bT) };
  const loops: Loop[] = [];
  for (let start = 0; start < length - 4;) {
    const end = closingIndex(trace, sides, start, middle);
    if (end === undefined) {
      start = nextTip(trace, sides, start);
      continue;
    }
    loops.push(partOf(trace, start, end + 1));
    start = end + 1;
  }
  return loops.length === 0 &&
    changes <= 2 &&
    !isBranch(trace) &&
    closureGapOf(trace) <= WIDEST_GAP_SHARE
    ? [trace]
    : loops;
}

function partOf({ hAPerM, bT }: Trace, from: number, to: number): Trace {
  return { hAPerM: hAPerM.subarray(from, to), bT: bT.subarray(from, to) };
}

function middleOf(values: Float64Array): number {
  const { min, max } = extent(values);
  return (min + max) / 2;
}

function distanceIn(
  { hAPerM, bT }: Trace,
  hRange: number,
  bRange: number,
): (i: number, k: number) => number {
  return (i, k) => Math.hypot((hAPerM[i] - hAPerM[k]) / hRange, (bT[i] - bT[k]) / bRange);
}

/** For each sample, the side of the middle that B was last clearly on. */
function sidesOf(bT: Float64Array): Int8Array {
  const middle = middleOf(bT);
  const margin = Math.max(
    SIDE_SHARE * amplitude(bT),
    Math.min(4 * noiseOf(bT), 0.2 * amplitude(bT)),
  );
  let side = Math.sign((bT.find((value) => Math.abs(value - middle) > margin) ?? middle) - middle);
  return Int8Array.from(bT, (value) =>
    Math.abs(value - middle) > margin ? (side = Math.sign(value - middle)) : side,
  );
}

/** The farthest sample on this side, or on the next if `start` is that already. */
function nextTip({ bT }: Trace, sides: Int8Array, start: number): number {
  let tip = start;
  let at = start;
  for (; at < bT.length && sides[at] === sides[start]; at++) {
    if (sides[start] * (bT[at] - bT[tip]) > 0) tip = at;
  }
  if (tip > start || at === bT.length) return tip > start ? tip : at;
  for (tip = at; at < bT.length && sides[at] === sides[tip]; at++) {
    if (sides[at] * (bT[at] - bT[tip]) > 0) tip = at;
  }
  return tip;
}

/** Where the loop that starts at `start` ends, if it closes. */
function closingIndex(
  trace: Trace,
  sides: Int8Array,
  start: number,
  middle: Point,
): number | undefined {
  const { hAPerM, bT } = trace;
  let [hMin, hMax, bMin, bMax] = [Infinity, -Infinity, Infinity, -Infinity];
  let best: { end: number; miss: number; changes: number } | undefined;
  let changes = 0;
  for (let at = start; at < bT.length && changes <= MAX_SIDE_CHANGES; at++) {
    if (at > start && sides[at] !== sides[at - 1]) changes++;
    // A thin loop passes its start on the way to the nearest tip too, and closes only after it.
    if (best !== undefined && changes > best.changes) break;
    [hMin, hMax] = [Math.min(hMin, hAPerM[at]), Math.max(hMax, hAPerM[at])];
    [bMin, bMax] = [Math.min(bMin, bT[at]), Math.max(bMax, bT[at])];
    const bOffCentre = Math.abs(bMax + bMin - 2 * middle.bT) / (bMax - bMin);
    if (changes === 0 || at - start < 4 || bOffCentre > MAX_OFF_CENTRE) continue;
    const between = distanceIn(trace, hMax - hMin, bMax - bMin);
    const distance = between(start, at);
    const step = Math.min(
      Math.max(between(start, start + 1), between(at - 1, at)),
      WIDEST_GAP_SHARE,
    );
    if (distance > Math.max(CLOSING_SHARE, CLOSING_STEPS * step)) continue;
    const hOffCentre = Math.abs(hMax + hMin - 2 * middle.hAPerM) / (hMax - hMin);
    const sense = (i: number): number => Math.sign(bT[i + 1] - bT[i]);
    const goesOn = sense(at - 1) === sense(start);
    const miss = distance + 2 * (hOffCentre + bOffCentre) + (goesOn ? 0 : step / 2);
    if (best === undefined || miss < best.miss) best = { end: at, miss, changes };
  }
  return best?.end;
}
