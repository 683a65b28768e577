import { capitalised } from '../../../src/text.js';

/** Every key carries its unit at its end. The longer endings come first. */
const UNITS = Object.entries({
  PercentPerMm: '%/mm',
  KgPerM3: 'kg/m³',
  WPerKg: 'W/kg',
  APerM: 'A/m',
  TPerS: 'T/s',
  Percent: '%',
  OhmM: 'Ω·m',
  Days: 'days',
  Ohm: 'Ω',
  Ppm: 'ppm',
  Deg: '°',
  Mm2: 'mm²',
  M2: 'm²',
  Mm: 'mm',
  Hz: 'Hz',
  A: 'A',
  C: '°C',
  G: 'g',
  H: 'H',
  S: 's',
  T: 'T',
  V: 'V',
});

const WORDS: Record<string, string | undefined> = {
  bPeak: 'Peak B',
  jPeak: 'Peak J',
  hPeak: 'Peak H',
  thd: 'THD',
  rate: 'Rate of B',
  bias: 'DC bias',
  thickness: 'Sheet thickness',
  areaTurns: 'Area-turns',
};

/** `outerDiameterMm` is "Outer diameter", in mm. */
export function labelOf(key: string, isChannel = false): { label: string; unit?: string } {
  // In a channel's name, V is a phase.
  const units = isChannel ? [] : UNITS;
  const [ending = '', unit] = units.find(([each]) => key.endsWith(each)) ?? [];
  const stem = key.slice(0, key.length - ending.length);
  const words = stem
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\b[bhjuvwxy]\b|\b[ad]c\b/g, (symbol) => symbol.toUpperCase());
  return { label: (Object.hasOwn(WORDS, stem) && WORDS[stem]) || capitalised(words), unit };
}
