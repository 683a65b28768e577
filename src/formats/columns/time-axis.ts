import { InputError } from '../../errors.js';
import { extent } from '../../signal/samples.js';
import { intervalAbove } from '../headings/conditions.js';
import { nameOf } from '../table.js';
import type { HeadedColumn } from './column-headings.js';
import type { Columns } from './columns.js';

const FEWEST_SAMPLES = 16;

/** Names a column that only ever rises, beside one that swings, as the time or the row number. */
export function nameTimeColumn(columns: Columns): void {
  const { all, table, reading } = columns;
  if (table.rowCount < FEWEST_SAMPLES || reading.options.columns?.time !== undefined) return;
  const unknown = all.filter(({ heading }) => heading.quantity === undefined);
  const rising = unknown.filter(({ values }) => risesEvenly(values));
  if (rising.length === 0 || !all.some(({ values }) => swings(values))) return;
  const hasTime = columns.of('time').length > 0;
  for (const column of rising) {
    const isIndex = isCount(column.values) && reading.options.units?.time === undefined;
    columns.assign(column, isIndex || hasTime ? 'index' : 'time');
  }
}

/** The time from row to row as the user or the file states it, apart from any column. */
export function statedIntervalOf({ table, reading }: Columns): number | undefined {
  const { sampleRateHz } = reading.options;
  return sampleRateHz === undefined
    ? (table.intervalS ?? intervalAbove(table.title))
    : 1 / sampleRateHz;
}

export function hasTimeAxis(columns: Columns): boolean {
  if (columns.reading.options.columns?.time === 'none') return false;
  return columns.of('time').length > 0 || statedIntervalOf(columns) !== undefined;
}

/** The instants of a channel's samples, where a column gives them. Otherwise they are evenly spaced. */
export function instantsOf(columns: Columns, channel: HeadedColumn): Float64Array | undefined {
  const { reading, place } = columns;
  const intervalS = statedIntervalOf(columns);
  const times = reading.options.sampleRateHz === undefined ? columns.of('time') : [];
  // With a time column for each channel, they stand all to the left or all to the right.
  const isToTheRight = times.length > 1 && times[0].position > columns.all[0].position;
  const time = isToTheRight
    ? times.find(({ position }) => position > channel.position)
    : times.findLast(({ position }) => position < channel.position);
  const column = time ?? times.at(0);
  const hasUnit = column?.heading.unit !== undefined || reading.options.units?.time !== undefined;
  if (column !== undefined && (hasUnit || !isCount(column.values)))
    return columns.read(column).values;
  if (
    column !== undefined &&
    intervalS === undefined &&
    reading.options.frequencyHz === undefined
  ) {
    throw new InputError(
      `${place}: ${nameOf(column)} counts in whole numbers and has no unit. Pass --time-unit, or --sample-rate-hz if it numbers the samples.`,
    );
  }
  const index = column ?? columns.of('index').at(0);
  if (index === undefined || intervalS === undefined || !isCount(index.values)) return undefined;
  return columns.read(columns.assign(index, 'index')).values.map((count) => count * intervalS);
}

function isCount(values: Float64Array): boolean {
  const span = values[values.length - 1] - values[0];
  const isWhole = values.every((value) => Number.isInteger(value) || Number.isNaN(value));
  return (
    isWhole &&
    values.length >= FEWEST_SAMPLES &&
    span >= values.length - 1 &&
    span < 1.1 * values.length
  );
}

function risesEvenly(values: Float64Array): boolean {
  const { min, max } = extent(values);
  const step = (max - min) / (values.length - 1);
  return (
    step > 0 &&
    values.every(
      (value, i) =>
        !(value < values[i - 1]) && !(Math.abs(value - min - i * step) > 0.2 * (max - min)),
    )
  );
}

/** It goes both up and down by a good part of its range. */
function swings(values: Float64Array): boolean {
  let [lowest, highest, rise, fall] = [Infinity, -Infinity, 0, 0];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    [lowest, highest] = [Math.min(lowest, value), Math.max(highest, value)];
    [rise, fall] = [Math.max(rise, value - lowest), Math.max(fall, highest - value)];
  }
  return Math.min(rise, fall) > 0.2 * (highest - lowest);
}
