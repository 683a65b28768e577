import { curveOf } from '../../analysis/curve-points.js';
import { MU0_H_PER_M, SINE_FORM_FACTOR } from '../../constants.js';
import { InputError } from '../../errors.js';
import type { LossPoint, MagnetisationCurve } from '../../material-data.js';
import { rounded } from '../../text.js';
import { keyOf } from '../headings/heading.js';
import type { Quantity } from '../headings/quantities.js';
import { namesOf } from '../table.js';
import type { Columns, HeadedColumn } from './columns.js';
import { SkippedRows } from './skipped-rows.js';
import { atFrequency, conditionsOf } from './surroundings.js';

/** A row of a loss table, with what else the table says of it. */
export interface TablePoint extends LossPoint {
  jPeakT?: number;
  hPeakAPerM?: number;
  formFactor?: number;
}

/** The columns that describe one point in each row. A wide table has one such series a frequency. */
interface Series {
  losses: HeadedColumn[];
  position: number;
  frequencyHz?: number;
  temperatureC?: number;
  bPeakT?: number;
}

const MAGNET_NAMES = ['fluxdensity', 'powerloss', 'frequency'];

/** The points of a long or wide table, row by row. They have no loss if the table has none. */
export function pointsOf(columns: Columns): { points: TablePoint[]; curves: MagnetisationCurve[] } {
  const { table, reading, place } = columns;
  // Beside losses a lone T is the temperature.
  for (const column of columns.of('time')) {
    if (keyOf(column.name) === 't' && !column.heading.unit) columns.assign(column, 'temperature');
  }
  const around = conditionsOf(columns);
  const skipped = new SkippedRows(columns);
  const allSeries = seriesOf(columns);
  const readers = allSeries.map((series) => pointReader(columns, series, around, skipped));
  const verdicts = table.labels.find(({ name }) => keyOf(name) === 'converged');
  const points: TablePoint[] = [];
  for (let row = 0; row < table.rowCount; row++) {
    if (/^(false|no)$/i.test(verdicts?.textAt(row) ?? ''))
      skipped.add(row, 'the point missed its tolerance');
    else points.push(...readers.flatMap((read) => read(row) ?? []));
  }
  const usesAround =
    columns.of('frequency').length === 0 &&
    allSeries.some((series) => series.frequencyHz === undefined);
  const kind = columns.of('loss').length > 0 ? 'loss' : 'operating';
  columns.describe(
    `${points.length} ${kind} point${points.length === 1 ? '' : 's'}${usesAround ? atFrequency(around) : ''}`,
  );
  skipped.report();
  if (
    points.length > 0 &&
    points.every(({ jPeakT, hPeakAPerM, bPeakT }) => jPeakT === bPeakT && hPeakAPerM === undefined)
  ) {
    reading.notes.push(`${place}: with no H in the table, the peak of J stands for that of B.`);
  }
  return { points, curves: curvesOf(points) };
}

/** The sentence for points that a sine's loss model should not be fitted to, if there are any. */
export function distortionWarning(
  points: readonly { formFactor?: number; duty?: number }[],
): string | undefined {
  const count = points.filter(
    ({ formFactor, duty }) =>
      duty === undefined &&
      formFactor !== undefined &&
      formFactor > 0 &&
      Math.abs(formFactor / SINE_FORM_FACTOR - 1) > 0.01,
  ).length;
  if (count === 0) return undefined;
  return `the form factor is more than 1 % from a sine's at ${count} of ${points.length} points, whose loss is then not that of a sine.`;
}

function seriesOf(columns: Columns): Series[] {
  const all: Series[] = [];
  const hasOwnKeys = ['b', 'j'].some((quantity) => columns.of(quantity as Quantity).length > 1);
  for (const column of columns.of('loss')) {
    const { frequencyHz, temperatureC, bPeakT, unit } = column.heading;
    const twin = all.find(
      (series) =>
        series.frequencyHz === frequencyHz &&
        series.temperatureC === temperatureC &&
        series.bPeakT === bPeakT,
    );
    const isOtherBasis = twin?.losses.every(
      ({ heading }) => heading.unit?.dimension !== unit?.dimension,
    );
    if (twin !== undefined && isOtherBasis === true) twin.losses.push(column);
    else if (twin !== undefined && !(hasOwnKeys && columns.of('frequency').length > 1))
      columns.one('loss', [...twin.losses, column]);
    else
      all.push({ losses: [column], position: column.position, frequencyHz, temperatureC, bPeakT });
  }
  return all.length > 0 ? all : [{ losses: [], position: 0 }];
}

/** The column of a quantity that goes with a series: under the same conditions, or beside it. */
function partnerOf(columns: Columns, quantity: Quantity, series: Series): HeadedColumn | undefined {
  const found = columns.of(quantity);
  const agree = (key: 'frequencyHz' | 'temperatureC', { heading }: HeadedColumn): boolean =>
    heading[key] === undefined || heading[key] === series[key];
  const fitting = found.filter(
    (column) => agree('frequencyHz', column) && agree('temperatureC', column),
  );
  const losses = columns.of('loss');
  if (fitting.length < 2 || fitting.length !== losses.length) return columns.one(quantity, fitting);
  return fitting[losses.findIndex(({ position }) => position === series.position)];
}

function pointReader(
  columns: Columns,
  series: Series,
  around: { frequencyHz?: number; temperatureC?: number },
  skipped: SkippedRows,
): (row: number) => TablePoint | undefined {
  const { place, all } = columns;
  const found = (quantity: Quantity): HeadedColumn | undefined =>
    partnerOf(columns, quantity, series);
  const valuesOf = (quantity: Quantity): Float64Array | undefined => {
    const column = found(quantity);
    if (column === undefined) return undefined;
    if (quantity === 'b' || quantity === 'j' || quantity === 'h') return columns.readPeaks(column);
    const { values } = columns.read(column);
    return quantity === 'frequency' || quantity === 'temperature' ? filledDown(values) : values;
  };
  const isMagNet =
    MAGNET_NAMES.every((key) => all.some(({ name }) => keyOf(name) === key)) &&
    columns.of('duty').length > 0;
  const losses = series.losses.map((column) => ({
    column,
    ...columns.read(column, isMagNet ? 'W/m³' : undefined),
  }));
  const [frequencies, bT, jT, hAPerM] = (['frequency', 'b', 'j', 'h'] as const).map(valuesOf);
  const [temperatures, duties, fallDuties, biases, formFactors, uncertainties] = (
    ['temperature', 'duty', 'fallDuty', 'bias', 'formFactor', 'uncertainty'] as const
  ).map(valuesOf);
  if ((frequencies ?? series.frequencyHz ?? around.frequencyHz) === undefined) {
    throw new InputError(
      `${place} gives no frequency. Pass --frequency-hz or --frequency-column, or put it in the file's name, as in loss_50Hz.csv.`,
    );
  }
  if ((bT ?? jT ?? series.bPeakT) === undefined) {
    throw new InputError(
      `${place} has no column of peak B or J among ${namesOf(all)}. Name it with --b-column.`,
    );
  }

  return (row) => {
    const at = (values: Float64Array | undefined): number | undefined =>
      values !== undefined && Number.isFinite(values[row]) ? values[row] : undefined;
    const [jPeakT, hPeakAPerM] = [at(jT), at(hAPerM)];
    const frequencyHz = series.frequencyHz ?? (frequencies ? at(frequencies) : around.frequencyHz);
    const bPeakT =
      series.bPeakT ??
      at(bT) ??
      (jPeakT === undefined ? undefined : jPeakT + MU0_H_PER_M * (hPeakAPerM ?? 0));
    const given = losses.filter(({ values }) => at(values) !== undefined);
    const skip = (reason: string, isExpected = false): undefined =>
      void skipped.add(row, reason, isExpected);

    if (losses.length > 0 && given.length === 0)
      return void skipped.addCell(
        row,
        losses[0].column,
        series.frequencyHz !== undefined || series.bPeakT !== undefined,
      );
    if (frequencyHz === undefined || bPeakT === undefined) {
      return void skipped.addCell(
        row,
        found(frequencyHz === undefined ? 'frequency' : bT ? 'b' : 'j'),
      );
    }
    const least = Math.min(frequencyHz, bPeakT, ...given.map(({ values }) => values[row]));
    if (least < 0) return skip('a negative frequency, flux density or loss');
    if (least === 0)
      return skip(
        frequencyHz === 0 ? 'at 0 Hz there is no loss per second' : 'zero flux density or loss',
        frequencyHz === 0 || bPeakT === 0,
      );
    // A tester lists the small mean field that it measured, which is no applied bias.
    if (Math.abs(at(biases) ?? 0) > 0.1 * (hPeakAPerM ?? 0))
      return skip('measured under a DC bias');

    const point: TablePoint = { frequencyHz, bPeakT };
    const optional = {
      temperatureC: series.temperatureC ?? (temperatures ? at(temperatures) : around.temperatureC),
      ...dutiesOf(
        at(duties),
        at(fallDuties),
        `${place}, ${columns.table.rowWord} ${columns.table.rowNumber(row)}`,
      ),
      jPeakT,
      hPeakAPerM,
      formFactor: at(formFactors),
      lossUncertaintyWPerKg: at(uncertainties),
    };
    for (const { unit, values } of given)
      point[unit?.dimension === 'lossPerKg' ? 'lossWPerKg' : 'lossWPerM3'] = values[row];
    return Object.assign(
      point,
      Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined)),
    );
  };
}

/** MagNet marks a sine with −1, and gives a triangle two shares that add up to 1. */
function dutiesOf(
  duty: number | undefined,
  fallDuty: number | undefined,
  place: string,
): { duty?: number; fallDuty?: number } {
  if (duty === undefined || duty === -1) return {};
  const flat = 1 - duty - (fallDuty ?? 1 - duty);
  if (duty > 0 && duty < 1 && flat > -1e-6 && (fallDuty ?? 1) > 0) {
    return flat > 1e-6 ? { duty, fallDuty } : { duty };
  }
  throw new InputError(
    `${place}: a duty of ${rounded(duty)}${fallDuty === undefined ? '' : ` and ${rounded(fallDuty)}`} does not fit in a period. Give shares between 0 and 1, head the column [%], or write -1 for a sine.`,
  );
}

/** A value that stands only beside the first row of its group, as merged cells leave it. */
function filledDown(values: Float64Array): Float64Array {
  const given = values.filter((value) => !Number.isNaN(value));
  const isSparse =
    given.length <= values.length / 2 && given.every((value, i) => value !== given[i - 1]);
  let last = NaN;
  return isSparse ? values.map((value) => (last = Number.isNaN(value) ? last : value)) : values;
}

/** The peaks of H and B at one frequency are a normal magnetisation curve. */
function curvesOf(points: readonly TablePoint[]): MagnetisationCurve[] {
  const groups = new Map<string, { frequencyHz: number; hAPerM: number[]; bT: number[] }>();
  for (const { frequencyHz, temperatureC, duty, hPeakAPerM, bPeakT } of points) {
    if (hPeakAPerM === undefined || duty !== undefined) continue;
    const key = `${frequencyHz.toPrecision(2)} ${temperatureC}`;
    const group = groups.get(key) ?? { frequencyHz, hAPerM: [], bT: [] };
    groups.set(key, group);
    group.hAPerM.push(hPeakAPerM);
    group.bT.push(bPeakT);
  }
  return [...groups.values()].flatMap(({ frequencyHz, hAPerM, bT }) => {
    const curve = curveOf(hAPerM, bT);
    return curve === undefined || hAPerM.length < 3 ? [] : [{ frequencyHz, ...curve }];
  });
}
