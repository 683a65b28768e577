import { unitOf } from '../headings/units.js';

export type DecimalMark = 'point' | 'comma';

/** A number as it was typed, before its decimal mark is known. */
interface Numeral {
  /** The value if the decimal mark is a point, and if it is a comma. They differ for "1,234". */
  point: number;
  comma: number;
  /** The decimal mark that the spelling proves. */
  proves?: DecimalMark;
  unit?: string;
}

const MISSING = /^([-–—−.*/]{1,3}|#?n\/?a|n\.a\.|[+-]?nan|null|none|#[a-z/0]+[!?])$/i;
const INFINITE = /^([+-]?)(inf|infinity|∞)$/i;
const NUMERAL = /^([+-]?) ?([\d.,]+(?:[ '’]\d{3}[\d.,]*)*)(?:[ed]([+-]?\d{1,3}))?(-?) ?(\D.*)?$/i;
const GROUPED = {
  point: /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/,
  comma: /^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
const PLAIN = { point: /^(\d+\.?\d*|\.\d+)$/, comma: /^(\d+,\d+|\d+|,\d+)$/ };
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

export function isMissing(text: string): boolean {
  return text === '' || MISSING.test(text);
}

/** Reads the spellings of people and spreadsheets: −1, (1), 1-, 1 234,5, 1.5 T, full-width digits. */
export function numeralOf(cell: string): Numeral | undefined {
  if (cell.length > 60) return undefined;
  const text = cell
    .normalize('NFKC')
    .trim()
    .replace(/[−–]/g, '-')
    .replace(/^\((\d.*)\)$/, '-$1');
  const infinite = INFINITE.exec(text);
  if (infinite !== null) {
    const value = infinite[1] === '-' ? -Infinity : Infinity;
    return { point: value, comma: value };
  }
  const match = NUMERAL.exec(text);
  if (match === null) return undefined;
  const [, sign, spaced, , trailingSign] = match;
  const unit = match.at(5);
  if ((sign !== '' && trailingSign !== '') || (unit !== undefined && !unitOf(unit))) {
    return undefined;
  }
  const digits = spaced.replace(/[ '’]/g, '');
  const exponent = match.at(3);
  const read = (mark: DecimalMark): number | undefined => {
    const mayGroup = exponent === undefined && digits === spaced;
    if (!PLAIN[mark].test(digits) && !(mayGroup && GROUPED[mark].test(digits))) return undefined;
    const plain = mark === 'point' ? digits.replace(/,/g, '') : digits.replace(/\./g, '');
    return Number(`${sign}${trailingSign}${plain.replace(',', '.')}e${exponent ?? 0}`);
  };
  const [point, comma] = [read('point'), read('comma')];
  if (point !== undefined && comma !== undefined) return { point, comma, unit };
  const value = point ?? comma;
  if (value === undefined) return undefined;
  return { point: value, comma: value, proves: point === undefined ? 'comma' : 'point', unit };
}

/**
 * The decimal mark of each column, which settles a number such as 1,234: by the column's other
 * cells, else by the user's word, else by the rest of the file. Absent where none of them does.
 */
export function decimalMarksOf(
  rows: readonly (readonly string[])[],
  stated: DecimalMark | undefined,
  usual: DecimalMark | undefined,
): (column: number) => DecimalMark | undefined {
  const tallies: { point: number; comma: number; whole: number; unclear: number }[] = [];
  const total = { point: 0, comma: 0 };
  for (const row of rows) {
    row.forEach((cell, column) => {
      const tally = (tallies[column] ??= { point: 0, comma: 0, whole: 0, unclear: 0 });
      const numeral = numeralOf(cell);
      if (numeral?.proves !== undefined) {
        tally[numeral.proves]++;
        total[numeral.proves]++;
      } else if (numeral !== undefined && numeral.point !== numeral.comma) tally.unclear++;
      else if (numeral !== undefined && Math.abs(numeral.point) >= 100) tally.whole++;
    });
  }
  const winner = ({ point, comma }: typeof total): DecimalMark | undefined =>
    point === comma ? undefined : point > comma ? 'point' : 'comma';
  const ofFile = stated ?? winner(total) ?? usual;
  const marks = tallies.map((tally, column) => {
    // In 850, 950, 1.100 the point groups thousands, whatever it does in the other columns.
    const mayGroup = tally.whole >= Math.max(2, tally.unclear / 20);
    const contradicts = (): boolean =>
      rows.some((row) => {
        const numeral = numeralOf(row.at(column) ?? '');
        if (numeral === undefined || ofFile === undefined) return false;
        return (
          Math.abs(numeral[ofFile]) < Math.abs(numeral[ofFile === 'point' ? 'comma' : 'point'])
        );
      });
    return winner(tally) ?? stated ?? (mayGroup && contradicts() ? undefined : ofFile);
  });
  return (column) => (column < marks.length ? marks[column] : ofFile);
}

/**
 * The number in `text` from `start` to `end`, or NaN unless it is spelled as a program would.
 * It makes no string, which is what lets ten million rows be read in seconds.
 */
export function plainNumber(text: string, start: number, end: number, markCode: number): number {
  let at = start;
  let code = text.charCodeAt(at);
  const isNegative = code === 45;
  if (isNegative || code === 43) at++;
  let mantissa = 0;
  let digits = 0;
  let digitsBeforeMark = -1;
  for (; at < end; at++) {
    code = text.charCodeAt(at);
    if (code >= 48 && code <= 57) {
      mantissa = mantissa * 10 + (code - 48);
      digits++;
    } else if (code === markCode && digitsBeforeMark < 0) digitsBeforeMark = digits;
    else break;
  }
  if (digits === 0) return NaN;
  let power = digitsBeforeMark < 0 ? 0 : digitsBeforeMark - digits;
  if (at < end) {
    if ((code | 32) !== 101) return NaN;
    power += exponentOf(text, at + 1, end);
  }
  // Both operands are exact here, so the one rounding is the correct one (Clinger 1990).
  if (mantissa <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS_OF_TEN.length) {
    const value = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
    return isNegative ? -value : value;
  }
  if (Number.isNaN(power)) return NaN;
  const cell = text.slice(start, end);
  return Number(markCode === 44 ? cell.replace(',', '.') : cell);
}

function exponentOf(text: string, start: number, end: number): number {
  const first = text.charCodeAt(start);
  let at = first === 45 || first === 43 ? start + 1 : start;
  if (at >= end) return NaN;
  let exponent = 0;
  for (; at < end; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return NaN;
    exponent = exponent * 10 + digit;
  }
  return first === 45 ? -exponent : exponent;
}
