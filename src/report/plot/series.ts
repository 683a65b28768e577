import { type Level, levelsBy, choiceOf, spreadOver } from '../points.js';
import { MAX_SERIES, type Plot, type Series } from './plot.js';
import type { Axis } from './scale.js';

export interface Coordinate<Item> extends Axis {
  of: (item: Item) => number | undefined;
}

/** The items that have both coordinates, in their own order. */
export function pairsOf<Item>(
  items: readonly Item[],
  xOf: Coordinate<Item>['of'],
  yOf: Coordinate<Item>['of'],
): { x: number[]; y: number[] } {
  const known = items.filter((item) => Number.isFinite(xOf(item)) && Number.isFinite(yOf(item)));
  return { x: known.map((item) => xOf(item) ?? NaN), y: known.map((item) => yOf(item) ?? NaN) };
}

export interface Family<Item> {
  /** What stays constant along one curve. */
  of: (item: Item) => number | undefined;
  label: (value: number) => string;
  plural: string;
  /** A level with fewer items makes no curve. */
  least?: number;
}

/** One curve for each level of a third quantity, such as the loss against B at each frequency. */
export function familyPlot<Item>(
  caption: string,
  items: readonly Item[],
  axes: { x: Coordinate<Item>; y: Coordinate<Item>; family: Family<Item> },
  seriesOf: (level: Level<Item>, joined: Series) => Series[] = (_, joined) => [joined],
): Plot {
  const { x, y, family } = axes;
  const known = items.filter((item) => Number.isFinite(x.of(item)) && Number.isFinite(y.of(item)));
  const levels = levelsBy(known, family.of).filter(
    ({ items: own }) => levelsBy(own, x.of).length >= (family.least ?? 1),
  );
  const shown = spreadOver(levels, MAX_SERIES);
  const series = shown.flatMap(({ value, items: own }, colour) => {
    const rising = own.toSorted((a, b) => (x.of(a) ?? 0) - (x.of(b) ?? 0));
    return seriesOf(
      { value, items: rising },
      { label: family.label(value), ...pairsOf(rising, x.of, y.of), style: 'joined', colour },
    );
  });
  return { caption: caption + choiceOf(shown, levels, family.plural), x, y, series };
}

/** `steps` + 1 values from one to the other, in even ratios. */
export function ratioSteps({ min, max }: { min: number; max: number }, steps = 40): number[] {
  return Array.from({ length: steps + 1 }, (_, i) => min * (max / min) ** (i / steps));
}
