import { listOf } from '../text.js';

const MINUS = '−';
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const MAX_DECIMALS = 15;
const GIVEN_DIGITS = 5;
/** Outside these powers of ten, a number is written with one. */
const PLAIN = { least: -4, most: 6 };

/** To a decimal place, which is negative for tens and above. */
export function toPlace(value: number, decimals: number): string {
  const text =
    decimals >= 0
      ? value.toFixed(Math.min(decimals, MAX_DECIMALS))
      : (Math.round(value / 10 ** -decimals) * 10 ** -decimals).toFixed(0);
  return text.replace('-', Number(text) === 0 ? '' : MINUS);
}

export function signed(value: number, decimals: number): string {
  const text = toPlace(value, decimals);
  return Number(text) > 0 ? `+${text}` : text;
}

/** With its trailing zeros, as a measured value in a table. */
export function significant(value: number, digits = 4): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const [mantissa, power] = value.toExponential(digits - 1).split('e');
  const exponent = Number(power);
  if (exponent >= PLAIN.least && exponent <= PLAIN.most)
    return toPlace(value, digits - 1 - exponent);
  return `${mantissa.replace('-', MINUS)}×${powerOfTen(exponent)}`;
}

/** Without trailing zeros, as a setting or a label. */
export function brief(value: number, digits = 4): string {
  return significant(value, digits).replace(/(\.\d*?)0*(?=×|$)/, (_, kept: string) =>
    kept === '.' ? '' : kept,
  );
}

/** Four digits, but a value that a table gave with few keeps them as they are: zeros would claim more. */
export function asKnown(value: number): string {
  const isGiven =
    Math.abs(Number(value.toPrecision(GIVEN_DIGITS)) - value) <= 1e-13 * Math.abs(value);
  return isGiven ? brief(value, GIVEN_DIGITS) : significant(value);
}

export function powerOfTen(exponent: number): string {
  const digits = String(Math.abs(exponent)).replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return `10${exponent < 0 ? '⁻' : ''}${digits}`;
}

/** JCGM 100, 7.2.6: two significant digits of the uncertainty, and the value to the same place. */
export function roundedTogether(
  value: number,
  uncertainty: number | undefined,
): { value: string; uncertainty?: string } {
  if (uncertainty === undefined || !(uncertainty > 0 && uncertainty < Infinity))
    return { value: asKnown(value) };
  const decimals = 1 - Number(uncertainty.toExponential(1).split('e')[1]);
  return { value: toPlace(value, decimals), uncertainty: toPlace(uncertainty, decimals) };
}

/** "(2.412 ± 0.013) W/kg". */
export function withUncertainty(
  value: number,
  uncertainty: number | undefined,
  unit: string,
): string {
  const text = roundedTogether(value, uncertainty);
  if (text.uncertainty === undefined) return `${text.value} ${unit}`;
  return `(${text.value} ± ${text.uncertainty}) ${unit}`;
}

/** No line ends between a number and its unit. */
export function keptTogether(text: string): string {
  return text.replace(/(?<=\d) (?=(T|k?Hz|A\/m|°C|%|W\/kg)(?!\w))/g, '\u00A0');
}

/** "point 4", or "points 1–3 and 7". */
export function pointsNamed(numbers: readonly number[]): string {
  const spans: number[][] = [];
  for (const number of numbers.toSorted((a, b) => a - b)) {
    const last = spans.at(-1);
    if (last?.at(-1) === number - 1) last.push(number);
    else spans.push([number]);
  }
  const names = spans.flatMap((span) =>
    span.length > 2 ? `${span[0]}–${span[span.length - 1]}` : span.map(String),
  );
  return `point${numbers.length > 1 ? 's' : ''} ${listOf(names, 'and')}`;
}

/** In UTC, so that a report reads the same wherever it is made. */
export function dateOf(iso: string, precision: 'day' | 'minute' = 'day'): string {
  const date = new Date(iso);
  if (Number.isNaN(date.getTime())) return iso;
  const [day, time] = date.toISOString().split('T');
  return precision === 'day' ? day : `${day}, ${time.slice(0, 5)} UTC`;
}
