import { brief } from './numbers.js';
import type { Fact } from './report.js';

/** The longest ending first. */
const UNITS_BY_ENDING = Object.entries({
  KgPerM3: 'kg/m³',
  JPerM3: 'J/m³',
  MPerAS: 'm/(A·s)',
  APerM: 'A/m',
  SPerM: 'S/m',
  Percent: '%',
  TPerS: 'T/s',
  OhmM: 'Ω·m',
  Days: 'days',
  Mm2: 'mm²',
  Deg: '°',
  Ohm: 'Ω',
  Rad: 'rad',
  Hz: 'Hz',
  M2: 'm²',
  Mm: 'mm',
  A: 'A',
  C: '°C',
  G: 'g',
  H: 'H',
  S: 's',
  T: 'T',
  V: 'V',
});

/** `stripLength` as "strip length", and `hCoilX` as "H coil X". */
export function inWords(key: string): string {
  return key
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\b([bhjuvwxy]|thd)\b/g, (symbol) => symbol.toUpperCase());
}

/** The single numbers among some settings. Every key carries its unit, so a new one needs no entry here. */
export function settingFacts(settings: object, nameOf = (name: string): string => name): Fact[] {
  return Object.entries(settings).flatMap(([key, value]: [string, unknown]): Fact[] => {
    if (typeof value !== 'number') return [];
    const [ending = '', unit] = UNITS_BY_ENDING.find(([text]) => key.endsWith(text)) ?? [];
    const name = inWords(key.slice(0, key.length - ending.length));
    return [[nameOf(name), `${brief(value, 6)}${unit ? ` ${unit}` : ''}`]];
  });
}

export function inOneLine(settings: object | undefined, between = ' '): string | undefined {
  return (
    settingFacts(settings ?? {})
      .map((fact) => fact.join(between))
      .join(', ') || undefined
  );
}
