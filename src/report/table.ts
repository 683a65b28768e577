import { type Markup, markup } from './markup.js';
import { roundedTogether, significant } from './numbers.js';

export interface Column<Row> {
  heading: string;
  unit?: string;
  /** Words are set left, and numbers on their decimal point. */
  isWords?: boolean;
  text: (row: Row) => string | undefined;
}

export interface Table {
  type: 'table';
  caption: string;
  columns: (Omit<Column<never>, 'text'> & { cells: (string | undefined)[] })[];
  /** The rows that begin a group, and get a rule above them. */
  groupStarts: number[];
  note?: string;
}

interface TableOptions<Row> {
  groupOf?: (row: Row) => unknown;
  note?: string;
}

/** About twenty printed pages. */
const MAX_ROWS = 1000;
/** A table up to this length is not split over two pages. */
const SHORT_ROWS = 18;

/** A column with no value in any row is left out, and so is a table with no row. */
export function table<Row>(
  caption: string,
  columns: readonly Column<Row>[],
  all: readonly Row[],
  { groupOf, note }: TableOptions<Row> = {},
): Table | undefined {
  if (all.length === 0) return undefined;
  const rows = all.slice(0, MAX_ROWS);
  const cut = `These are the first ${MAX_ROWS} of ${all.length} rows. The export as a workbook holds them all.`;
  return {
    type: 'table',
    caption,
    columns: columns
      .map(({ text, ...column }) => ({ ...column, cells: rows.map(text) }))
      .filter(({ cells }) => cells.some((cell) => cell !== undefined)),
    groupStarts: rows.flatMap((row, i) =>
      i > 0 && groupOf?.(row) !== groupOf?.(rows[i - 1]) ? i : [],
    ),
    note: all.length > MAX_ROWS ? `${cut} ${note ?? ''}` : note,
  };
}

export function numbers<Row>(
  heading: string,
  unit: string | undefined,
  valueOf: (row: Row) => number | undefined,
  format: (value: number) => string = significant,
): Column<Row> {
  return {
    heading,
    unit,
    text: (row) => {
      const value = valueOf(row);
      return value !== undefined && Number.isFinite(value) ? format(value) : undefined;
    },
  };
}

export function words<Row>(heading: string, text: Column<Row>['text']): Column<Row> {
  return { heading, isWords: true, text };
}

/** A value, and beside it its expanded uncertainty where it has one. */
export function uncertain<Row>(
  heading: string,
  unit: string | undefined,
  valueOf: (row: Row) => number | undefined,
  uncertaintyOf: (row: Row) => number | undefined,
): Column<Row>[] {
  const textOf = (row: Row): Partial<ReturnType<typeof roundedTogether>> => {
    const value = valueOf(row);
    return value !== undefined && Number.isFinite(value)
      ? roundedTogether(value, uncertaintyOf(row))
      : {};
  };
  return [
    { heading, unit, text: (row) => textOf(row).value },
    { heading: '± U', unit, text: (row) => textOf(row).uncertainty },
  ];
}

export function tableMarkup(
  { caption, columns, groupStarts, note }: Table,
  number: number,
): Markup {
  const rowCount = columns.at(0)?.cells.length ?? 0;
  const tails = columns.map(({ cells }) =>
    cells.reduce((longest, cell = '') => Math.max(longest, tailOf(cell).length), 0),
  );
  const heads = columns.map(
    ({ heading, unit, isWords }) =>
      markup`<th${isWords && markup` class="words"`}>${heading}${unit && markup`<small>${unit}</small>`}</th>`,
  );
  const cellAt = (row: number, column: number): Markup => {
    const { cells, isWords } = columns[column];
    const text = cells[row];
    if (isWords) return markup`<td class="words">${text}</td>`;
    // Unseen digits after the number bring its decimal point into line.
    const pad = '.'.padEnd(tails[column], '0').slice(tailOf(text ?? '').length, tails[column]);
    return markup`<td${pad && markup` data-pad="${pad}"`}>${text ?? '–'}</td>`;
  };
  const rows = Array.from(
    { length: rowCount },
    (_, row) =>
      markup`<tr${groupStarts.includes(row) && markup` class="group"`}>${columns.map((_, column) => cellAt(row, column))}</tr>\n`,
  );
  const classes = [
    'table',
    ...(rowCount <= SHORT_ROWS ? ['short'] : []),
    ...(columns.length > 12 ? ['dense'] : []),
  ];
  return markup`<div class="${classes.join(' ')}"><p class="caption"><b>Table ${number}.</b> ${caption}</p>
<table><thead><tr>${heads}</tr></thead><tbody>\n${rows}</tbody></table>${note && markup`<p class="note">${note}</p>`}</div>\n`;
}

function tailOf(number: string): string {
  return /\.\d+$/.exec(number)?.[0] ?? '';
}
