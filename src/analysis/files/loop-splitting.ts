import { noiseOf } from '../../signal/records/noise.js';
import { amplitude } from '../../signal/samples.js';
import {
  closureGapOf,
  CLOSING_STEPS,
  distanceIn,
  isBranch,
  middleOf,
  partOf,
  type Trace,
} from './branches.js';
import type { Loop } from '../loop.js';

/** A trace with what the search needs to know of it as a whole. */
interface Survey extends Trace {
  /** For each sample, the side of the middle that B was last clearly on. */
  sides: Int8Array;
  middle: { hAPerM: number; bT: number };
  noise: { hAPerM: number; bT: number };
}

interface Closure {
  start: number;
  end: number;
  /** How badly it closes, and how much of that noise can explain, as shares of its size. */
  miss: number;
  noise: number;
}

// B must pass the middle by this share of the trace's amplitude to count as being on one side.
const SIDE_SHARE = 0.004;
// The gap, as a share of its size, that closes a loop amid others, at the end of the trace, and alone.
const GAP_SHARE = { amid: 0.01, last: 0.04, alone: 0.1 };
// A minor loop lies to one side of the middle, by more than this share of its own size.
const MAX_OFF_CENTRE = 0.35;
const MAX_SIDE_CHANGES = 40;
const FEWEST_STEPS = 4;

/**
 * The closed loops in a trace, each from where it starts to where it first comes back there after
 * visiting both sides. A minor loop stays inside its major loop. An initial curve, a ramp between
 * two loops and an unfinished turn belong to none.
 */
export function splitLoops(trace: Trace): Loop[] {
  const survey = surveyOf(trace);
  const { sides, bT } = survey;
  const changes = sides.reduce(
    (count, side, i) => count + (i > 0 && side !== sides[i - 1] ? 1 : 0),
    0,
  );
  if (bT.length < FEWEST_STEPS || changes === 0) return [];
  const gap = changes <= 2 ? closureGapOf(trace) : Infinity;
  if (gap <= GAP_SHARE.amid) return [trace];

  const loops: Loop[] = [];
  for (let start = 0; start < bT.length - FEWEST_STEPS;) {
    // What leads up to the first tip is part of the loop only if the loop comes back to it.
    const tip = nextTip(survey, start);
    const [here, there] = [closureFrom(survey, start), closureFrom(survey, tip)];
    const isLeadIn =
      there !== undefined && there.miss + there.noise + 0.003 < (here?.miss ?? Infinity);
    const closure = isLeadIn ? there : here;
    if (closure === undefined) start = tip;
    else {
      const { end, next } = boundaryAfter(trace, closure);
      loops.push(partOf(trace, closure.start, end + 1));
      start = next;
    }
  }
  return loops.length === 0 && gap <= GAP_SHARE.alone && !isBranch(trace) ? [trace] : loops;
}

function surveyOf(trace: Trace): Survey {
  const { hAPerM, bT } = trace;
  const middle = { hAPerM: middleOf(hAPerM), bT: middleOf(bT) };
  // Too few samples look like noise.
  const [hNoise, bNoise] = [hAPerM, bT].map((values) =>
    Math.min(noiseOf(values), 0.03 * amplitude(values)),
  );
  const margin = Math.max(SIDE_SHARE * amplitude(bT), 4 * bNoise);
  const sideOf = (value: number): number =>
    Math.abs(value - middle.bT) > margin ? Math.sign(value - middle.bT) : 0;
  let side = sideOf(bT.find((value) => sideOf(value) !== 0) ?? middle.bT);
  const sides = Int8Array.from(bT, (value) => (side = sideOf(value) || side));
  return { hAPerM, bT, sides, middle, noise: { hAPerM: hNoise, bT: bNoise } };
}

/** The farthest sample on this side, or on the next if `start` is that already. */
function nextTip({ bT, sides }: Survey, start: number): number {
  const tipFrom = (from: number): { tip: number; end: number } => {
    let [tip, end] = [from, from];
    for (; end < bT.length && sides[end] === sides[from]; end++) {
      if (sides[from] * (bT[end] - bT[tip]) > 0) tip = end;
    }
    return { tip, end };
  };
  const { tip, end } = tipFrom(start);
  return tip > start ? tip : tipFrom(end).tip;
}

/** The last sample of a loop, and the first of what follows. */
function boundaryAfter(trace: Trace, { start, end }: Closure): { end: number; next: number } {
  const loop = partOf(trace, start, end + 1);
  const between = distanceIn(trace, 2 * amplitude(loop.hAPerM), 2 * amplitude(loop.bT));
  const step = Math.max(between(start, start + 1), between(end - 1, end));
  // A jump or the end of the file just after the closure is the true end of the loop.
  for (let last = end; last <= end + 2 && between(end, last) <= 2.5 * step; last++) {
    if (last + 1 === trace.bT.length || between(last, last + 1) > 4 * step)
      return { end: last, next: last + 1 };
  }
  // In a train of equal loops, the sample that closes one also opens the next.
  const isShared = Math.max(between(start, end), between(start + 1, end + 1)) < step / 2;
  return { end, next: isShared ? end : end + 1 };
}

function closureFrom(survey: Survey, start: number): Closure | undefined {
  const { hAPerM, bT, sides, middle } = survey;
  let [hMin, hMax, bMin, bMax] = [Infinity, -Infinity, Infinity, -Infinity];
  let best: Closure | undefined;
  let changes = 0;
  for (let end = start; end < bT.length && changes <= MAX_SIDE_CHANGES; end++) {
    if (end > start && sides[end] !== sides[end - 1]) {
      // A thin loop passes its start on the way to the nearest tip too, and closes only after it.
      if (best !== undefined) break;
      changes++;
    }
    [hMin, hMax] = [Math.min(hMin, hAPerM[end]), Math.max(hMax, hAPerM[end])];
    [bMin, bMax] = [Math.min(bMin, bT[end]), Math.max(bMax, bT[end])];
    const [hRange, bRange] = [hMax - hMin, bMax - bMin];
    const bOffCentre = Math.abs(bMax + bMin - 2 * middle.bT) / bRange;
    if (changes === 0 || end - start < FEWEST_STEPS || bOffCentre > MAX_OFF_CENTRE) continue;

    const between = distanceIn(survey, hRange, bRange);
    const step = Math.min(between(start, start + 1), between(end - 1, end));
    const noise = 5 * Math.hypot(survey.noise.hAPerM / hRange, survey.noise.bT / bRange);
    const widest = end === bT.length - 1 ? GAP_SHARE.last : GAP_SHARE.amid;
    if (between(start, end) > Math.max(widest, CLOSING_STEPS * step) + noise) continue;
    // The last sample may be the first again, or the one before it.
    const ahead = (values: Float64Array): number =>
      2 * values[end] - values[end - 1] - values[start];
    const distance = Math.min(
      between(start, end),
      Math.hypot(ahead(hAPerM) / hRange, ahead(bT) / bRange),
    );
    const miss = distance + 2 * (Math.abs(hMax + hMin - 2 * middle.hAPerM) / hRange + bOffCentre);
    if (best === undefined || miss < best.miss) best = { start, end, miss, noise };
  }
  return best;
}
