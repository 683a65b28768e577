import { extent } from '../../../signal/samples.js';
import type { Sample } from '../model.js';
import { type Axis, levelsOf } from './levels.js';

/** A part of the data to predict from the rest. */
export interface Fold {
  name: string;
  /** Whether the part lies outside the range of the rest. */
  isEdge: boolean;
  kept: Sample[];
  leftOut: Sample[];
}

const AXES: [Axis, string][] = [
  ['frequencyHz', 'frequencies'],
  ['bPeakT', 'flux densities'],
  ['temperatureC', 'temperatures'],
];

/** An edge is this share of an axis's levels, and at least one. */
const EDGE_SHARE = 1 / 7;
const LEAST_KEPT_POINTS = 6;

/**
 * What users ask of a model: whole frequencies, flux densities and temperatures that it has not
 * seen, at each edge of the range and inside it. Single points are left out only of a table too
 * small for that, since a flexible surface wins on them and still extrapolates wildly.
 */
export function foldsOf(samples: readonly Sample[]): Fold[] {
  const foldWithout = (name: string, isEdge: boolean, leftOut: Sample[]): Fold => {
    const out = new Set(leftOut);
    return { name, isEdge, leftOut, kept: samples.filter((sample) => !out.has(sample)) };
  };
  const spans = (points: readonly Sample[]): boolean[] =>
    AXES.map(([axis]) => levelsOf(points, axis).length > 1);
  const wholeSpans = spans(samples);
  const keepsSpans = ({ kept }: Fold): boolean =>
    spans(kept).every((isSpanned, i) => isSpanned === wholeSpans[i]);

  const folds = AXES.flatMap(([axis, plural]) => {
    const groups = levelsOf(samples, axis).map(({ points }) => points);
    const edge = Math.max(1, Math.round(groups.length * EDGE_SHARE));
    const inner = groups.slice(1, -1);
    const parts: [string, Sample[][]][] = [
      [`lowest ${plural}`, groups.slice(0, edge)],
      [`highest ${plural}`, groups.slice(-edge)],
      [`inner ${plural}`, inner.filter((_, i) => i % 2 === 0)],
    ];
    if (axis === 'frequencyHz') {
      parts.push([`other inner ${plural}`, inner.filter((_, i) => i % 2 === 1)]);
    }
    return parts.map(([name, part], i) => foldWithout(name, i < 2, part.flat()));
  }).filter(
    (fold) => fold.leftOut.length > 0 && fold.kept.length >= LEAST_KEPT_POINTS && keepsSpans(fold),
  );
  // Three points at several frequencies admit one model only, which would win unopposed.
  if (folds.length > 0 || (wholeSpans[0] && samples.length <= 4)) return folds;
  return samples
    .slice(0, 2 * LEAST_KEPT_POINTS)
    .map((sample, i) => foldWithout(`point ${i + 1}`, false, [sample]))
    .filter(keepsSpans);
}

/**
 * About `count` samples, taken by the golden ratio so that no order in a table resonates. The ends
 * of each axis stay, however few points they have.
 */
export function thinned(samples: readonly Sample[], count: number): readonly Sample[] {
  const golden = (Math.sqrt(5) - 1) / 2;
  const ends = new Set(
    AXES.flatMap(([axis]) => {
      const values = samples.map((sample) => sample[axis]);
      return Object.values(extent(values)).map((end) => values.indexOf(end));
    }),
  );
  return samples.filter((_, i) => ends.has(i) || (i * golden) % 1 < count / samples.length);
}
