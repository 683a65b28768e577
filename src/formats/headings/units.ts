import { listOf } from '../../text.js';

export type Dimension =
  | 'time'
  | 'frequency'
  | 'flux'
  | 'field'
  | 'lossPerKg'
  | 'lossPerM3'
  | 'voltage'
  | 'current'
  | 'temperature'
  | 'share';

/** A value in SI, or in °C, is `factor` × the value in this unit + `offset`. */
export interface Unit {
  symbol: string;
  dimension: Dimension;
  factor: number;
  offset: number;
}

const OERSTED_A_PER_M = 1000 / (4 * Math.PI);
const POUND_KG = 0.45359237;

const DEFINITIONS: Record<Dimension, [symbol: string, factor: number, aliases?: string][]> = {
  time: [
    ['s', 1, 'sec secs second seconds sekunde sekunden'],
    ['ms', 1e-3, 'msec millisecond milliseconds'],
    ['µs', 1e-6, 'usec microsecond microseconds'],
    ['ns', 1e-9, 'nsec nanosecond nanoseconds'],
  ],
  frequency: [
    ['Hz', 1, 'hertz cps'],
    ['kHz', 1e3],
    ['MHz', 1e6],
  ],
  flux: [
    ['T', 1, 'tesla teslas wb/m2 vs/m2'],
    ['mT', 1e-3, 'millitesla'],
    ['µT', 1e-6],
    ['G', 1e-4, 'gs gauss'],
    ['kG', 0.1, 'kgs kgauss kilogauss'],
  ],
  field: [
    ['A/m', 1, 'am at/m amp/m amps/m a/meter a/metre'],
    ['A/cm', 100, 'at/cm'],
    ['kA/m', 1e3, 'kam a/mm'],
    ['Oe', OERSTED_A_PER_M, 'oersted oersteds'],
    ['kOe', 1e3 * OERSTED_A_PER_M],
  ],
  lossPerKg: [
    ['W/kg', 1, 'wkg watt/kg watts/kg mw/g'],
    ['W/lb', 1 / POUND_KG, 'w/lbs watt/lb watts/lb watts/pound'],
    ['mW/kg', 1e-3],
    ['kW/kg', 1e3, 'w/g'],
  ],
  lossPerM3: [
    ['W/m³', 1, 'wm3'],
    ['kW/m³', 1e3, 'kwm3 w/dm3'],
    ['mW/cm³', 1e3, 'mwcm3 mw/cc'],
    ['W/cm³', 1e6, 'w/cc mw/mm3'],
  ],
  voltage: [
    ['V', 1, 'volt volts'],
    ['mV', 1e-3, 'millivolt millivolts'],
    ['µV', 1e-6],
    ['kV', 1e3],
  ],
  current: [
    ['A', 1, 'amp amps ampere amperes'],
    ['mA', 1e-3, 'milliamps'],
    ['µA', 1e-6],
    ['kA', 1e3],
  ],
  temperature: [
    ['°C', 1, 'c degc deg/c celsius'],
    ['K', 1, 'kelvin'],
    ['°F', 5 / 9, 'degf deg/f fahrenheit'],
  ],
  share: [['%', 0.01, 'percent pct']],
};

const OFFSETS: Record<string, number | undefined> = { K: -273.15, '°F': -160 / 9 };
const MILLIHERTZ: Unit = { symbol: 'mHz', dimension: 'frequency', factor: 1e-3, offset: 0 };

const UNITS = new Map<string, Unit>();
for (const [dimension, definitions] of Object.entries(DEFINITIONS)) {
  for (const [symbol, factor, aliases] of definitions) {
    const offset = OFFSETS[symbol] ?? 0;
    const unit = { symbol, dimension: dimension as Dimension, factor, offset };
    for (const spelling of [keyOf(symbol), ...(aliases?.split(' ') ?? [])]) {
      UNITS.set(spelling, unit);
    }
  }
}

/** The unit that a text spells, in any letter case: "W/kg", "w_per_kg", "(W·kg⁻¹)". */
export function unitOf(text: string): Unit | undefined {
  if (text.length > 30) return undefined;
  return text.trim() === MILLIHERTZ.symbol ? MILLIHERTZ : UNITS.get(keyOf(text));
}

export function inSi(value: number, { factor, offset }: Unit): number {
  // Dividing by 1000 gives the nearest number to the decimal value, where × 0.001 may not.
  return (factor < 1 ? value / (1 / factor) : value * factor) + offset;
}

export function unitChoices(dimensions: readonly Dimension[]): string {
  return listOf(
    dimensions.flatMap((dimension) => DEFINITIONS[dimension].map(([symbol]) => symbol)),
    'or',
  );
}

/** The degree sign of other code pages, as it looks when read as Windows-1252. */
export function withDegreeSign(text: string): string {
  return text.replace(/(?<![a-z])[\P{ASCII}]{1,2}(?= ?[cf](?![a-z]))/giu, '°');
}

function keyOf(text: string): string {
  return withDegreeSign(text)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[()[\]{}^â]|\*\*/g, '')
    .replace(/μ/g, 'u')
    .replace(/[-−]1$|[-−](?=[23]$)/, '')
    .replace(/°\s+/, '°')
    .trim()
    .replace(/(?<=[wa])per(?=[kmlc])|[\s_]per[\s_]/, '/')
    .replace(/[\s_/·⋅*.]+/g, '/');
}
