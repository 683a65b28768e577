import { InputError } from '../../../errors.js';
import { median } from '../../../signal/samples.js';
import type { Condition } from '../model.js';

/** A bench never hits its set value exactly: values this close count as the same one. */
export const SAME_RATIO = 1.02;
export const SAME_KELVIN = 3;

export type Axis = 'frequencyHz' | 'bPeakT' | 'temperatureC';

/** The points that share one set value. */
export interface Level<Point> {
  value: number;
  points: Point[];
}

/** The distinct frequencies, flux densities or temperatures of some points, in rising order. */
export function levelsOf<Key extends Axis, Point extends Record<Key, number>>(
  points: readonly Point[],
  axis: Key,
): Level<Point>[] {
  const groups: Point[][] = [];
  let limit = -Infinity;
  for (const point of points.toSorted((a, b) => a[axis] - b[axis])) {
    const value: number = point[axis];
    if (value > limit) {
      groups.push([]);
      limit = axis === 'temperatureC' ? value + SAME_KELVIN : value * SAME_RATIO ** 2;
    }
    groups[groups.length - 1].push(point);
  }
  return groups.map((group) => ({ value: median(group.map((p) => p[axis])), points: group }));
}

export function nearestLevel<Point>(
  levels: readonly Level<Point>[],
  distance: (value: number) => number,
): Level<Point> {
  return levels.reduce((best, level) =>
    Math.abs(distance(level.value)) < Math.abs(distance(best.value)) ? level : best,
  );
}

/** Data that cannot determine a model. The cause reads on from the model's name. */
export class TooFewData extends InputError {
  constructor(readonly need: string) {
    super(`The fit needs ${need}.`);
  }
}

export function requireData(
  samples: readonly Condition[],
  { points = 0, frequencies = 0, fluxDensities = 0 },
): void {
  const needs: [number, () => number, string][] = [
    [points, () => samples.length, 'loss points'],
    [frequencies, () => levelsOf(samples, 'frequencyHz').length, 'frequencies'],
    [fluxDensities, () => levelsOf(samples, 'bPeakT').length, 'flux densities'],
  ];
  for (const [least, count, what] of needs) {
    if (least > 0 && count() < least) {
      throw new TooFewData(`at least ${least} ${what}, and the data have ${count()}`);
    }
  }
}
