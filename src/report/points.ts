import type { FilePoint, Locus } from '../analysis/files/file-points.js';
import type { Loop } from '../analysis/loop.js';
import type { PointLoci } from '../analysis/vector/senses.js';
import { groupedBy } from '../grouping.js';
import type { LossUnit } from '../models/loss/model.js';
import { median } from '../signal/samples.js';
import { brief } from './numbers.js';
import { present } from './report.js';

/** A point of a run, a file or a card. Its number is the same in every table and export. */
export interface ReportPoint extends FilePoint {
  number: number;
  /** Only where the report has several. */
  file?: string;
  targetBPeakT?: number;
  targetJPeakT?: number;
  targetHPeakAPerM?: number;
  targetBiasAPerM?: number;
  targetTemperatureC?: number;
  reversalShare?: number;
  lossUncertaintyWPerM3?: number;
  bPeakUncertaintyT?: number;
  hPeakUncertaintyAPerM?: number;
  repeat?: number;
  skipped?: true;
  loop?: Loop;
  locus?: Locus;
  loci?: PointLoci;
}

/** A quantity that a report gives in one form throughout. */
interface Quantity {
  name: string;
  unit: string;
  of: (point: Partial<ReportPoint>) => number | undefined;
  uncertaintyOf: (point: Partial<ReportPoint>) => number | undefined;
}

export interface Level<Item> {
  value: number;
  items: Item[];
}

/** A bench misses its set value by less than this share, and tables step by more. */
const SAME_SHARE = 0.025;

/** Per kilogram where every loss is known so. */
export function lossQuantity(points: readonly Partial<ReportPoint>[]): Quantity {
  const isPerKg = points.every(
    (point) => point.lossWPerKg !== undefined || point.lossWPerM3 === undefined,
  );
  const kilo = (value?: number): number | undefined => value && value / 1000;
  return {
    name: 'Loss',
    unit: isPerKg ? 'W/kg' : 'kW/m³',
    of: (point) => (isPerKg ? point.lossWPerKg : kilo(point.lossWPerM3)),
    uncertaintyOf: (point) =>
      isPerKg ? point.lossUncertaintyWPerKg : kilo(point.lossUncertaintyWPerM3),
  };
}

/** How a model's loss is shown: its unit, and the factor to it. */
export function shownLoss(lossUnit: LossUnit): { unit: string; factor: number } {
  return lossUnit === 'W/kg' ? { unit: 'W/kg', factor: 1 } : { unit: 'kW/m³', factor: 1e-3 };
}

/** J where J was set, and else B. They differ by too little for their uncertainties to. */
export function peakQuantity(points: readonly ReportPoint[]): Quantity {
  const isJ = points.some(({ targetJPeakT }) => targetJPeakT !== undefined);
  return {
    name: isJ ? 'J peak' : 'B peak',
    unit: 'T',
    of: (point) => (isJ ? (point.jPeakT ?? point.bPeakT) : point.bPeakT),
    uncertaintyOf: (point) => point.bPeakUncertaintyT,
  };
}

export function labelOf({ name, unit }: Pick<Quantity, 'name' | 'unit'>): string {
  return `${name} (${unit})`;
}

/** For a legend: the peak that was set, where the measured one is next to it. */
export function peakLabel({ targetBPeakT, targetJPeakT }: ReportPoint, measuredT: number): string {
  const setT = targetBPeakT ?? targetJPeakT ?? NaN;
  return `${brief(Math.abs(measuredT / setT - 1) < 0.005 ? setT : measuredT, 3)} T`;
}

export function frequencyLabel(frequencyHz: number | undefined): string {
  if (frequencyHz === undefined) return 'frequency not stated';
  if (frequencyHz === 0) return 'quasi-static';
  return frequencyHz < 1e4 ? `${brief(frequencyHz, 3)} Hz` : `${brief(frequencyHz / 1000, 3)} kHz`;
}

/** All that sets a point apart but its frequency and peak. Empty for a plain sine. */
export function conditionOf(point: Partial<ReportPoint>): string {
  const { file, shape, duty, fallDuty, reversalShare, axisRatio, angleDeg } = point;
  // What a run set is exact. What was measured is rounded, so that points which were set alike fall together.
  const isSet = point.converged !== undefined && shape !== 'file';
  const toStep = (value: number, step: number): string =>
    brief(isSet ? value : step * Math.round(value / step));
  const temperatureC =
    point.targetTemperatureC ?? (point.temperatureC && Math.round(point.temperatureC));
  const biasAPerM =
    point.targetBiasAPerM ?? (point.biasAPerM && Number(point.biasAPerM.toPrecision(2)));
  const ratio = axisRatio === undefined ? undefined : toStep(axisRatio, 0.05);
  const locus =
    ratio && (ratio === '0' ? 'alternating' : ratio === '1' ? 'circular' : `axis ratio ${ratio}`);
  const direction = ratio !== '1' && angleDeg !== undefined && `at ${toStep(angleDeg, 1)}°`;
  return present([
    file,
    temperatureC !== undefined && `${brief(temperatureC)} °C`,
    shape,
    duty !== undefined &&
      `duty ${present([duty, fallDuty])
        .map((share) => toStep(share, 0.01))
        .join('/')}`,
    reversalShare !== undefined && `reversal at ${brief(reversalShare)}`,
    biasAPerM !== undefined && `bias ${brief(biasAPerM, 6)} A/m`,
    present([locus, direction]).join(' ') || undefined,
  ]).join(', ');
}

/** A file's name tells points apart only where they come from several. */
export function namingFilesIfSeveral<Item extends { file?: string }>(
  items: readonly Item[],
): Item[] {
  const isSeveral = items.some(({ file }) => file !== items[0].file);
  return items.map((item) => (isSeveral ? item : { ...item, file: undefined }));
}

/** The items that share a set value, in rising order. Those without a value are left out. */
export function levelsBy<Item>(
  items: readonly Item[],
  valueOf: (item: Item) => number | undefined,
): Level<Item>[] {
  const valued = items.flatMap((item) => {
    const value = valueOf(item);
    return value === undefined ? [] : [{ item, value }];
  });
  let start = NaN;
  return groupedBy(
    valued.sort((a, b) => a.value - b.value),
    ({ value }) => (start = value <= start + Math.abs(start) * SAME_SHARE ? start : value),
  ).map(([, group]) => ({
    value: median(group.map(({ value }) => value)),
    items: group.map(({ item }) => item),
  }));
}

/** At most `count`, at even steps, the first and the last among them. */
export function spreadOver<Item>(items: readonly Item[], count: number): Item[] {
  if (items.length <= count) return [...items];
  return Array.from(
    { length: count },
    (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))],
  );
}

/** The end of a caption, where a plot shows a choice. */
export function choiceOf(shown: readonly unknown[], all: readonly unknown[], what: string): string {
  return shown.length < all.length ? ` Shown are ${shown.length} of ${all.length} ${what}.` : '';
}
