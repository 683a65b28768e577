import { MU0_H_PER_M } from '../../constants.js';
import { extent, median } from '../../signal/samples.js';
import { type CurvePoint, meanOfPair, pooledToRise, slopesOf } from './points.js';

/** More points than this are samples of a sweep, not rows of a table. */
const MAX_TABLE_ROWS = 150;
const BINS = 60;
/** A slope may turn the wrong way by this ratio, as rounding in a table makes it do. */
const SLOPE_TOLERANCE = 1.25;
/** A short segment this much steeper than both neighbours is a kink. */
const KINK_RATIO = 3;

/**
 * A real curve steepens up to one largest slope, and flattens from there on. Points that break
 * this are averaged with a neighbour; a sound table keeps its own values. `points` rise in H.
 */
export function smoothed(points: readonly CurvePoint[]): CurvePoint[] {
  const kept = pooledToRise(points.length > MAX_TABLE_ROWS ? binned(points) : withoutSag(points));
  for (let at = faultIn(kept); at !== undefined; at = faultIn(kept)) {
    kept.splice(at, 2, meanOfPair(kept[at], kept[at + 1]));
  }
  return kept;
}

/** A table that someone continued flatter than μ0 ends in a falling J, which no average mends. */
function withoutSag(points: readonly CurvePoint[]): readonly CurvePoint[] {
  let last = points.length - 1;
  while (last > 0 && points[last].j < points[last - 1].j) last--;
  return points.length - 1 - last > 2 ? points.slice(0, last + 1) : points;
}

/** Medians, which lie on a rising curve however it bends, and ignore a spike. */
function binned(points: readonly CurvePoint[]): CurvePoint[] {
  const topH = points[points.length - 1].h;
  const halfJ = extent(points.map(({ j }) => j)).max / 2;
  // Even in H up to about where the curve is steep, and even in ln H beyond.
  const steepH = points[Math.max(0, points.filter(({ j }) => j < halfJ).length - 1)].h / 4;
  const bins = Array.from({ length: BINS + 1 }, (): CurvePoint[] => []);
  for (const point of points) {
    const place = Math.log1p(point.h / steepH) / Math.log1p(topH / steepH);
    // The last bin is narrow, so that the curve keeps its reach.
    bins[Math.floor(place * BINS + 0.2)].push(point);
  }
  return bins
    .filter((bin) => bin.length > 0)
    .map((bin) => ({
      h: median(bin.map(({ h }) => h)),
      j: median(bin.map(({ j }) => j)),
      origin: 'smoothed',
    }));
}

/** The first of two points to merge. */
function faultIn(points: readonly CurvePoint[]): number | undefined {
  if (points.length < 4) return undefined;
  const slopes = slopesOf(points).map((slope) => slope + MU0_H_PER_M);
  const riseOf = (i: number): number => points[i + 1].j - points[i].j;
  const topJ = points[points.length - 1].j;
  const kink = slopes.findIndex(
    (slope, i) =>
      slope > KINK_RATIO * Math.max(slopes[i - 1] ?? Infinity, slopes[i + 1] ?? Infinity) &&
      riseOf(i) < topJ / 4,
  );
  if (kink >= 0) return kink;
  const steepest = slopes.indexOf(Math.max(...slopes));
  let worst = { ratio: SLOPE_TOLERANCE, at: -1 };
  for (let i = 1; i < slopes.length; i++) {
    const ratio = i <= steepest ? slopes[i - 1] / slopes[i] : slopes[i] / slopes[i - 1];
    if (ratio > worst.ratio) worst = { ratio, at: riseOf(i) < riseOf(i - 1) ? i : i - 1 };
  }
  return worst.at < 0 ? undefined : worst.at;
}
