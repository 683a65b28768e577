import type { SolverPoint } from './curve.js';

/** Curves are worked on as polarisation: a J that never falls is a B never flatter than μ0. */
export interface CurvePoint {
  h: number;
  j: number;
  /** Absent for a point as measured. */
  origin?: SolverPoint['origin'];
  /** How many measured points it is the mean of. */
  count?: number;
}

export function meanOfPair(a: CurvePoint, b: CurvePoint): CurvePoint {
  const count = (a.count ?? 1) + (b.count ?? 1);
  const share = (b.count ?? 1) / count;
  return { h: a.h + share * (b.h - a.h), j: a.j + share * (b.j - a.j), origin: 'smoothed', count };
}

/** Neighbours between which H or J does not rise become their mean (pooled adjacent violators). */
export function pooledToRise(points: readonly CurvePoint[]): CurvePoint[] {
  const pooled: CurvePoint[] = [];
  for (let point of points) {
    for (let last = pooled.at(-1); last; last = pooled.at(-1)) {
      if (point.h - last.h > 1e-4 * Math.abs(last.h) && point.j > last.j) break;
      point = meanOfPair(last, point);
      pooled.pop();
    }
    pooled.push(point);
  }
  return pooled;
}

/** The ends, and then the points that a straight line in `scale(H)` would miss by most in J. */
export function thinnedTo(
  points: readonly CurvePoint[],
  count: number,
  scale: (h: number) => number,
): CurvePoint[] {
  if (points.length <= count) return [...points];
  const xs = points.map(({ h }) => scale(h));
  const kept = [0, points.length - 1];
  while (kept.length < count) {
    let worst = { miss: -1, index: 0, place: 0 };
    for (let place = 1; place < kept.length; place++) {
      const [from, to] = [kept[place - 1], kept[place]];
      const slope = (points[to].j - points[from].j) / (xs[to] - xs[from]);
      for (let index = from + 1; index < to; index++) {
        const miss = Math.abs(points[from].j + slope * (xs[index] - xs[from]) - points[index].j);
        if (miss > worst.miss) worst = { miss, index, place };
      }
    }
    kept.splice(worst.place, 0, worst.index);
  }
  return kept.map((index) => points[index]);
}

/** dJ/dH of each segment. */
export function slopesOf(points: readonly CurvePoint[]): number[] {
  return points.slice(1).map(({ h, j }, i) => (j - points[i].j) / (h - points[i].h));
}
