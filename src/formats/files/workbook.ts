import { InputError } from '../../errors.js';
import { damaged } from '../bytes.js';
import { Grid } from '../grid/grid.js';
import { decimalMarksOf } from '../grid/numbers.js';
import { tablesOfGrid } from '../grid/tables.js';
import { checkCount, checkSize, LIMITS } from '../limits.js';
import type { Reading } from '../options.js';
import { quoted, type TableFile } from '../table.js';
import { testerSettings, TESTER_LAYOUT } from './tester-settings.js';
import type { ZipEntry } from './zip.js';

interface Sheet {
  sheet: string;
  /** A chart sheet has none. */
  data?: unknown[][];
}

const SAMPLED_ROWS = 2000;

export async function readWorkbook(
  bytes: Uint8Array,
  entries: readonly ZipEntry[],
  reading: Reading,
): Promise<TableFile> {
  const sheets = await readSheets(bytes, entries, reading.file);
  const grids = sheets.map((sheet) => gridOf(sheet, reading));
  const settings = grids.map(testerSettings);
  const title = settings.find((lines) => lines !== undefined);
  const tables = grids.flatMap((grid, index) =>
    settings[index] === undefined ? tablesOfGrid(grid, reading, sheets[index].sheet) : [],
  );
  if (title === undefined) return { layout: 'workbook', tables };
  for (const table of tables) table.title.push(...title);
  return { layout: TESTER_LAYOUT, tables };
}

async function readSheets(
  bytes: Uint8Array,
  entries: readonly ZipEntry[],
  name: string,
): Promise<Sheet[]> {
  if (!entries.some(({ path }) => path === 'xl/workbook.xml')) {
    throw new InputError(
      `${name} is an archive, but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.`,
    );
  }
  const parts = entries.filter(({ path }) => /\.(xml|rels)$/.test(path));
  const unpackedBytes = parts.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
  checkSize(name, unpackedBytes, LIMITS.unpackedWorkbookBytes, 'unpacks to');
  // The library unpacks without limits or checksums and pads each sheet to a full rectangle.
  const cells = parts.reduce((sum, part) => sum + cellsSpannedBy(part.read()), 0);
  checkCount(name, cells, LIMITS.workbookCells, 'cells');
  const { default: readXlsxFile } = await import('read-excel-file/universal');
  try {
    return await readXlsxFile(Uint8Array.from(bytes).buffer);
  } catch {
    throw damaged(name, 'its sheets cannot be read');
  }
}

function cellsSpannedBy(part: Uint8Array): number {
  let [rows, columns] = [0, 1];
  const xml = new TextDecoder().decode(part);
  for (const [, letters, digits, end] of xml.matchAll(
    /\sr\s*=\s*["']([A-Za-z]*)(\d+)["'][^<>]{0,200}?(\/?)>/g,
  )) {
    rows = Math.max(rows, Number(digits));
    if (end === '/') continue;
    let column = 0;
    for (const letter of letters) column = 26 * column + (letter.charCodeAt(0) & 31);
    columns = Math.max(columns, column);
  }
  return rows * columns;
}

function gridOf({ sheet, data = [] }: Sheet, { file, options }: Reading): Grid {
  const grid = new Grid(`${file}, sheet ${quoted(sheet)}`, 'row');
  // A number stored as a number says nothing of how the texts beside it are spelled.
  const spelled = data
    .slice(0, SAMPLED_ROWS)
    .map((row) =>
      row.map((cell) =>
        typeof cell === 'string' ? cell : Number.isInteger(cell) ? String(cell) : '',
      ),
    );
  const markAt = decimalMarksOf(spelled, options.decimal, undefined);
  data.forEach((cells, row) =>
    cells.forEach((cell, column) => {
      if (typeof cell === 'number' && !Number.isNaN(cell)) grid.setNumber(row, column, cell);
      else if (typeof cell === 'string') grid.setCell(row, column, cell, markAt(column));
      else if (typeof cell === 'boolean') grid.setText(row, column, String(cell));
      else if (cell instanceof Date) grid.setText(row, column, 'a date');
    }),
  );
  return grid;
}
