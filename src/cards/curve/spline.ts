import type { SolverPoint } from './curve.js';

/** FEMM draws a natural cubic spline of H(B), and moves the points unannounced unless it rises. */
export function hasRisingSpline(points: readonly SolverPoint[]): boolean {
  const widths = points.slice(1).map(({ bT }, i) => bT - points[i].bT);
  const chords = widths.map((width, i) => (points[i + 1].hAPerM - points[i].hAPerM) / width);

  // The second derivatives, by elimination down a tridiagonal system and substitution back up.
  const [carried, bends] = [points.map(() => 0), points.map(() => 0)];
  for (let i = 1; i < widths.length; i++) {
    const pivot = 2 * (widths[i - 1] + widths[i]) - widths[i - 1] * carried[i - 1];
    carried[i] = widths[i] / pivot;
    bends[i] = (6 * (chords[i] - chords[i - 1]) - widths[i - 1] * bends[i - 1]) / pivot;
  }
  for (let i = widths.length - 1; i > 0; i--) bends[i] -= carried[i] * bends[i + 1];

  return widths.every((width, i) => {
    const [from, to] = [bends[i], bends[i + 1]];
    const slopeAt = (t: number): number =>
      chords[i] + (width / 6) * ((3 * t * t - 1) * to - (3 * (1 - t) ** 2 - 1) * from);
    const flattest = from < 0 && to > 0 ? [from / (from - to)] : [];
    return [0, 1, ...flattest].every((t) => slopeAt(t) > 0);
  });
}
