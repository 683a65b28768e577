import { InputError } from '../../src/errors.js';
import { type Dialect, dialectOf } from '../../src/formats/files/dialect.js';
import { type CellSink, scanLines, splitLines } from '../../src/formats/files/lines.js';
import { numeralOf, plainNumber } from '../../src/formats/grid/numbers.js';
import { checkCount, LIMITS } from '../../src/formats/limits.js';
import { quoted } from '../../src/formats/table.js';
import { type PieceDecoder, pieceDecoderFor } from '../../src/formats/text.js';
import type { FieldReading, OpenFile } from './batch.js';

/** The columns that a reader wants as numbers and as words, counted from 0. */
export interface Wanted {
  numbers: readonly number[];
  words: readonly number[];
}

/** Some rows of a table. The next block overwrites them. */
export interface RowBlock<Layout> {
  layout: Layout;
  count: number;
  /** Row by row, in the order of `layout.numbers`. */
  numbers: number[];
  /** For each of `layout.words`, row by row. */
  words: string[][];
  lines: number[];
  bytesRead: number;
}

interface HeaderRule<Layout> {
  /** What the header must name, for the message where none does. */
  needs: string;
  matches: (names: readonly string[]) => boolean;
  layoutOf: (names: readonly string[]) => Layout;
}

const PIECE_BYTES = 2 ** 16;
const HEAD_CHARACTERS = 200_000;
const HEAD_LINES = 4;
const UNIT_CELL = /^[[(]?(-|1|[a-zµμ]{0,2}\^?[23²³]?)[\])]?$/i;

/** Delimited text of any length, block by block. A cell that is no number is an error, never a gap. */
export async function* rowBlocks<Layout extends Wanted>(
  source: OpenFile,
  reading: FieldReading,
  rule: HeaderRule<Layout>,
): AsyncGenerator<RowBlock<Layout>> {
  let collector: RowCollector<Layout> | undefined;
  for await (const { text, bytesRead } of wholeLines(source, reading)) {
    collector ??= collectorFor(text, reading, rule);
    const block = collector.collect(text, bytesRead);
    if (block.count > 0) yield block;
  }
}

async function* wholeLines(
  { handle }: OpenFile,
  { file, options }: FieldReading,
): AsyncGenerator<{ text: string; bytesRead: number }> {
  const piece = new Uint8Array(PIECE_BYTES);
  let decode: PieceDecoder | undefined;
  let [rest, bytesRead, isHead] = ['', 0, true];
  for (;;) {
    options.signal?.throwIfAborted();
    const { bytesRead: length } = await handle.read(piece, 0, PIECE_BYTES, bytesRead);
    bytesRead += length;
    decode ??= pieceDecoderFor(piece.subarray(0, length));
    const text = decode(piece.subarray(0, length), length === 0);
    const cut = text.lastIndexOf('\n') + 1;
    if (length === 0) {
      yield { text: rest + text, bytesRead };
      return;
    }
    const isShort =
      rest.length < HEAD_CHARACTERS || rest.split('\n', HEAD_LINES).length < HEAD_LINES;
    if (cut === 0 || (isHead && isShort)) {
      rest += text;
      checkCount(file, rest.length, HEAD_LINES * LIMITS.lineCharacters, 'characters in a line');
    } else {
      yield { text: [rest, text.slice(0, cut)].join(''), bytesRead };
      [rest, isHead] = [text.slice(cut), false];
    }
  }
}

function collectorFor<Layout extends Wanted>(
  head: string,
  { file, options }: FieldReading,
  rule: HeaderRule<Layout>,
): RowCollector<Layout> {
  const found = dialectOf(head, options.decimal);
  // Where a row holds one number among words, the numbers do not show the separator.
  const separators = [found.separator, ...([';', '\t', ','] as const)];
  const candidates = separators.flatMap((separator) => {
    const rows = splitLines(head, separator, found.width).map((row) =>
      row.map((cell) => cell.replace(/^[#%]+\s*/, '')),
    );
    const firstData = rows.findIndex(
      (row, i) => i > 0 && isData(row) && headerAbove(rows, i, rule),
    );
    const names = firstData < 0 ? undefined : headerAbove(rows, firstData, rule);
    return names ? [{ separator, names, firstData }] : [];
  });
  const best = candidates.toSorted((a, b) => b.names.length - a.names.length).at(0);
  if (best === undefined) {
    throw new InputError(
      `${file} has no header that names ${rule.needs}, with rows of numbers below it. Give delimited text or .npy, as the manual describes.`,
    );
  }
  const dialect = { ...found, separator: best.separator, width: best.names.length };
  return new RowCollector(file, dialect, best.names, rule.layoutOf(best.names), best.firstData);
}

function isData(row: readonly string[]): boolean {
  return row.some((cell) => numeralOf(cell)) && !isUnits(row);
}

function isUnits(row: readonly string[]): boolean {
  return row.every((cell) => UNIT_CELL.test(cell)) && row.some((cell) => /[a-z-]/i.test(cell));
}

/** The names above a row, each with its unit where a row of units stands between. */
function headerAbove<Layout>(
  rows: readonly string[][],
  data: number,
  { matches }: HeaderRule<Layout>,
): string[] | undefined {
  const above = rows.slice(Math.max(0, data - 4), data).filter((row) => row.join('') !== '');
  const [nearest = [], next = []] = above.reverse();
  if (isUnits(nearest) && matches(next)) {
    const units = nearest.map((cell) => cell.replace(/[[\]()]/g, ''));
    return next.map((name, i) =>
      /[a-z]/i.test(units.at(i) ?? '') ? `${name} [${units[i]}]` : name,
    );
  }
  return matches(nearest) ? nearest : undefined;
}

/** NumPy and spreadsheets write the element 12 as 1.2e+01 or 12.0. */
function plainWord(cell: string): string {
  const value = /^\d+[.,](0+|\d+e\+?\d+)$/i.test(cell) ? Number(cell.replace(',', '.')) : NaN;
  return Number.isSafeInteger(value)
    ? String(value)
    : cell
        .normalize()
        .replace(/\p{Cc}/gu, ' ')
        .trim();
}

class RowCollector<Layout extends Wanted> implements CellSink {
  private readonly block: RowBlock<Layout>;
  /** For each column, its place among the numbers or the words, or −1. */
  private readonly numberSlots: number[];
  private readonly wordSlots: number[];
  private readonly markCodes: number[];
  private readonly lastWords: { cell: string; word: string }[];
  private line = 0;
  private width = 0;
  private filled = 0;
  private isRemark = false;
  private fault: string | undefined;

  constructor(
    private readonly file: string,
    private readonly dialect: Dialect,
    private readonly names: readonly string[],
    layout: Layout,
    private readonly firstData: number,
  ) {
    const slotsOf = (wanted: readonly number[]): number[] => {
      const slots = names.map(() => -1);
      wanted.forEach((column, slot) => (slots[column] = slot));
      return slots;
    };
    [this.numberSlots, this.wordSlots] = [slotsOf(layout.numbers), slotsOf(layout.words)];
    this.markCodes = names.map((_, column) => (dialect.markAt(column) === 'comma' ? 44 : 46));
    this.lastWords = layout.words.map(() => ({ cell: '', word: '' }));
    const words = layout.words.map(() => []);
    this.block = { layout, count: 0, numbers: [], words, lines: [], bytesRead: 0 };
  }

  collect(text: string, bytesRead: number): RowBlock<Layout> {
    Object.assign(this.block, { count: 0, bytesRead });
    scanLines(text, this.dialect.separator, this, this.dialect.width);
    return this.block;
  }

  cell(column: number, text: string, start: number, end: number): void {
    if (start === end) return;
    if (column === 0) this.isRemark = text[start] === '#' || text[start] === '%';
    this.width = column + 1;
    if (this.isRemark || this.line < this.firstData || column >= this.names.length) return;
    const { block, lastWords } = this;
    const [slot, wordSlot] = [this.numberSlots[column], this.wordSlots[column]];
    if (slot >= 0) {
      let value = plainNumber(text, start, end, this.markCodes[column]);
      if (!Number.isFinite(value)) value = this.typedNumber(column, text.slice(start, end));
      block.numbers[block.count * block.layout.numbers.length + slot] = value;
      this.filled++;
    } else if (wordSlot >= 0) {
      const last = lastWords[wordSlot];
      if (last.cell.length !== end - start || !text.startsWith(last.cell, start)) {
        last.cell = text.slice(start, end);
        last.word = plainWord(last.cell);
      }
      block.words[wordSlot][block.count] = last.word;
      this.filled++;
    }
  }

  endLine(): void {
    const { block, names } = this;
    const isRow = this.line++ >= this.firstData && this.width > 0 && !this.isRemark;
    if (isRow) {
      if (this.width > names.length) this.fault = 'it has more cells than the header has names';
      if (this.filled < block.layout.numbers.length + block.layout.words.length)
        this.fault ??= 'a cell is empty or missing';
      if (this.fault !== undefined) {
        throw new InputError(
          `${this.file}, line ${this.line}: ${this.fault}. Correct it, or export the file again.`,
        );
      }
      block.lines[block.count++] = this.line;
    }
    [this.width, this.filled, this.isRemark] = [0, 0, false];
  }

  private typedNumber(column: number, cell: string): number {
    const numeral = numeralOf(cell);
    const value = numeral?.[this.markCodes[column] === 44 ? 'comma' : 'point'] ?? NaN;
    if (numeral?.unit !== undefined || !Number.isFinite(value))
      this.fault ??= `${quoted(cell)} under ${quoted(this.names[column])} is no plain number`;
    return value;
  }
}
