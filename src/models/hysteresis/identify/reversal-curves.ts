import { type Loop, loopEnergyJPerM3 } from '../../../analysis/loop.js';
import { interpolate } from '../../../signal/interpolation.js';
import { extent, largestMagnitude } from '../../../signal/samples.js';

const LEAST_CURVES = 3;
/** Two values of B within this share of the whole range count as one. */
const SAME_SHARE = 0.02;
/** A smaller share of the widest loop's area is mostly the error of the drawn way down. */
const LEAST_AREA_SHARE = 0.01;

/**
 * First-order reversal curves, listed without the way down to each, as closed loops. Undefined for
 * any other traces: such curves share one tip, and leave the major loop at different places.
 */
export function loopsOfReversalCurves(traces: readonly Loop[]): Loop[] | undefined {
  if (traces.length < LEAST_CURVES || !traces.every(isOneWay)) return undefined;
  const ranges = traces.map(({ bT }) => extent(bT));
  const [lows, highs] = [ranges.map(({ min }) => min), ranges.map(({ max }) => max)];
  const [bottomT, topT] = [extent(lows).min, extent(highs).max];
  const sameT = SAME_SHARE * (topT - bottomT);
  const isShared = (endsT: number[]): boolean => extent(endsT).max - extent(endsT).min <= sameT;
  const isSpread = (endsT: number[]): boolean =>
    endsT.toSorted((a, b) => a - b).filter((b, i, all) => i === 0 || b - all[i - 1] > sameT / 100)
      .length >= Math.max(LEAST_CURVES, 0.75 * endsT.length);
  const sign = isShared(highs) ? 1 : -1;
  const [tipsT, startsT] = sign > 0 ? [highs, lows] : [lows, highs];
  const isFamily = isShared(tipsT) && !isShared(startsT) && isSpread(startsT);
  if (!isFamily || Math.min(topT, -bottomT) < 5 * sameT) return undefined;

  const curves = traces.map((trace) => rising(times(trace, sign)));
  const descent = descentThrough(curves, sameT);
  const loops = curves.map(({ hAPerM, bT }) => {
    const way = descent.filter(({ b }) => b > bT[0] && b < bT[bT.length - 1]);
    const loop = {
      hAPerM: Float64Array.from([...hAPerM, ...way.map(({ h }) => h)]),
      bT: Float64Array.from([...bT, ...way.map(({ b }) => b)]),
    };
    return times(loop, sign);
  });
  const areas = loops.map(loopEnergyJPerM3);
  const leastJPerM3 = LEAST_AREA_SHARE * largestMagnitude(areas);
  const wide = loops.filter((_, i) => areas[i] > leastJPerM3);
  return wide.length > 0 ? wide : undefined;
}

/** The falling major branch from the top down: shaped like the lowest curve, and bent to meet each start. */
function descentThrough(curves: readonly Loop[], sameT: number): { h: number; b: number }[] {
  const sorted = curves.toSorted((a, b) => a.bT[0] - b.bT[0]);
  const [lowest] = sorted;
  const last = lowest.bT.length - 1;
  // A curve that starts at the opposite tip is that branch's mirror image.
  const isMajor = Math.abs(lowest.bT[0] + lowest.bT[last]) <= sameT;
  const shape = isMajor ? rising(times(lowest, -1)) : lowest;
  const shapeAt = (bT: number): number => interpolate(shape.bT, shape.hAPerM, bT);
  const known = [
    ...sorted.map(({ hAPerM, bT }) => ({ h: hAPerM[0], b: bT[0] })),
    { h: lowest.hAPerM[last], b: lowest.bT[last] },
  ].filter(({ b }, i, all) => i === 0 || b > all[i - 1].b);
  const knotsT = known.map(({ b }) => b);
  const bendsAPerM = known.map(({ h, b }) => h - shapeAt(b));
  return [...new Set([...shape.bT, ...knotsT])]
    .sort((a, b) => b - a)
    .map((b) => ({ b, h: shapeAt(b) + interpolate(knotsT, bendsAPerM, b) }));
}

/** Noise apart, B runs from one end of its range to the other, and H with it. */
function isOneWay({ hAPerM, bT }: Loop): boolean {
  const last = bT.length - 1;
  const { min, max } = extent(bT);
  const travelT = bT[last] - bT[0];
  return Math.abs(travelT) >= 0.9 * (max - min) && travelT * (hAPerM[last] - hAPerM[0]) > 0;
}

function rising({ hAPerM, bT }: Loop): Loop {
  return bT[0] < bT[bT.length - 1]
    ? { hAPerM, bT }
    : { hAPerM: hAPerM.toReversed(), bT: bT.toReversed() };
}

function times({ hAPerM, bT }: Loop, sign: number): Loop {
  return { hAPerM: hAPerM.map((h) => sign * h), bT: bT.map((b) => sign * b) };
}
