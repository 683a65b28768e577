import { groupedBy } from '../../../src/grouping.js';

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
  /** A place in DASHES. */
  dash?: number;
  /** A broad band, as for a target that the measurement is to lie on. */
  isBroad?: boolean;
  /** Half the length of each error bar. */
  uncertainty?: readonly (number | undefined)[];
  /** Its entry in the legend, which series may share. The name unless given; none if empty. */
  legend?: string;
}

/** An entry of a legend. */
export type Key = Pick<Series, 'name' | 'colour' | 'mark' | 'dash' | 'isBroad'>;

/** All that a plot shows, as data. */
export interface Figure {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** In place of the legend that the series give. */
  legend?: Key[];
  /** One unit is as long on both axes, so that a circle looks like one. */
  isEqualScale?: boolean;
}

export const AXES = {
  b: { label: 'B', unit: 'T' },
  h: { label: 'H', unit: 'A/m' },
  bPeak: { label: 'Peak B', unit: 'T' },
  frequency: { label: 'Frequency', unit: 'Hz' },
} satisfies Record<string, Axis>;

const DASHES = [[], [5, 4], [1.5, 3], [8, 3, 1.5, 3]];
const MAX_KEYS = 24;

/** Lengths of line and gap, in pixels. */
export function dashesOf({ dash = 0 }: Pick<Series, 'dash'>): number[] {
  return DASHES[dash % DASHES.length];
}

export function headingOf({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}

export function legendOf({ series, legend }: Figure): Key[] {
  const named = series.map((each) => ({ ...each, name: each.legend ?? each.name }));
  const keys = groupedBy(legend ?? named, ({ name }) => name)
    .map(([, [first]]) => first)
    .filter(({ name }) => name !== '');
  if (keys.length <= MAX_KEYS) return keys;
  const rest = `and ${keys.length - MAX_KEYS} more`;
  return [...keys.slice(0, MAX_KEYS), { name: rest, colour: 'faint', mark: 'dots' }];
}
