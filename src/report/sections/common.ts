import { groupedBy } from '../../grouping.js';
import type { DataSource, MaterialProperties } from '../../material-data.js';
import { describeSpan } from '../../models/loss/points.js';
import { extent } from '../../signal/samples.js';
import { brief, pointsNamed } from '../numbers.js';
import type { Coordinate, Family } from '../plot/series.js';
import { frequencyLabel } from '../points.js';
import { type Block, type Fact, list, type Section, section } from '../report.js';
import { type Column, numbers, table, words } from '../table.js';

interface AtFrequency {
  frequencyHz?: number;
}

export const FREQUENCY_COLUMN: Column<AtFrequency> = numbers(
  'f',
  'Hz',
  (row) => row.frequencyHz,
  (value) => brief(value, 5),
);
export const NUMBER_COLUMN: Column<{ number: number }> = numbers(
  'No.',
  undefined,
  (row) => row.number,
  String,
);

export const FREQUENCY_AXIS: Coordinate<AtFrequency> = {
  label: 'Frequency (Hz)',
  scale: 'log',
  of: (point) => point.frequencyHz,
};
export const EACH_FREQUENCY: Family<AtFrequency> = {
  of: (point) => point.frequencyHz,
  label: frequencyLabel,
  plural: 'frequencies',
};

export function eachPeak<Item>(of: Family<Item>['of']): Family<Item> {
  // To the nearest 0.05 T from 1 T on, where two digits would make 1.5 and 1.55 one label.
  const label = (peakT: number): string =>
    `${brief(peakT < 1 ? peakT : Math.round(100 * peakT) / 100, peakT < 1 ? 2 : 3)} T`;
  return { of, label, plural: 'peaks', least: 2 };
}

export function inUnit(value: number | undefined, unit: string, perSi = 1): string | undefined {
  return value === undefined ? undefined : `${brief(value * perSi, 5)} ${unit}`;
}

export function spanOf(values: readonly (number | undefined)[], unit: string): string | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length > 0 ? describeSpan(extent(known), unit) : undefined;
}

export function materialFacts({
  densityKgPerM3,
  thicknessM,
  conductivitySPerM,
}: MaterialProperties): Fact[] {
  return [
    ['Density', inUnit(densityKgPerM3, 'kg/m³')],
    ['Sheet thickness', inUnit(thicknessM, 'mm', 1e3)],
    [
      'Resistivity',
      conductivitySPerM === undefined ? undefined : `${brief(1e6 / conductivitySPerM, 3)} µΩ·m`,
    ],
  ];
}

export function sourcesTable(
  sources: readonly (Omit<DataSource, 'description'> & { description?: string })[],
): Block | undefined {
  return table('The files behind this report.', sources, [
    words('File', ({ file, description }) => (description ? `${file} (${description})` : file)),
    words('SHA-256', (source) => source.sha256),
  ]);
}

/** Each sentence once, with the points that it concerns. */
export function warningsOf(
  general: readonly string[],
  points: readonly { number: number; warnings: readonly string[] }[],
): string[] {
  const ofPoints = groupedBy(
    points.flatMap(({ number, warnings }) => warnings.map((text) => ({ number, text }))),
    ({ text }) => text,
  ).map(
    ([text, some]) => `At ${pointsNamed([...new Set(some.map(({ number }) => number))])}: ${text}`,
  );
  return [...new Set(general), ...ofPoints];
}

export function warningsSection(warnings: readonly string[]): Section[] {
  return section('Warnings', list(warnings));
}

export function warningsFact({ length }: readonly string[]): Fact {
  return ['Warnings', length === 0 ? 'none' : `${length}, listed under Warnings`];
}
