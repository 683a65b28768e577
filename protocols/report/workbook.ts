import writeXlsxFile, { type CellObject } from 'write-excel-file/node';
import { printable } from '../../src/report/markup.js';
import type { Cell } from './sheets.js';

interface Sheet {
  name: string;
  header: readonly string[];
  rows: readonly (readonly Cell[])[];
}

/** Excel's own limits. */
const MAX_CELL_LENGTH = 32_767;
const WIDTH = { least: 12, most: 70 };

export async function workbookOf(sheets: readonly Sheet[]): Promise<Uint8Array> {
  return writeXlsxFile(
    sheets.map(({ name, header, rows }) => ({
      sheet: name,
      stickyRowsCount: 1,
      columns: header.map((heading, column) => ({
        width: rows.reduce(
          (widest, { [column]: cell }) =>
            typeof cell === 'string'
              ? Math.min(WIDTH.most, Math.max(widest, cell.length + 2))
              : widest,
          Math.max(WIDTH.least, heading.length + 3),
        ),
      })),
      data: [
        header.map((heading) => ({ ...cellOf(heading), fontWeight: 'bold' as const })),
        ...rows.map((row) => row.map(cellOf)),
      ],
    })),
  ).toBuffer();
}

/** Text is typed and formatted as text, so that it is no formula when opened, nor after an edit. */
function cellOf(cell: Cell): CellObject | undefined {
  if (typeof cell === 'string')
    return cell === ''
      ? undefined
      : { type: String, format: '@', value: printable(cell.slice(0, MAX_CELL_LENGTH)) };
  if (typeof cell === 'boolean') return { type: Boolean, value: cell };
  return cell !== undefined && Number.isFinite(cell) ? { type: Number, value: cell } : undefined;
}
