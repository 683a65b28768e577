import { conditionsAbove } from '../headings/conditions.js';
import { headingOf } from '../headings/heading.js';
import { checkCount, LIMITS } from '../limits.js';
import { unitOf } from '../headings/units.js';
import type { Grid } from './grid.js';

/** Rows of data with nothing but empty rows between them. */
export interface Block {
  /** The filled rows between the block before and this one. */
  above: number[];
  first: number;
  last: number;
  rowCount: number;
  /** By column, how many cells hold a number and how many a text. */
  numbers: number[];
  texts: number[];
  /** The first filled column. */
  lead: number;
}

const MAX_SETTINGS_ROWS = 200;
const COMMENT = /^(#|%|\/\/)/;

/** Tells the rows of data from titles, settings, headers and footers. */
export function findBlocks(grid: Grid): { blocks: Block[]; below: number[] } {
  const blocks: Block[] = [];
  let above: number[] = [];
  let block: Block | undefined;
  const close = (): void => {
    if (block === undefined) return;
    if (isSettings(grid, block)) {
      above = block.above;
      above.push(...filledRows(grid, block));
    } else blocks.push(block);
    checkCount(grid.name, blocks.length, 10 * LIMITS.tables, 'blocks of rows');
    block = undefined;
  };
  for (let row = 0; row < grid.rowCount; row++) {
    if (grid.widthAt(row) === 0) continue;
    const mayBeData =
      holdsMeasurement(grid, row) && (block !== undefined || !isOverData(grid, row));
    if (block !== undefined && !(mayBeData && continues(grid, block, row))) close();
    if (!mayBeData) {
      above.push(row);
      continue;
    }
    if (block === undefined) {
      const lead = leadOf(grid, row);
      block = { above, first: row, last: row, rowCount: 0, numbers: [], texts: [], lead };
      above = [];
    }
    count(grid, block, row, 1);
  }
  close();
  return { blocks, below: above };
}

/** Moves a block's first row to the rows above it. */
export function dropFirstRow(grid: Grid, block: Block): void {
  const { first, last } = block;
  count(grid, block, first, -1);
  block.above.push(first);
  block.last = last;
  do block.first++;
  while (grid.widthAt(block.first) === 0);
}

function filledRows(grid: Grid, { first, last }: Block): number[] {
  const rows: number[] = [];
  for (let row = first; row <= last; row++) if (grid.widthAt(row) > 0) rows.push(row);
  return rows;
}

export function numericColumns({ numbers, texts }: Pick<Block, 'numbers' | 'texts'>): number[] {
  return numbers.flatMap((count, column) => (count > 0 && count >= texts[column] ? [column] : []));
}

function count(grid: Grid, block: Block, row: number, step: 1 | -1): void {
  const width = grid.widthAt(row);
  while (block.numbers.length < width) {
    block.numbers.push(0);
    block.texts.push(0);
  }
  for (let column = 0; column < width; column++) {
    if (!Number.isNaN(grid.numberAt(row, column))) block.numbers[column] += step;
    else if (grid.textAt(row, column) !== undefined) block.texts[column] += step;
    else continue;
    if (column < block.lead) block.lead = column;
  }
  block.last = row;
  block.rowCount += step;
}

function leadOf(grid: Grid, row: number): number {
  let column = 0;
  while (Number.isNaN(grid.numberAt(row, column)) && grid.textAt(row, column) === undefined) {
    column++;
  }
  return column;
}

function wordAt(grid: Grid, row: number, column: number): string | undefined {
  return Number.isNaN(grid.numberAt(row, column)) ? grid.textAt(row, column) : undefined;
}

/** A row whose only numbers are "50 Hz" or "20 °C" is a heading. */
function holdsMeasurement(grid: Grid, row: number): boolean {
  const first = wordAt(grid, row, 0);
  if (first !== undefined && COMMENT.test(first)) return false;
  for (let column = 0; column < grid.widthAt(row); column++) {
    if (Number.isNaN(grid.numberAt(row, column))) continue;
    const unit = grid.textAt(row, column);
    if (unit === undefined) return true;
    const dimension = unitOf(unit)?.dimension;
    if (dimension !== 'frequency' && dimension !== 'temperature') return true;
  }
  return false;
}

/** Rigol's row of units: its words stand over the numbers, and its own numbers over nothing. */
function isOverData(grid: Grid, row: number): boolean {
  if (row + 1 >= grid.rowCount) return false;
  let words = 0;
  for (let column = 0; column < grid.widthAt(row); column++) {
    if (Number.isNaN(grid.numberAt(row + 1, column))) continue;
    if (wordAt(grid, row, column) === undefined) return false;
    words += Number(unitOf(wordAt(grid, row, column) ?? '') !== undefined);
  }
  return words > 0;
}

function continues(grid: Grid, block: Block, row: number): boolean {
  const { lead, numbers, texts } = block;
  if (lead > 0 && wordAt(grid, row, leadOf(grid, row)) !== undefined && leadOf(grid, row) < lead)
    return false;
  // Lone numbers above a table are settings.
  if (numbers.length === 1 && block.rowCount < 20 && !Number.isNaN(grid.numberAt(row, 1)))
    return false;
  const word = wordAt(grid, row, lead);
  if (word !== undefined && numbers[lead] > 0) {
    // A word in place of the first number starts a new heading, unless it is a spoilt number.
    const isSpoilt = /\d/.test(word) && headingOf(word).unit === undefined;
    return isSpoilt && conditionsAbove([grid.lineAt(row)]).frequencyHz === undefined;
  }
  if (numbers[lead] === 0 && texts[lead] > 0 && !Number.isNaN(grid.numberAt(row, lead))) {
    return false;
  }
  const width = Math.min(grid.widthAt(row), numbers.length);
  for (let column = 0; column < width; column++) {
    if (numbers[column] > 0 && !Number.isNaN(grid.numberAt(row, column))) return true;
  }
  return numbers[lead] > 0;
}

/** Rows of key and value: each begins with a word of its own, and no header names the values. */
function isSettings(grid: Grid, block: Block): boolean {
  if (block.rowCount > MAX_SETTINGS_ROWS) return false;
  const keys = filledRows(grid, block).map((row) => wordAt(grid, row, leadOf(grid, row)));
  if (keys.includes(undefined) || new Set(keys).size < keys.length) return false;
  const columns = numericColumns(block);
  return !block.above.slice(-2).some((row) => {
    const cells = grid.cellsAt(row);
    const named = columns.map((column) => headingOf(cells.at(column) ?? '').quantity);
    // A word under the heading of a number is a spoilt first row, which the rows after it outvote.
    const isSpoilt = headingOf(cells.at(block.lead) ?? '').unit !== undefined;
    return !isSpoilt && new Set(named.filter((quantity) => quantity !== undefined)).size >= 2;
  });
}
