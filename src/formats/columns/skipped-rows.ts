import { type Column, nameOf, numbered, quoted } from '../table.js';
import type { Columns } from './columns.js';

const MAX_REASONS = 20;

/** Gathers the rows that were left out, to name them once for each reason. */
export class SkippedRows {
  private readonly reasons = new Map<string, { rows: Set<number>; isExpected: boolean }>();

  constructor(private readonly columns: Columns) {}

  /** An expected gap, as in the corner of a wide table, gets a note and not a warning. */
  add(row: number, reason: string, isExpected = false): void {
    const isFull = this.reasons.size >= MAX_REASONS && !this.reasons.has(reason);
    const key = isFull ? 'no number where one is needed' : reason;
    const entry = this.reasons.get(key) ?? {
      rows: new Set<number>(),
      isExpected: isExpected && !isFull,
    };
    this.reasons.set(key, entry);
    entry.rows.add(this.columns.table.rowNumber(row));
  }

  /** A row whose cell in `column` holds no finite number. */
  addCell(row: number, column: Column | undefined, mayBeEmpty = false): void {
    const value = column?.values[row] ?? NaN;
    const text = Number.isNaN(value) ? column?.textAt?.(row) : String(value);
    const name = column === undefined ? 'a column' : nameOf(column);
    if (text !== undefined) this.add(row, `${quoted(text)} in ${name} is not a number`);
    else this.add(row, mayBeEmpty ? 'no value' : `no value in ${name}`, mayBeEmpty);
  }

  report(): void {
    const { place, table, reading } = this.columns;
    for (const [reason, { rows, isExpected }] of this.reasons) {
      const what = `${reason === 'no value' ? 'cells in ' : ''}${numbered(
        table.rowWord,
        [...rows].sort((a, b) => a - b),
      )}`;
      (isExpected ? reading.notes : reading.warnings).push(
        `${place}: skipped ${what} (${reason}).`,
      );
    }
  }
}
