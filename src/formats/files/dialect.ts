import { type DecimalMark, decimalMarksOf, numeralOf } from '../grid/numbers.js';
import { type Separator, splitLines } from './lines.js';

export interface Dialect {
  separator: Separator;
  hasNumbers: boolean;
  /** The usual number of cells in a row of data. */
  width: number;
  markAt: (column: number) => DecimalMark | undefined;
  /** Lines with too few cells in a short file parted by spaces, where an empty cell leaves no trace. */
  shortLines: number[];
}

const SEPARATORS = ['\t', ';', ',', '|', 'spaces'] as const;
const SAMPLED_LINES = 600;
// Spaces also part the numbers in titles and in other dialects, so they must win clearly.
const SPACES_HANDICAP = 0.7;

/** Finds the separator and the decimal marks from whole lines at the start of a file. */
export function dialectOf(head: string, stated: DecimalMark | undefined): Dialect {
  const lines = head.split('\n');
  const stride = Math.ceil(lines.length / SAMPLED_LINES);
  const sample = lines
    .filter((_, index) => index < SAMPLED_LINES / 6 || index % stride === 0)
    .join('\n');
  const scores = SEPARATORS.map(
    (separator) =>
      scoreOf(splitLines(sample, separator)) * (separator === 'spaces' ? SPACES_HANDICAP : 1),
  );
  let separator = SEPARATORS[scores.indexOf(Math.max(...scores))];
  if (separator === ',' && isOneColumnWithCommas(sample, stated)) separator = ';';
  const width = usualWidth(sample, separator);
  const rows = splitLines(sample, separator, width);
  // Semicolons come from places that write 1.000 for a thousand.
  const hasUnclearComma = rows.some((row) => row.some((cell) => /^-?\d{1,3},\d{3}$/.test(cell)));
  const usual = separator === ',' || (separator !== ';' && !hasUnclearComma) ? 'point' : undefined;
  const shortLines =
    separator === 'spaces' && stride === 1
      ? rows.flatMap((row, index) => (row.length > 0 && row.length < width ? [index + 1] : []))
      : [];
  return {
    separator,
    hasNumbers: Math.max(...scores) > 0,
    width,
    markAt: decimalMarksOf(rows, stated, usual),
    shortLines,
  };
}

/** Numbers count for a separator, and cells with digits that it leaves unreadable against it. */
function scoreOf(rows: readonly string[][]): number {
  let score = 0;
  for (const row of rows) {
    const withDigits = row.filter((cell) => /\d/.test(cell));
    const numbers = withDigits.filter((cell) => numeralOf(cell) !== undefined).length;
    if (numbers >= 2) score += Math.max(0.1, numbers - (withDigits.length - numbers));
    else if (numbers === 1 && row.length === 1) score += 0.5;
  }
  return score;
}

function isOneColumnWithCommas(sample: string, stated: DecimalMark | undefined): boolean {
  const lines = sample.split('\n').filter((line) => line.trim() !== '');
  const first = lines.findIndex((line) => /^\s*-?\d/.test(line));
  const data = lines.slice(first);
  if (first < 0 || !data.every((line) => /^\s*-?\d+(,\d+)?(e[+-]?\d+)?\s*$/i.test(line))) {
    return false;
  }
  return stated === 'comma' || (first > 0 && !lines[first - 1].includes(','));
}

function usualWidth(sample: string, separator: Separator): number {
  const widths = splitLines(sample, separator)
    .filter((row) => row.filter((cell) => numeralOf(cell) !== undefined).length > row.length / 2)
    .map((row) => row.length);
  if (separator !== 'spaces') return Math.max(0, ...widths);
  // An aligned table keeps two spaces between cells, and may have one inside a name.
  const aligned = sample.split('\n').map((line) => line.trim().split(/\s{2,}/));
  const counts = aligned.filter((row) => row.filter((cell) => numeralOf(cell)).length >= 2);
  const isAligned =
    counts.length > 0 &&
    counts.every(
      (row) =>
        row.length === counts[0].length && !row.some((cell) => /^\S*\d\s[-+]?\d\S*$/.test(cell)),
    );
  return isAligned && counts.length >= widths.length ? counts[0].length : Math.max(0, ...widths);
}
