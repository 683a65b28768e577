export interface Axis {
  label: string;
  unit?: string;
  log?: boolean;
  /** Values that stay in view whatever the data, such as zero or a tolerance. */
  include?: number[];
  /** The view goes no lower unless it is zoomed. */
  floor?: number;
  /** It counts, so its ticks are whole. */
  isCount?: boolean;
}

/** A place in the palette, or a role. */
export type Colour = number | 'ink' | 'faint';

export interface Series {
  name: string;
  x: readonly number[];
  /** NaN leaves a gap. */
  y: readonly number[];
  colour: Colour;
  /** A loop is a closed line. A locus is one with an arrow for its sense. */
  mark?: 'line' | 'dots' | 'line-and-dots' | 'bars' | 'loop' | 'locus';
  isDashed?: boolean;
  /** Half the length of each error bar. */
  uncertainty?: readonly (number | undefined)[];
  /** Its entry in the legend, which series may share. The name unless given; none if empty. */
  legend?: string;
}

/** All that a plot shows, as data. */
export interface Figure {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** One unit is as long on both axes, so that a circle looks like one. */
  isEqualScale?: boolean;
}

export const AXES = {
  b: { label: 'B', unit: 'T' },
  h: { label: 'H', unit: 'A/m' },
  bPeak: { label: 'Peak B', unit: 'T' },
  frequency: { label: 'Frequency', unit: 'Hz' },
} satisfies Record<string, Axis>;

const MAX_LEGEND_ENTRIES = 16;

export function headingOf({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}

export function legendOf({ series }: Figure): [name: string, series: Series][] {
  const entries = new Map<string, Series>();
  for (const each of series) {
    const name = each.legend ?? each.name;
    if (name !== '' && !entries.has(name)) entries.set(name, each);
  }
  return [...entries].slice(0, MAX_LEGEND_ENTRIES);
}

/** Items by their key, in the order in which the keys first appear. */
export function groupedBy<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => string,
): [key: string, items: Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return [...groups];
}
