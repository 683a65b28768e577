import { MU0_H_PER_M } from '../../constants.js';
import type { MagnetisationCurve } from '../../material-data.js';
import { extent } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import { slowestOfWidest } from './choice.js';
import { type ContinuedCurve, continued } from './continue.js';
import { type Curve, lastMeasured, MAX_CURVE_POINTS, type SolverPoint } from './curve.js';
import { type CurvePoint, slopesOf, thinnedTo } from './points.js';
import type { SaturationHints } from './saturation.js';
import { smoothed } from './smooth.js';
import { hasRisingSpline } from './spline.js';

const LEAST_POINTS = 30;
const MOST_KEPT = 26;
/** Slopes of neighbouring segments within this ratio keep a solver's spline monotonic. */
const SMOOTH_RATIO = 1.5;
/** Below this share of the saturation, a bend matters less. */
const FOOT = 0.1;
const NOTABLE_SHIFT = 0.02;

const DOUBTS = {
  steel: 'an estimate that takes the material for a usual electrical steel',
  'last slope': 'an estimate from its last slope, and often low',
  'before the knee': 'a guess, since it has not passed its knee',
};

/** The one curve that suits every solver, from the best of those measured. */
export function conditionCurve(
  curves: readonly MagnetisationCurve[],
  hints: SaturationHints = {},
): { curve?: Curve; warnings: string[] } {
  const candidates = curves.map(({ frequencyHz, hAPerM, bT }) => {
    const raw = hAPerM
      .map((h, i) => ({ h, j: bT[i] - MU0_H_PER_M * h }))
      .filter(({ h, j }) => h > 0 && j > 0 && j < Infinity)
      .sort((a, b) => a.h - b.h);
    return { frequencyHz, raw, kept: smoothed(raw) };
  });
  const chosen = slowestOfWidest(
    candidates.filter(({ kept }) => kept.length >= 2),
    ({ kept }) => kept[kept.length - 1].j,
  );
  if (!chosen) {
    const reason =
      'The magnetisation curve is left out: it needs two points in which H and J both rise. Check its columns and units.';
    return { warnings: curves.length > 0 ? [reason] : [] };
  }
  const { frequencyHz, raw, kept } = chosen;
  const { whole, points } = tabulated(kept, hints);
  const { jT: saturationT, basis } = whole.saturation;
  const end = lastMeasured({ points });
  const count = (origin: SolverPoint['origin']): number =>
    points.slice(1).filter((point) => point.origin === origin).length;
  const shift =
    extent(raw.map(({ h, j }) => Math.abs(whole.polarisationAt(h) - j))).max /
    kept[kept.length - 1].j;

  const changes = [
    `Of ${raw.length} points${frequencyHz ? ` at ${rounded(frequencyHz)} Hz` : ''}, ${count('measured')} are kept as measured and ${count('smoothed')} are averages; none lies further from the curve than ${(100 * shift).toFixed(2)} % of its top.`,
    `The origin and ${count('interpolated')} interpolated points are added.`,
    `Past ${rounded(end.bT)} T, ${count('extrapolated')} points are extrapolated to slope μ0, with ${basis === 'given' ? 'the given' : 'an estimated'} saturation of ${rounded(saturationT, 3)} T.`,
  ];
  const warnings: string[] = [];
  if (shift > NOTABLE_SHIFT) {
    warnings.push(
      `The measured curve is noisy, kinked or flatter than μ0: smoothing moved it by up to ${(100 * shift).toFixed(1)} % of its top. Check its points.`,
    );
  }
  if (kept[0].j > kept[kept.length - 1].j / 2) {
    warnings.push(
      `The curve starts at ${rounded(kept[0].j, 3)} T, and is interpolated from there to the origin. Add lower points if the permeability there matters.`,
    );
  }
  if (basis !== 'given' && basis !== 'reached') {
    warnings.push(
      `The curve ends at ${rounded(end.bT, 3)} T, and goes on toward a saturation of ${rounded(saturationT, 3)} T, which is ${DOUBTS[basis]}. If the solver will go higher, give the saturation polarisation with --saturation-t.`,
    );
  }
  return { curve: { frequencyHz, changes, points }, warnings };
}

/** The fewer measured points are kept, the more can be added where the curve bends. */
function tabulated(
  smooth: readonly CurvePoint[],
  hints: SaturationHints,
): { whole: ContinuedCurve; points: SolverPoint[] } {
  for (let count = MOST_KEPT; ; count = Math.floor(0.8 * count)) {
    const kept = thinnedTo(smooth, count, Math.log);
    const whole = continued(kept, hints);
    const points = printable(refined(kept, whole));
    if (count <= 2 || hasRisingSpline(points)) return { whole, points };
  }
}

/** Adds the origin and the tail, then halves the segments where the slope changes most. */
function refined(kept: readonly CurvePoint[], whole: ContinuedCurve): CurvePoint[] {
  const lastH = kept[kept.length - 1].h;
  const pointAt = (h: number): CurvePoint => ({
    h,
    j: whole.polarisationAt(h),
    origin: h > lastH ? 'extrapolated' : 'interpolated',
  });
  // GetDP bends a curve below μ0 past its end, so the table goes on to twice the saturation.
  const endH = Math.max(whole.saturation.jT / MU0_H_PER_M, 2 * whole.saturatedAPerM);
  const flat = pointAt(Math.max(endH / 2, 1.5 * lastH));
  const tail = [flat.h / 8, flat.h / 4, flat.h / 2].filter((h) => h > 1.5 * lastH).map(pointAt);
  const points = [pointAt(0), ...kept, ...tail, flat, { ...flat, h: 2 * flat.h }];

  while (points.length < MAX_CURVE_POINTS) {
    const slopes = slopesOf(points).map((slope) => Math.log(slope + MU0_H_PER_M));
    let worst = { need: -1, point: flat, place: 0 };
    // The last segment stays whole, at exactly μ0.
    for (let i = 0; i < slopes.length - 1; i++) {
      const [from, to] = [points[i], points[i + 1]];
      if (to.h < 1.02 * from.h) continue;
      const point = pointAt(i === 0 ? to.h / 2 : Math.sqrt(from.h * to.h));
      const [first, second] = slopesOf([from, point, to]).map((s) => Math.log(s + MU0_H_PER_M));
      // A segment needs halving if it bends, or is longer in B than a neighbour it turns from.
      const turns = [i - 1, i + 1]
        .filter((k) => k >= 0 && riseOf(points, k) < riseOf(points, i))
        .map((k) => Math.abs(slopes[k] - slopes[i]) / 2);
      const weight = Math.min(1, to.j / (FOOT * flat.j));
      const need = weight * Math.max(Math.abs(first - second), ...turns);
      if (need > worst.need) worst = { need, point, place: i + 1 };
    }
    if (points.length >= LEAST_POINTS && worst.need < Math.log(SMOOTH_RATIO) / 2) break;
    points.splice(worst.place, 0, worst.point);
  }
  return points;
}

function riseOf(points: readonly CurvePoint[], i: number): number {
  return points[i + 1].j - points[i].j + MU0_H_PER_M * (points[i + 1].h - points[i].h);
}

/** Rounds to the digits that every export prints, and upward where a slope would fall below μ0. */
function printable(points: readonly CurvePoint[]): SolverPoint[] {
  const result: SolverPoint[] = [];
  for (const { h, j, origin = 'measured' } of points) {
    const hAPerM = Number(h.toPrecision(origin === 'measured' ? 7 : 5));
    let bT = Number((j + MU0_H_PER_M * hAPerM).toPrecision(7));
    const before = result.at(-1);
    if (before) {
      const leastT = before.bT + MU0_H_PER_M * (hAPerM - before.hAPerM);
      bT = Math.max(bT, Number((leastT * (1 + 1e-6)).toPrecision(7)));
    }
    result.push({ hAPerM, bT, origin });
  }
  return result;
}
