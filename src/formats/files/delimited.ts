import { InputError } from '../../errors.js';
import { Grid } from '../grid/grid.js';
import { plainNumber } from '../grid/numbers.js';
import { tablesOfGrid } from '../grid/tables.js';
import { checkCount, LIMITS } from '../limits.js';
import type { Reading } from '../options.js';
import { numbered, type Table, type TableFile } from '../table.js';
import { type Dialect, dialectOf } from './dialect.js';
import { instrumentOf, sideBySideTables } from './instruments.js';
import { type CellSink, scanLines } from './lines.js';

const SEPARATOR_NAMES = {
  ',': 'commas',
  ';': 'semicolons',
  '\t': 'tabs',
  '|': 'bars',
  spaces: 'spaces',
};
const HEAD_CHARACTERS = 500_000;

class GridFiller implements CellSink {
  row = 0;
  private readonly markCodes: number[] = [];

  constructor(
    private readonly grid: Grid,
    readonly dialect: Dialect,
  ) {}

  cell(column: number, text: string, start: number, end: number): void {
    if (start === end) return;
    const { grid, dialect, markCodes } = this;
    while (column >= markCodes.length) {
      const mark = dialect.markAt(markCodes.length);
      markCodes.push(mark === undefined ? -1 : mark === 'point' ? 46 : 44);
    }
    const value = plainNumber(text, start, end, markCodes[column]);
    if (!Number.isNaN(value)) grid.setNumber(this.row, column, value);
    else grid.setCell(this.row, column, text.slice(start, end), dialect.markAt(column));
  }

  endLine(): void {
    this.row++;
  }
}

/** Text with any separator, under any preamble. It is never held whole, only its numbers are. */
export async function readDelimited(
  pieces: AsyncIterable<string>,
  sizeBytes: number,
  reading: Reading,
): Promise<TableFile> {
  const { file } = reading;
  const grid = new Grid(file, 'line');
  let filler: GridFiller | undefined;
  const scan = (lines: string): GridFiller => {
    const isFirst = filler === undefined;
    filler ??= new GridFiller(grid, dialectOf(lines, reading.options.decimal));
    if (isFirst && !filler.dialect.hasNumbers && lines.length >= HEAD_CHARACTERS) {
      throw new InputError(
        `${file} has no rows of numbers near its start. Check that it is the right file.`,
      );
    }
    scanLines(lines, filler.dialect.separator, filler, filler.dialect.width);
    if (isFirst) grid.expectedRows = Math.ceil((1.2 * sizeBytes * filler.row) / (lines.length + 1));
    return filler;
  };
  let rest = '';
  for await (const piece of pieces) {
    const cut = piece.lastIndexOf('\n') + 1;
    if (cut === 0 || (filler === undefined && rest.length + cut < HEAD_CHARACTERS)) {
      rest += piece;
      checkCount(file, rest.length, LIMITS.lineCharacters, 'characters in a line');
    } else {
      // Joining gives a flat string, which is scanned much faster than a concatenated one.
      scan([rest, piece.slice(0, cut)].join(''));
      rest = piece.slice(cut);
    }
  }
  const { dialect } = scan(rest);
  const tables = sideBySideTables(grid) ?? tablesOfGrid(grid, reading);
  for (const table of tables) checkAlignment(table, grid, dialect, reading);
  const hasCommas = tables.some(({ columns }) =>
    columns.some(({ position }) => dialect.markAt(position - 1) === 'comma'),
  );
  const spelling = `${SEPARATOR_NAMES[dialect.separator]}${hasCommas ? ' and decimal commas' : ''}`;
  return { layout: `${instrumentOf(grid) ?? 'text'} with ${spelling}`, tables };
}

/** A cell too many or too few moves the rest of its row under the wrong headings. */
function checkAlignment(table: Table, grid: Grid, dialect: Dialect, reading: Reading): void {
  const { separator } = dialect;
  const last = table.columns.at(-1);
  if (last === undefined || (separator !== ',' && separator !== 'spaces')) return;
  if (last.name === '' && table.columns.filter(({ name }) => name !== '').length >= 2) {
    const line = table.rowNumber(last.values.findIndex((value) => !Number.isNaN(value)));
    throw new InputError(
      `${reading.file}, line ${line} has more cells than the header has names, as when a number holds a ${separator === ',' ? 'comma' : 'space'}. Name every column, or save the file with semicolons or tabs.`,
    );
  }
  const short = dialect.shortLines.filter(
    (line) =>
      line >= table.rowNumber(0) &&
      line <= table.rowNumber(table.rowCount - 1) &&
      grid.widthAt(line - 1) < last.position,
  );
  if (short.length > 0) {
    reading.warnings.push(
      `${reading.file}: ${numbered('line', short)} had too few cells, and the missing ones were taken to be the last. Put a dash in any other empty cell.`,
    );
  }
}
