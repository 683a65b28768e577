import type { NamedMaterial } from '../../material-data.js';
import { numeralOf } from '../grid/numbers.js';
import { inSi, unitOf, withDegreeSign } from './units.js';

/** What a heading, a title, a sheet's name or a file's name says of the numbers under it. */
export interface Conditions {
  frequencyHz?: number;
  temperatureC?: number;
  bPeakT?: number;
}

const NUMBER = String.raw`\d+(?:[.,]\d+)*(?:e[+-]?\d+)?`;
const VALUE = String.raw`(?<![\d.,])(\d{1,3}(?: 000)+|\d+p\d+|${NUMBER})[\s_-]?`;
const FREQUENCY = new RegExp(String.raw`${VALUE}([km]?hz)(?![a-z])`, 'gi');
const TEMPERATURE = new RegExp(String.raw`((?<![\w])-)?${VALUE}(° ?[cf]|deg ?c)(?![a-z])`, 'gi');
const FLUX = new RegExp(String.raw`(?<![a-z]{2})${VALUE}(m?t|k?g|gauss)(?![a-z\d])`, 'gi');

/** The conditions that a text states once each, and the text without them. */
export function conditionsIn(text: string): Conditions & { rest: string } {
  let rest = withDegreeSign(text).normalize('NFKC').replace(/−/g, '-');
  const take = (pattern: RegExp): number | undefined => {
    const values = [...rest.matchAll(pattern)].map((match) => {
      const [digits, symbol] = match.slice(-2);
      const unit = unitOf(symbol);
      const value = typedNumber(digits.replace(/p/i, '.'), unit?.symbol === 'Hz');
      return unit === undefined ? NaN : inSi(match[1] === '-' ? -value : value, unit);
    });
    rest = rest.replace(pattern, ' ');
    return new Set(values).size === 1 && Number.isFinite(values[0]) ? values[0] : undefined;
  };
  const isRange = /\d\s?(to|\.\.+|–|…)\s?\d+\s?[km]?hz|(^|\s)\d+ ?- ?\d+\s?[km]?hz/i.test(rest);
  const frequencyHz = take(FREQUENCY);
  const temperatureC = take(TEMPERATURE);
  const bPeakT = take(FLUX);
  return { frequencyHz: isRange ? undefined : frequencyHz, temperatureC, bPeakT, rest };
}

/** The frequency and temperature that the lines above a table state. The nearest line wins. */
export function conditionsAbove(title: readonly string[]): Conditions {
  const found: Conditions = {};
  for (const line of title) {
    if (/sampl(e|ing)[ _]?(rate|freq)|\brate\b|\bfs\b|bandwidth|filter|curie|room/i.test(line)) {
      continue;
    }
    const { frequencyHz, temperatureC } = conditionsIn(line);
    found.frequencyHz =
      frequencyHz ??
      settingIn([line], 'f|f0|freq|frequency|frequenz', { '': 1, hz: 1, khz: 1e3, mhz: 1e6 }) ??
      found.frequencyHz;
    found.temperatureC =
      temperatureC ??
      settingIn([line], 'temp|temperature?', { '': 1, c: 1, '°c': 1 }) ??
      found.temperatureC;
  }
  return found;
}

export function axisRatioAbove(title: readonly string[]): number | undefined {
  return settingIn(title, 'axis[ _]?ratio|ellipticity', { '': 1, '%': 0.01 });
}

/** The time from sample to sample, from a setting such as "Sample Interval" or "fs". */
export function intervalAbove(title: readonly string[]): number | undefined {
  const intervalS = settingIn(
    title,
    'sampl(?:e|ing)[ _]?(?:interval|period|time)|delta[ _]?[xt]|x?[ _]?increment|t?[ _]?interval|tinc|xinc|dt|ts|time[ _]?step',
    { '': 1, s: 1, sec: 1, ms: 1e-3, us: 1e-6, μs: 1e-6, ns: 1e-9 },
  );
  const rateHz = settingIn(title, 'sampl(?:e|ing)[ _]?(?:rate|freq|frequency)|rate|fs', {
    ...{ '': 1, hz: 1, khz: 1e3, mhz: 1e6, 's/s': 1, 'ks/s': 1e3, 'ms/s': 1e6, 'gs/s': 1e9 },
    ...{ 'sa/s': 1, 'ksa/s': 1e3, 'msa/s': 1e6, 'gsa/s': 1e9 },
  });
  return positive(intervalS ?? 1 / (rateHz ?? NaN));
}

export function materialAbove(title: readonly string[]): NamedMaterial {
  const density = settingIn(title, '(?:mass[ _])?density|dichte', {
    ...{ '': 1, 'kg/m3': 1, 'g/dm3': 1, 'g/cm3': 1e3, 'kg/dm3': 1e3, 'g/cc': 1e3 },
  });
  const resistivityOhmM = settingIn(title, '(?:electrical )?resistivity', {
    ...{ ωm: 1, ohmm: 1, μωm: 1e-6, μωcm: 1e-8, uohmcm: 1e-8 },
  });
  const conductivity = settingIn(title, '(?:electrical )?conductivity', { 's/m': 1, 'ms/m': 1e6 });
  return {
    name: title
      .map((line) => /^[#%\s]*(?:material(?: name)?|grade)\s*[:=]\s*(\S.*)$/i.exec(line)?.[1])
      .find((name) => name !== undefined),
    // No magnetic material lies outside this range, so such a figure is in some other unit.
    densityKgPerM3: density !== undefined && density > 500 && density < 25e3 ? density : undefined,
    thicknessM: positive(
      settingIn(title, '(?:sheet )?thickness|dicke', { mm: 1e-3, μm: 1e-6, m: 1 }),
    ),
    conductivitySPerM: positive(conductivity ?? 1 / (resistivityOhmM ?? NaN)),
  };
}

/** The value of a line such as "Density: 7.6 g/cm³" or "Density [g/dm³] = 7600", in SI. */
export function settingIn(
  lines: readonly string[],
  keys: string,
  factors: Readonly<Record<string, number>>,
): number | undefined {
  const pattern = new RegExp(
    String.raw`^[#%\s]*(?:${keys})\s*(?:[[(]([^\])]*)[\])])?[\s:=]+(?:ch\d:)?([+-]?${NUMBER})\s*([^\s\d][^\s]*)?`,
    'i',
  );
  for (const line of lines) {
    const match = pattern.exec(line.normalize('NFKC'));
    if (match === null) continue;
    const unit = (match.at(1) ?? match.at(3) ?? '').toLowerCase().replace(/[\^·\s]|^ch\d:.*/g, '');
    if (!Object.hasOwn(factors, unit)) continue;
    return typedNumber(match[2], unit === 'hz' || unit === 'kg/m3') * factors[unit];
  }
  return undefined;
}

/** "1,000 Hz" and "7.650 kg/m³" group thousands, where "50.000 Hz" and "1,250 kHz" do not. */
function typedNumber(text: string, mayGroup: boolean): number {
  const numeral = numeralOf(text);
  if (numeral === undefined) return NaN;
  const [small, large] = [numeral.point, numeral.comma].sort((a, b) => Math.abs(a) - Math.abs(b));
  return mayGroup && large <= 10_000 && large % 10 === 0 ? large : small;
}

function positive(value: number | undefined): number | undefined {
  return value !== undefined && value > 0 && value < Infinity ? value : undefined;
}
