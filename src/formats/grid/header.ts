import { type Heading, headingOf } from '../headings/heading.js';
import { unitOf } from '../headings/units.js';
import { type Block, dropFirstRow, numericColumns } from './blocks.js';
import type { Grid } from './grid.js';
import { numeralOf } from './numbers.js';

/** The names, units and shared headings of a block's columns, by the grid's column. */
export interface Header {
  names: string[];
  units: string[];
  groups: string[];
  /** The rows that it takes up. */
  rows: number[];
  /** Cells over no data, as Rigol's "Increment" with its value below. */
  settings: string[];
}

// How far above the data a header is looked for, past comments and spoilt rows.
const REACH_ROWS = 16;
const UNIT_SETTING = /^(y_unit_label|vertical units?|units?):?$/i;

export function findHeader(grid: Grid, block: Block): Header | undefined {
  if (hasEmptyCorner(grid, block)) dropFirstRow(grid, block);
  const columns = numericColumns(block);
  const nearest = block.above.slice(-REACH_ROWS).reverse();
  const cells = nearest.map((row) => headerCells(grid, row, block));
  const start = lowestHeaderRow(cells, columns);
  if (start < 0) return undefined;

  const next = cells.at(start + 1);
  const hasBoth =
    isUnitRow(cells[start], columns) && next !== undefined && isNameRow(next, columns, true);
  const nameAt = hasBoth ? start + 1 : start;
  const names = cells[nameAt];
  const isUnitsAlone = filledOver(names, columns).every((name) => name !== 't' && unitOf(name));

  const upper = cells.at(nameAt + 1) ?? [];
  const hasUnitsAbove =
    !hasBoth && filledOver(upper, columns).filter(unitOf).length === columns.length;
  const units =
    hasBoth || isUnitsAlone ? cells[start] : hasUnitsAbove ? upper : unitSetting(grid, block);
  const hasGroups = !hasUnitsAbove && isGroupRow(upper, names, columns);
  const settings = names.flatMap((name, column) =>
    name === '' || block.numbers[column] > 0 || block.texts[column] > 0
      ? []
      : [`${name} ${hasBoth ? (units.at(column) ?? '') : ''}`.trim()],
  );
  return {
    names: hasGroups
      ? Array.from(block.numbers, (_, i) => names.at(i) || (upper.at(i) ?? ''))
      : names,
    units,
    groups: hasGroups ? spread(upper, names, block.numbers.length) : [],
    rows: nearest.slice(start, nameAt + (hasGroups || hasUnitsAbove ? 2 : 1)),
    settings,
  };
}

/** The index of the header's last row among the rows above the data, nearest first. */
function lowestHeaderRow(rows: readonly string[][], columns: readonly number[]): number {
  const isHeader = (row: string[]): boolean => isUnitRow(row, columns) || isNameRow(row, columns);
  const known = (row: string[]): boolean[] =>
    columns.map((column) => {
      const cell = row.at(column) ?? '';
      const { quantity, unit } = headingOf(cell);
      return (quantity ?? unit ?? unitOf(cell) ?? numeralOf(cell)) !== undefined;
    });
  const nearest = rows.findIndex(isHeader);
  if (nearest < 0 || known(rows[nearest]).includes(true)) return nearest;
  // A row of remarks may stand between the data and a header that names its columns.
  const telling = rows.findIndex(
    (row) => isHeader(row) && known(row)[0] && known(row).filter(Boolean).length >= 2,
  );
  return telling >= 0 && telling <= nearest + 2 ? telling : nearest;
}

/** NumPy and gnuplot write the header as a comment. */
function headerCells(grid: Grid, row: number, block: Block): string[] {
  const cells = grid.cellsAt(row);
  const isLoneMark = /^[#%]$/.test(cells[0]) && cells.length > block.numbers.length;
  return isLoneMark
    ? cells.slice(1)
    : [cells[0].replace(/^([#%]+|\/\/)\s*/, ''), ...cells.slice(1)];
}

function filledOver(cells: readonly string[], columns: readonly number[]): string[] {
  return columns.map((column) => cells.at(column) ?? '').filter((cell) => cell !== '');
}

function isUnitRow(cells: readonly string[], columns: readonly number[]): boolean {
  const filled = filledOver(cells, columns);
  const units = filled.filter(
    (cell) => headingOf('', cell).unit !== undefined || /^[[(].*[\])]$/.test(cell),
  );
  const names = filled.filter((cell) => {
    const { isNamed, quantity } = headingOf(cell);
    return isNamed && quantity !== 'index' && !units.includes(cell) && !cell.includes('/');
  });
  const isNumeric = filled.some((cell) => numeralOf(cell) !== undefined && cell !== '1');
  const isEnough = units.length >= Math.max(filled.length / 2, Math.min(2, columns.length / 2));
  return isEnough && names.length === 0 && !isNumeric;
}

function isNameRow(
  cells: readonly string[],
  columns: readonly number[],
  hasUnits = false,
): boolean {
  const filled = filledOver(cells, columns);
  if (filled.length < Math.min(2, columns.length) || filled.length < columns.length / 2) {
    return false;
  }
  if (isSetting(cells)) return false;
  const numbers = filled.filter((cell) => /^[-\d.e+]+$/.test(cell)).length;
  if (numbers === 0 || hasUnits) return true;
  // Bare numbers head a wide table, whose corner is empty or names the rows.
  const corner = cells[columns[0]];
  return numbers >= 2 && (corner === '' || /[\\/]/.test(corner) || headingOf(corner).isNamed);
}

/** A row over the names, such as "50 Hz" over each pair of B and P. */
function isGroupRow(
  cells: readonly string[],
  names: readonly string[],
  columns: readonly number[],
): boolean {
  const filled = filledOver(cells, columns);
  const corner = headingOf(cells.at(columns[0]) ?? '');
  const namesRows =
    names[columns[0]] === '' && ['b', 'j', 'h', 'frequency'].includes(corner.quantity ?? '');
  const headings = filled.map((cell) => headingOf(cell));
  // One frequency and one temperature hold for the whole table.
  const isTitle =
    (filled.length < 2 && (cells.at(columns[0]) ?? '') !== '' && !namesRows) ||
    (headings.every(({ isBare }) => isBare) &&
      (['frequencyHz', 'temperatureC', 'bPeakT'] as const).every(
        (key) => headings.filter((heading) => heading[key] !== undefined).length < 2,
      ));
  const saysSomething = ({ quantity, frequencyHz, temperatureC, bPeakT }: Heading): boolean =>
    (quantity ?? frequencyHz ?? temperatureC ?? bPeakT) !== undefined;
  return !isTitle && !isSetting(cells) && headings.every(saysSomething);
}

/** "Frequency, 50 Hz" is a setting in two cells, not two headings. */
function isSetting(cells: readonly string[]): boolean {
  const filled = cells.filter((cell) => cell !== '');
  if (filled.length < 2 || /[:=]$/.test(filled[0])) return filled.length >= 2;
  const { quantity } = headingOf(filled[0]);
  const isCondition = quantity === 'frequency' || quantity === 'temperature';
  return isCondition && numeralOf(filled.slice(1).join(' ')) !== undefined && filled.length <= 3;
}

/** A merged cell holds its text in its first column alone. */
function spread(cells: readonly string[], names: readonly string[], width: number): string[] {
  let group = '';
  return Array.from({ length: width }, (_, column) => {
    const cell = cells.at(column) ?? '';
    if (cell !== '') group = names.at(column) ? cell : '';
    return group;
  });
}

function unitSetting(grid: Grid, block: Block): string[] {
  const row = block.above.findLast((above) => UNIT_SETTING.test(grid.textAt(above, 0) ?? ''));
  if (row === undefined) return [];
  return ['', ...grid.cellsAt(row).slice(1)].map((cell) => cell.replace(/^ch\d:/i, ''));
}

/** The frequencies over a wide table look like its first row of data, but for the empty corner. */
function hasEmptyCorner(grid: Grid, block: Block): boolean {
  const { first, lead, rowCount, numbers } = block;
  const cells = grid.cellsAt(first);
  if (rowCount < 2 || cells[lead] !== '' || numbers[lead] !== rowCount - 1) return false;
  const values = cells.slice(lead + 1).map((_, index) => grid.numberAt(first, lead + 1 + index));
  const isRising = values.every((value, index) => value > (index === 0 ? 0 : values[index - 1]));
  const above = block.above.at(-1);
  const named = above === undefined ? [] : filledOver(grid.cellsAt(above), numericColumns(block));
  return values.length >= 2 && isRising && named.length <= values.length;
}
