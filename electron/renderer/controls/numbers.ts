import { roundedTogether } from '../../../src/report/numbers.js';

export const NO_VALUE = '–';

/** With its trailing zeros, so that the digits shown are the digits meant. */
export function numberText(value: number | null | undefined, digits = 4): string {
  if (typeof value !== 'number' || !Number.isFinite(value)) return NO_VALUE;
  if (value === 0) return '0';
  const size = Math.abs(value);
  if (size >= 1e7 || size < 1e-4) return signed(value.toExponential(digits - 1).replace('+', ''));
  const text = value.toPrecision(digits);
  return signed(text.includes('e') ? String(Number(text)) : text);
}

/** For a value that was set and not measured: 50, not 50.00. */
export function settingText(value: number | null | undefined, digits = 5): string {
  return numberText(value, digits)
    .replace(/(\.\d*?)0+(?=e|$)/, '$1')
    .replace(/\.(?=e|$)/, '');
}

/** The uncertainty to two digits, and the value to the same place (JCGM 100, 7.2.6). */
export function uncertainText(value: number | undefined, uncertainty: number | undefined): string {
  if (value === undefined || !uncertainty) return numberText(value);
  const text = roundedTogether(value, uncertainty);
  return `${text.value} ± ${text.uncertainty ?? NO_VALUE}`;
}

export function durationText(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 100) return `${whole} s`;
  const minutes = Math.round(whole / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function dateText(iso: string): string {
  const date = new Date(iso);
  if (Number.isNaN(date.getTime())) return iso;
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 16).replace('T', ' ');
}

export function unitText(unit: string): string {
  return unit.replace('/m3', '/m³');
}

function signed(text: string): string {
  return text.replaceAll('-', '−');
}
