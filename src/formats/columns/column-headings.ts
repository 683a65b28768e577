import { type Heading, headingOf, keyOf } from '../headings/heading.js';
import { inSi, unitOf } from '../headings/units.js';
import type { Column } from '../table.js';

export interface HeadedColumn extends Column {
  heading: Heading;
}

const CORNER = /\\|(?<=[\])])\s*\/(?=\s*[fbj]\b)|(?<=^[bhjf])\s*\/(?=\s*[fbj]\b)/i;
// Two units of one quantity agree this well although each is rounded.
const SAME_SHARE = 0.1;

/** What each column's heading says, in the light of its neighbours. */
export function headedColumns(columns: readonly Column[]): HeadedColumn[] {
  const all = columns.map((column) => ({ ...column, heading: headingOfColumn(column) }));
  // Beside a channel A, B is a channel too.
  const [a, b] = ['a', 'b'].map((letter) => all.find(({ name }) => keyOf(name) === letter));
  if (a && b && !b.heading.unit) b.heading = a.heading;
  // Beside columns at 50 Hz and 400 Hz, DC is a frequency too.
  const isWide = all.some(({ heading }) => heading.frequencyHz !== undefined);
  for (const column of all.filter(({ name }) => isWide && !/bias/i.test(name))) {
    const name = column.name.replace(/(?<![a-z])dc(?![a-z])/i, '0 Hz');
    if (name !== column.name) column.heading = headingOfColumn({ ...column, name });
  }
  const firsts = new Map<string, HeadedColumn>();
  for (const column of all) {
    const { quantity, frequencyHz, temperatureC, bPeakT } = column.heading;
    const key = [quantity, frequencyHz, temperatureC, bPeakT].join();
    const first = firsts.get(key);
    if (first === undefined) firsts.set(key, column);
    else if (repeatsInOtherUnit(first, column)) column.heading.quantity = 'other';
  }
  return all;
}

/** Makers list W/kg beside W/lb, and A/m beside oersted. */
function repeatsInOtherUnit(first: HeadedColumn, second: HeadedColumn): boolean {
  const [a, b] = [first.heading.unit, second.heading.unit];
  if (a === undefined || b === undefined || a === b || a.dimension !== b.dimension) return false;
  const differing = first.values.filter(
    (value, row) => Math.abs(inSi(second.values[row], b) / inSi(value, a) - 1) > SAME_SHARE,
  );
  return differing.length <= first.values.length / 5;
}

/** What follows the stroke in a corner such as "B [T] \ f [kHz]": it heads the other columns. */
export function headingAcross({ name }: Column): Heading {
  return headingOf(name.split(CORNER).at(1) ?? '');
}

function headingOfColumn({ name, unit, group }: Column): Heading {
  const isNumber = /^[\d.]+$/.test(name);
  const dimension = unitOf(unit ?? '')?.dimension;
  const own =
    isNumber && dimension === 'frequency'
      ? headingOf(`${name} ${unit}`)
      : headingOf(name.split(CORNER)[0], unit);
  if (group === undefined) return own;
  const shared = headingOf(group, unitOf(name) ? name : unit);
  const isUnitOnly = shared.quantity !== undefined && unitOf(name) !== undefined;
  const isShared = isUnitOnly || ((own.isBare || isNumber) && shared.quantity !== 'frequency');
  return {
    ...(isShared
      ? {
          ...shared,
          unit: own.unit ?? shared.unit,
          isBare: own.isBare && shared.quantity === undefined,
        }
      : own),
    frequencyHz: own.frequencyHz ?? shared.frequencyHz,
    temperatureC: own.temperatureC ?? shared.temperatureC,
    bPeakT: own.bPeakT ?? shared.bPeakT,
  };
}
