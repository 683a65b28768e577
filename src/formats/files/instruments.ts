import type { Grid } from '../grid/grid.js';
import type { Column, Table } from '../table.js';

const HEAD_ROWS = 40;
const TEKTRONIX_KEYS = /^(record length|sample interval|trigger point)$/i;

// The rules for preambles, unit rows and settings read all of these; the match only names them.
const INSTRUMENTS: [name: string, signature: RegExp][] = [
  ['LabVIEW LVM', /^labview measurement/i],
  ['LeCroy export', /^lecroy/i],
  ['Siglent export', /^record length analog/im],
  ['Tektronix export', /^(record length|model [md][sp]o)/im],
  ['Keysight export', /^x-axis/im],
  ['Rigol export', /^x ch ?\d/im],
  ['PicoScope export', /^\S+ (channel|kanal|canal) a\b.*\n\(/im],
];

export function instrumentOf(grid: Grid): string | undefined {
  const head = Array.from({ length: HEAD_ROWS }, (_, row) => grid.lineAt(row)).join('\n');
  return INSTRUMENTS.find(([, signature]) => signature.test(head))?.[0];
}

/** Tektronix TDS and TBS: for each channel, three columns of settings stand beside time and value. */
export function sideBySideTables(grid: Grid): Table[] | undefined {
  const isSample = (row: number, start: number): boolean =>
    !Number.isNaN(grid.numberAt(row, start + 3) + grid.numberAt(row, start + 4));
  const head = Array.from({ length: HEAD_ROWS }, (_, row) => row);
  const keyed = head.flatMap((row) =>
    grid
      .cellsAt(row)
      .flatMap((cell, start) =>
        TEKTRONIX_KEYS.test(cell) &&
        isSample(row, start) &&
        Number.isNaN(grid.numberAt(row, start + 2))
          ? [start]
          : [],
      ),
  );
  const starts = [...new Set(keyed)].sort((a, b) => a - b);
  const first = head.find((row) => starts.length > 0 && isSample(row, starts[0]));
  if (first === undefined) return undefined;

  const rows = new Uint32Array(grid.rowCount);
  let rowCount = 0;
  for (let row = first; row < grid.rowCount; row++) {
    if (grid.widthAt(row) > starts[0] + 3) rows[rowCount++] = row;
  }
  const columns = starts.flatMap((start, channel): Column[] => {
    const setting = (key: RegExp): string | undefined => {
      const row = rows
        .subarray(0, Math.min(rowCount, HEAD_ROWS))
        .find((at) => key.test(grid.textAt(at, start) ?? ''));
      return row === undefined ? undefined : grid.textAt(row, start + 1);
    };
    const column = (offset: number, name: string, unit?: string): Column => ({
      name,
      unit,
      position: 2 * channel + offset - 2,
      values:
        rowCount === grid.rowCount - first
          ? grid.numbersIn(start + offset, first, grid.rowCount)
          : new Float64Array(rowCount).map((_, index) =>
              grid.numberAt(rows[index], start + offset),
            ),
    });
    return [
      column(3, 'Time', 's'),
      column(4, setting(/^source$/i) ?? `CH${channel + 1}`, setting(/^vertical units$/i) ?? 'V'),
    ];
  });
  return [
    {
      title: [],
      columns,
      labels: [],
      rowCount,
      rowWord: 'line',
      rowNumber: (row) => rows[row] + 1,
    },
  ];
}
