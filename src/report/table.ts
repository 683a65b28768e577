import { type Markup, markup } from './markup.js';
import { asKnown, keptTogether, roundedTogether } from './numbers.js';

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
  columns: (Omit<Column<never>, 'text'> & {
    cells: (string | undefined)[];
    isAfterGap?: boolean;
  })[];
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
const SHORT_ROWS = 12;

/** A column with no value in any row is left out, and so is a table with no row. */
export function table<Row>(
  caption: string,
  all: readonly Row[],
  columns: readonly Column<NoInfer<Row>>[],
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
  format: (value: number) => string = asKnown,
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
  const longest = (cells: Table['columns'][number]['cells'], side: 0 | 1): number =>
    cells.reduce((most, cell = '') => Math.max(most, sidesOf(cell)[side].length), 0);
  const widths = columns.map(({ cells }) => [longest(cells, 0), longest(cells, 1)]);
  const hasUnits = columns.some(({ unit }) => unit);
  const heads = columns.map(
    ({ heading, unit, isWords }) =>
      markup`<th${isWords && markup` class="words"`}>${heading}${hasUnits && markup`<small>${unit}</small>`}</th>`,
  );
  const cellAt = (row: number, column: number): Markup => {
    const { cells, isWords } = columns[column];
    const text = cells[row];
    if (isWords) return markup`<td class="words">${text}</td>`;
    if (!text) return markup`<td>${text ?? '–'}</td>`;
    // Unseen digits on both sides bring the decimal points into line.
    const [[whole, fraction], [wholeWidth, fractionWidth]] = [sidesOf(text), widths[column]];
    const before = '0'.repeat(wholeWidth - whole.length);
    const after = '.'.padEnd(fractionWidth, '0').slice(fraction.length, fractionWidth);
    return markup`<td${before && markup` data-before="${before}"`}${after && markup` data-after="${after}"`}>${text}</td>`;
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
  return markup`<div class="${classes.join(' ')}"><p class="caption"><b>Table ${number}.</b> ${keptTogether(caption)}</p>
<table>${columns.some(({ isAfterGap }) => isAfterGap) && columns.map(({ isAfterGap }) => markup`<col${isAfterGap && markup` class="cut"`}>`)}<thead><tr>${heads}</tr></thead><tbody>\n${rows}</tbody></table>${note && markup`<p class="note">${note}</p>`}</div>\n`;
}

/** Before the decimal point, and from it on. */
function sidesOf(number: string): [string, string] {
  const point = number.includes('.') ? number.indexOf('.') : number.length;
  return [number.slice(0, point), number.slice(point)];
}

/** A long and narrow table, cut into lengths that stand side by side. */
export function abreast(whole: Table | undefined, count: number): Table | undefined {
  const rowCount = whole?.columns.at(0)?.cells.length ?? 0;
  if (whole === undefined || rowCount <= 2 * SHORT_ROWS) return whole;
  const length = Math.ceil(rowCount / count);
  const part = (start: number): Table['columns'] =>
    whole.columns.map((column, i) => ({
      ...column,
      isAfterGap: i === 0 && start > 0,
      cells: Array.from({ length }, (_, row) =>
        start + row < rowCount ? column.cells[start + row] : '',
      ),
    }));
  return {
    ...whole,
    groupStarts: [],
    columns: Array.from({ length: count }, (_, i) => part(i * length)).flat(),
  };
}
