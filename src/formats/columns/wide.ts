import { InputError } from '../../errors.js';
import { headingOf } from '../headings/heading.js';
import { QUANTITIES, type Quantity } from '../headings/quantities.js';
import { inSi, type Unit, unitOf } from '../headings/units.js';
import { nameOf } from '../table.js';
import { type HeadedColumn, headingAcross } from './column-headings.js';
import { statedUnit } from './column-units.js';
import type { Columns } from './columns.js';
import { baseName } from './surroundings.js';

const HINTS: [Quantity, RegExp][] = [
  ['loss', /loss|verlust|w\s*\/\s*(kg|lb|c?m)/i],
  ['j', /polari[sz]|(?<![a-z])j(max|peak)?(?![a-z])/i],
  ['b', /flux dens|indu[ck]tion|(?<![a-z])b(max|peak)?(?![a-z])/i],
  ['h', /field|(?<![a-z])h(max|peak)?(?![a-z])/i],
];

/** Works out what the columns headed only "50 Hz", "50" or "1.5 T" hold, and heads them in full. */
export function completeWideHeadings(columns: Columns): void {
  const isNumbered = ({ name }: HeadedColumn): boolean => /^[\d.]+$/.test(name);
  const bare = columns.all.filter((column) => {
    const { isBare, frequencyHz, bPeakT, temperatureC } = column.heading;
    return isNumbered(column) || (isBare && (frequencyHz ?? bPeakT ?? temperatureC) !== undefined);
  });
  const key =
    columns.all.find(
      (column) =>
        !bare.includes(column) &&
        ['b', 'j', 'h', 'frequency'].includes(column.heading.quantity ?? ''),
    ) ?? unnamedKey(columns, bare);
  if (bare.length === 0 || key === undefined) return;

  const isByFrequency = key.heading.quantity === 'frequency';
  for (const column of bare.filter(isNumbered)) {
    if (column.heading.frequencyHz !== undefined) continue;
    const value = inSi(Number(column.name), unitAcross(columns, key, column, isByFrequency));
    column.heading[isByFrequency ? 'bPeakT' : 'frequencyHz'] = value;
  }
  const unexplained = bare.filter(({ heading }) => heading.quantity === undefined);
  if (unexplained.length === 0) return;
  const quantity = quantityOfCells(columns, key, unexplained[0]);
  const unit = unitInTitle(columns.table.title, quantity);
  for (const column of unexplained) columns.assign(column, quantity).heading.unit ??= unit;
}

/** With an empty corner, the rows beside frequencies are B and those beside B are frequencies. */
function unnamedKey(columns: Columns, bare: readonly HeadedColumn[]): HeadedColumn | undefined {
  const others = columns.all.filter((column) => !bare.includes(column));
  if (bare.length < 2 || others.length !== 1 || others[0].name !== '') return undefined;
  return columns.assign(others[0], bare[0].heading.bPeakT === undefined ? 'b' : 'frequency');
}

function unitAcross(
  columns: Columns,
  key: HeadedColumn,
  column: HeadedColumn,
  isFlux: boolean,
): Unit {
  const dimension = isFlux ? 'flux' : 'frequency';
  const found = [
    statedUnit(columns.reading, isFlux ? 'b' : 'frequency'),
    headingAcross(key).unit,
    headingOf(column.group ?? '').unit,
    unitInTitle(columns.table.title, isFlux ? 'b' : 'frequency'),
  ].find((unit) => unit?.dimension === dimension);
  if (found !== undefined) return found;
  const symbol = isFlux ? 'T' : 'Hz';
  const warning = `${columns.place}: the numbers that head the columns were read in ${symbol}. Pass --${isFlux ? 'b' : 'frequency'}-unit to confirm or correct that.`;
  if (!columns.reading.warnings.includes(warning)) columns.reading.warnings.push(warning);
  return { symbol, dimension, factor: 1, offset: 0 };
}

function quantityOfCells(columns: Columns, key: HeadedColumn, first: HeadedColumn): Quantity {
  const { table, reading, place } = columns;
  const { cells, units } = reading.options;
  const isByField = key.heading.quantity === 'h';
  const possible: Quantity[] = isByField ? ['j', 'b'] : ['loss', 'h'];
  const texts = [...table.title.toReversed(), table.sheet ?? '', baseName(reading.file)];
  const hinted = texts
    .map((text) => HINTS.find(([quantity, hint]) => possible.includes(quantity) && hint.test(text)))
    .find((found) => found !== undefined)?.[0];
  const stated = possible.find((quantity) => quantity === cells);
  const quantity = stated ?? (!isByField && units?.loss !== undefined ? 'loss' : hinted);
  if (quantity !== undefined) return quantity;
  if (isByField) {
    reading.warnings.push(
      `${place} does not say whether its cells are B or J, and they were read as B. Pass --cells j if they are J.`,
    );
    return 'b';
  }
  throw new InputError(
    `${place} does not say what the cells under ${nameOf(first)} hold. For losses pass --loss-unit, such as --loss-unit W/kg; for H pass --cells h.`,
  );
}

function unitInTitle(title: readonly string[], quantity: Quantity): Unit | undefined {
  const units = title
    .flatMap((line) => line.split(/(?<![\d\s/])[\s()[\],;:]+(?!\/)|[()[\]]/))
    .map(unitOf)
    .filter(
      (unit) => unit !== undefined && QUANTITIES[quantity].dimensions.includes(unit.dimension),
    );
  return new Set(units).size === 1 ? units[0] : undefined;
}
