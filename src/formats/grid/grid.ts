import { InputError } from '../../errors.js';
import { checkCount, LIMITS } from '../limits.js';
import { quoted } from '../table.js';
import { type DecimalMark, isMissing, numeralOf } from './numbers.js';

// Past this, as in a column of time stamps, further texts are only known to be text.
const MAX_DISTINCT_TEXTS = 200_000;
const MAX_TEXT_LENGTH = 2000;
// Saves parsing a remark or a time stamp in each row of a long file.
const STARTS_WITH_WORD = /^(?!inf)[a-z]|^\d+[-:/]\d/i;
const SMALL_ROWS = 65_536;

interface Store {
  numbers: Float64Array;
  /** Rows from here on hold no number. */
  end: number;
  textCodes: Uint32Array;
}

/**
 * The cells of a sheet or a text file, stored by column so that a table is a view of it.
 * A cell holds a number, a text, or a number with its unit as the text. Fill it row by row.
 */
export class Grid {
  rowCount = 0;
  /** A guess that saves growing the columns of a long file step by step. */
  expectedRows = 0;
  private widths = new Uint16Array(0);
  private valueCount = 0;
  private readonly stores: Store[] = [];
  private readonly texts = ['', '...'];
  private readonly textCodes = new Map<string, number>();

  constructor(
    readonly name: string,
    readonly rowWord: 'line' | 'row' | 'column',
  ) {}

  get columnCount(): number {
    return this.stores.length;
  }

  /** Stores a cell as a person or a program spelled it. */
  setCell(row: number, column: number, cell: string, mark: DecimalMark | undefined): void {
    const text = cell.trim();
    if (isMissing(text)) return;
    const numeral = STARTS_WITH_WORD.test(text) ? undefined : numeralOf(text);
    if (numeral === undefined) {
      this.setText(row, column, text);
      return;
    }
    if (mark === undefined && numeral.point !== numeral.comma) {
      throw new InputError(
        `${this.name}, ${this.rowWord} ${row + 1}: ${quoted(text)} could be ${numeral.point} or ${numeral.comma}. Pass --decimal point or --decimal comma.`,
      );
    }
    this.setNumber(row, column, numeral[mark ?? 'point']);
    if (numeral.unit !== undefined) this.setText(row, column, numeral.unit);
  }

  setNumber(row: number, column: number, value: number): void {
    const store = this.storeFor(row, column);
    if (row >= store.numbers.length) {
      store.numbers = this.grown(store.numbers, row, Float64Array);
    }
    if (row > store.end) store.numbers.fill(NaN, store.end, row);
    store.numbers[row] = value;
    store.end = row + 1;
  }

  setText(row: number, column: number, text: string): void {
    const store = this.storeFor(row, column);
    if (row >= store.textCodes.length) {
      store.textCodes = this.grown(store.textCodes, row, Uint32Array);
    }
    let code = this.textCodes.get(text);
    if (code === undefined && this.texts.length < MAX_DISTINCT_TEXTS) {
      // Joining copies the characters: a slice would keep its whole piece of the file alive.
      const kept = text.slice(0, MAX_TEXT_LENGTH).split('').join('');
      code = this.texts.push(kept) - 1;
      this.textCodes.set(kept, code);
    }
    store.textCodes[row] = code ?? 1;
  }

  /** The number of columns up to the row's last filled cell. */
  widthAt(row: number): number {
    return row < this.rowCount ? this.widths[row] : 0;
  }

  numberAt(row: number, column: number): number {
    if (column >= this.stores.length) return NaN;
    const store = this.stores[column];
    return row < store.end ? store.numbers[row] : NaN;
  }

  textAt(row: number, column: number): string | undefined {
    if (column >= this.stores.length) return undefined;
    const { textCodes } = this.stores[column];
    return row >= 0 && row < textCodes.length && textCodes[row] > 0
      ? this.texts[textCodes[row]]
      : undefined;
  }

  /** Every cell of a row as text, empty ones included. */
  cellsAt(row: number): string[] {
    return Array.from({ length: this.widthAt(row) }, (_, column) => {
      const [value, text] = [this.numberAt(row, column), this.textAt(row, column)];
      return Number.isNaN(value) ? (text ?? '') : `${value} ${text ?? ''}`.trim();
    });
  }

  lineAt(row: number): string {
    return this.cellsAt(row)
      .filter((cell) => cell !== '')
      .join(' ');
  }

  /** A column from one row up to another, without a copy where it is filled that far. */
  numbersIn(column: number, from: number, to: number): Float64Array {
    const { numbers, end } = this.stores[column];
    if (to <= end) return numbers.subarray(from, to);
    const padded = new Float64Array(to - from).fill(NaN);
    padded.set(numbers.subarray(from, Math.max(from, end)));
    return padded;
  }

  private storeFor(row: number, column: number): Store {
    if (row >= this.widths.length) {
      checkCount(this.name, row + 1, LIMITS.rows, 'rows');
      this.widths = this.grown(this.widths, row, Uint16Array);
    }
    while (column >= this.stores.length) {
      checkCount(this.name, column + 1, LIMITS.columns, 'columns');
      this.stores.push({ numbers: new Float64Array(0), end: 0, textCodes: new Uint32Array(0) });
    }
    if (column >= this.widths[row]) this.widths[row] = column + 1;
    this.rowCount = row + 1;
    return this.stores[column];
  }

  private grown<Values extends Float64Array | Uint32Array | Uint16Array>(
    values: Values,
    row: number,
    Type: new (length: number) => Values,
  ): Values {
    const wanted = Math.max(2 * row + 8, row < SMALL_ROWS ? 0 : this.expectedRows);
    const length = Math.min(wanted, LIMITS.rows);
    this.valueCount += ((length - values.length) * values.BYTES_PER_ELEMENT) / 8;
    // Up to half of the room is spare.
    checkCount(this.name, this.valueCount / 2, LIMITS.values, 'values');
    const larger = new Type(length);
    larger.set(values);
    return larger;
  }
}
