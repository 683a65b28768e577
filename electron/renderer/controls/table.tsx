import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { writeCsv } from '../../../src/formats/csv-writer.js';
import { download, fileNameOf } from '../state/transfer.js';
import { NO_VALUE, numberText, settingText } from './numbers.js';

export interface Column<Row> {
  heading: string;
  unit?: string;
  value: (row: Row) => number | string | undefined;
  /** Significant digits of a measured value. Without them it is shown as a setting. */
  digits?: number;
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: readonly Row[];
  toneOf?: (row: Row) => 'good' | 'warn' | 'bad' | undefined;
  chosen?: Row;
  onChoose?: (row: Row) => void;
}

const ROWS_AT_ONCE = 300;

/** A column with no value in any row is left out. */
export function Table<Row>(props: TableProps<Row>): VNode {
  const { label, rows, toneOf, chosen, onChoose } = props;
  const [limit, setLimit] = useState(ROWS_AT_ONCE);
  const columns = filled(props.columns, rows);
  const kinds = columns.map(({ value }) =>
    rows.some((row) => typeof value(row) === 'number') ? 'number' : 'text',
  );
  return (
    <>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ heading, unit }, i) => (
              <th key={i} class={kinds[i]} scope="col">
                {heading} {unit && <small>{unit}</small>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, limit).map((row, r) => (
            <tr
              key={r}
              data-tone={toneOf?.(row)}
              aria-current={row === chosen}
              tabIndex={onChoose && (row === (chosen ?? rows[0]) ? 0 : -1)}
              onFocus={() => onChoose?.(row)}
              onKeyDown={moveBetweenRows}
            >
              {columns.map((column, i) => (
                <td key={i} class={kinds[i]}>
                  {cellText(column, row, kinds[i])}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > limit && (
        <button class="more-rows" onClick={() => setLimit(4 * limit)}>
          Show more of the {rows.length} rows
        </button>
      )}
    </>
  );
}

export function CsvButton<Row>({ label, columns, rows }: TableProps<Row>): VNode {
  const save = (): void => {
    const shown = filled(columns, rows);
    const header = shown.map(({ heading, unit }) => (unit ? `${heading} (${unit})` : heading));
    const cells = rows.map((row) => shown.map(({ value }) => value(row)));
    download(fileNameOf(label, 'csv'), writeCsv(header, cells));
  };
  return (
    <button class="tool" aria-label={`Save ${label} as CSV`} onClick={save}>
      CSV
    </button>
  );
}

function filled<Row>(columns: Column<Row>[], rows: readonly Row[]): Column<Row>[] {
  return columns.filter(({ value }) => rows.some((row) => value(row) !== undefined));
}

function cellText<Row>({ value, digits }: Column<Row>, row: Row, kind: string): string {
  const cell = value(row);
  if (typeof cell === 'string') return cell;
  if (cell === undefined) return kind === 'number' ? NO_VALUE : '';
  return digits === undefined ? settingText(cell) : numberText(cell, digits);
}

function moveBetweenRows(event: KeyboardEvent): void {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
  event.preventDefault();
  const row = event.currentTarget as HTMLElement;
  const next = event.key === 'ArrowDown' ? row.nextElementSibling : row.previousElementSibling;
  (next as HTMLElement | null)?.focus();
}
