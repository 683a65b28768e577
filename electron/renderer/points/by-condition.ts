import { groupedBy } from '../../../src/grouping.js';
import type { OperatingPoint } from '../../../src/material-data.js';
import type { Series } from '../plot/figure.js';
import { conditionsOf, frequencyText, joined } from '../results/rows.js';

export type Operating = OperatingPoint & { axisRatio?: number };

/** The points that share all but their peak, each set in rising order of it. */
export function curvesAmong<Item extends Operating>(points: readonly Item[]): [string, Item[]][] {
  const nameOf = ({ frequencyHz, temperatureC, duty, axisRatio }: Item): string =>
    joined(
      frequencyText({ frequencyHz }),
      ...conditionsOf({ temperatureC, duty, axisRatio, warnings: [] }),
    );
  return groupedBy(
    points.toSorted((a, b) => a.frequencyHz - b.frequencyHz),
    nameOf,
  ).map(([name, members]) => [name, members.toSorted((a, b) => a.bPeakT - b.bPeakT)]);
}

/** A value against peak B, with a series for each frequency and other condition. */
export function byCondition<Item extends Operating>(
  points: readonly Item[],
  valueOf: (point: Item) => number | undefined,
  mark: Series['mark'],
  uncertaintyOf?: (point: Item) => number | undefined,
): Series[] {
  return curvesAmong(points).map(([name, members], colour) => ({
    name,
    x: members.map(({ bPeakT }) => bPeakT),
    y: members.map((point) => valueOf(point) ?? NaN),
    uncertainty: uncertaintyOf && members.map(uncertaintyOf),
    colour,
    mark,
  }));
}
