import { InputError } from '../../errors.js';
import { counted } from '../../text.js';
import { conditionsAbove } from '../headings/conditions.js';
import { headingOf } from '../headings/heading.js';
import { checkCount, LIMITS } from '../limits.js';
import type { Reading } from '../options.js';
import { type Column, numbered, quoted, type Table } from '../table.js';
import { inSi, unitOf } from '../headings/units.js';
import { type Block, findBlocks, numericColumns } from './blocks.js';
import type { Grid } from './grid.js';
import { findHeader, type Header } from './header.js';
import { transposedIfByRow } from './transposed.js';

/** Blocks that share a header and their conditions, as the segments of an LVM file do. */
interface Part {
  header?: Header;
  title: string[];
  blocks: Block[];
}

const MAX_TITLE_LINES = 500;

/** Every table in a grid. Says which rows were passed over. */
export function tablesOfGrid(cells: Grid, reading: Reading, sheet?: string): Table[] {
  const grid = transposedIfByRow(cells) ?? cells;
  const { blocks, below } = findBlocks(grid);
  const parts: Part[] = [];
  const passed = { above: [] as number[], between: [] as number[], spoilt: [] as number[] };
  for (const block of blocks) {
    const header = findHeader(grid, block);
    const rows = block.above.filter((row) => !header?.rows.includes(row));
    const title = rows.slice(-MAX_TITLE_LINES).map((row) => grid.lineAt(row));
    const before = parts.at(-1);
    const isSameTable = before !== undefined && sharesHeader(before, header, block);
    if (isSameTable && !changesConditions(before.title, title)) {
      before.blocks.push(block);
      for (const row of block.above)
        passed[isSpoilt(grid, row, block) ? 'spoilt' : 'between'].push(row);
      continue;
    }
    parts.push({
      header: isSameTable ? before.header : header,
      title: [...title, ...(header?.settings ?? [])],
      blocks: [block],
    });
    checkCount(grid.name, parts.length, LIMITS.tables, 'tables');
    const headerRow = header?.rows[0] ?? Infinity;
    for (const row of rows) {
      if (row > headerRow) passed[isSpoilt(grid, row, block) ? 'spoilt' : 'between'].push(row);
      else if (parts.length === 1) passed.above.push(row);
    }
  }
  if (parts.length === 0) return [];

  const say = (rows: readonly number[], what: string, to = reading.notes): void => {
    if (rows.length === 0) return;
    const lines = numbered(
      grid.rowWord,
      rows.map((row) => row + 1),
    );
    to.push(`${grid.name}: skipped ${lines} (${what}: ${quoted(grid.lineAt(rows[0]))}).`);
  };
  say(passed.above, 'text above the table');
  say(passed.between, 'text among the data');
  say(passed.spoilt, 'a word in place of the first number', reading.warnings);
  say(below, 'text below the table');
  return parts.map((part) => tableOf(grid, part, reading, sheet));
}

function isSpoilt(grid: Grid, row: number, block: Block): boolean {
  const others = numericColumns(block).slice(1);
  return (
    others.length > 0 &&
    others.every((column) => !Number.isNaN(grid.numberAt(row, column))) &&
    grid.widthAt(row) === block.numbers.length &&
    row === block.above.at(-1)
  );
}

function sharesHeader(before: Part, header: Header | undefined, block: Block): boolean {
  const spelled = (of?: Header): string => [of?.names, of?.groups].join('\n').toLowerCase();
  if (header !== undefined && spelled(header) === spelled(before.header)) {
    return header.units.length === 0 || header.units.join() === before.header?.units.join();
  }
  // A comment with as many commas as the table can pass for a header, but it names nothing.
  const namesSomething = (of?: Header): boolean =>
    of?.names.some((name) => headingOf(name).quantity !== undefined) ?? false;
  if (namesSomething(header) || (header !== undefined && before.header === undefined)) return false;
  const [first] = before.blocks;
  return (
    block.lead === first.lead &&
    block.numbers.length <=
      Math.max(
        first.numbers.length,
        namesSomething(before.header) ? (before.header?.names.length ?? 0) : 0,
      )
  );
}

function changesConditions(before: readonly string[], title: readonly string[]): boolean {
  const [old, now] = [conditionsAbove(before), conditionsAbove(title)];
  return (['frequencyHz', 'temperatureC'] as const).some(
    (key) => now[key] !== undefined && now[key] !== old[key],
  );
}

function tableOf(grid: Grid, part: Part, reading: Reading, sheet?: string): Table {
  const { header, blocks } = part;
  const [{ first }] = blocks;
  const { last } = blocks[blocks.length - 1];
  const rowCount = blocks.reduce((sum, block) => sum + block.rowCount, 0);
  const rows = rowCount === last + 1 - first ? undefined : rowsOf(grid, blocks, rowCount);
  const rowAt = (index: number): number => rows?.[index] ?? first + index;
  const emptyRows = blocks.reduce((sum, block) => sum + block.last + 1 - block.first, -rowCount);
  if (emptyRows > 0) {
    reading.notes.push(
      `${grid.name}: skipped ${counted(emptyRows, `empty ${grid.rowWord}`)} among the data.`,
    );
  }

  const table: Table = {
    sheet,
    title: part.title,
    columns: [],
    labels: [],
    rowCount,
    rowWord: grid.rowWord,
    rowNumber: (index) => rowAt(index) + 1,
  };
  const width = blocks.reduce((widest, block) => Math.max(widest, block.numbers.length), 0);
  const lead = Math.min(
    blocks[0].lead,
    Math.max(0, header?.names.findIndex((name) => name !== '') ?? Infinity),
  );
  for (let at = 0; at < width; at++) {
    const total = (of: 'numbers' | 'texts'): number =>
      blocks.reduce((sum, block) => sum + (block[of].at(at) ?? 0), 0);
    const name = header?.names.at(at) ?? '';
    const textAt = (index: number): string | undefined => grid.textAt(rowAt(index), at);
    if (total('numbers') === 0 || total('numbers') < total('texts')) {
      if (total('texts') > 0) table.labels.push({ name, textAt });
      continue;
    }
    const values =
      rows === undefined
        ? grid.numbersIn(at, first, last + 1)
        : new Float64Array(rowCount).map((_, index) => grid.numberAt(rows[index], at));
    const [unit, group] = [header?.units.at(at), header?.groups.at(at)];
    const column = {
      name,
      position: at - lead + 1,
      unit: unit || undefined,
      group: group || undefined,
      values,
      textAt,
    };
    applyCellUnits(column, (index) => `${grid.name}, ${grid.rowWord} ${rowAt(index) + 1}`);
    table.columns.push(column);
  }
  return table;
}

function rowsOf(grid: Grid, blocks: readonly Block[], rowCount: number): Uint32Array {
  const rows = new Uint32Array(rowCount);
  let index = 0;
  for (const { first, last } of blocks) {
    for (let row = first; row <= last; row++) if (grid.widthAt(row) > 0) rows[index++] = row;
  }
  return rows;
}

/** Brings cells such as "500 Hz" and "1 kHz" to the unit of the heading, or of the first cell. */
function applyCellUnits(column: Column, placeAt: (row: number) => string): void {
  const { values } = column;
  let common = headingOf(column.name, column.unit).unit;
  for (let row = 0; row < values.length; row++) {
    const text = column.textAt?.(row);
    const unit = text === undefined || Number.isNaN(values[row]) ? undefined : unitOf(text);
    if (unit === undefined || unit === common) continue;
    if (common === undefined) {
      common = unit;
      column.unit = unit.symbol;
    } else if (unit.dimension === common.dimension) {
      values[row] = (inSi(values[row], unit) - common.offset) / common.factor;
    } else if (headingOf(column.name).quantity !== 'other') {
      throw new InputError(
        `${placeAt(row)}: a value in ${unit.symbol} stands in a column of ${common.symbol}. Give the column one kind of unit.`,
      );
    }
  }
}
