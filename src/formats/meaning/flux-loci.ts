import { InputError } from '../../errors.js';
import { gapOf } from '../../models/rotational/field/seam.js';
import { onePeriodOf } from '../../signal/records/one-period.js';
import { amplitude, tabulate } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import { Columns } from '../columns/columns.js';
import { conditionsOf } from '../columns/surroundings.js';
import { instantsOf, nameTimeColumn, statedIntervalOf } from '../columns/time-axis.js';
import { type LocusColumns, lociIn } from '../columns/vectors.js';
import type { Reading } from '../options.js';
import type { Table } from '../table.js';

/** One evenly sampled period of B on two or three axes. */
export interface FileFluxLocus {
  /** Tells it from the file's other loci. */
  name?: string;
  frequencyHz: number;
  bT: Float64Array[];
}

/** Fewer rows than this are the corners of a polygon, and not samples of a smooth curve. */
const FEWEST_SAMPLES = 16;
const POLYGON_SAMPLES = 4096;
/** No locus is likely to lie at right angles to a direction with these shares of its other axes. */
export const ODD_SHARES = [1, 0.382, 0.236];
const WIDEST_GAP_SHARE = 0.02;

/** The loci of B in a file. None where it has one axis. `untimedHz` serves one with no time column. */
export function fluxLociOf(
  tables: readonly Table[],
  reading: Reading,
  untimedHz?: number,
): FileFluxLocus[] {
  return tables.flatMap((table) => {
    const columns = new Columns(table, reading);
    nameTimeColumn(columns);
    const loci = lociIn(columns).filter(({ flux }) => flux.kind !== 'coil');
    const read = loci.map((locus) => fluxLocusOf(columns, locus, untimedHz));
    if (read.length > 0) {
      const [{ frequencyHz, periods }] = read;
      const which = periods > 1.01 ? `the last of ${rounded(periods, 3)} periods` : 'one period';
      const what = read.length > 1 ? `${read.length} loci` : 'a locus';
      columns.describe(`${which} of ${what} at ${rounded(frequencyHz, 6)} Hz`);
    }
    return read.map(({ frequencyHz, bT }, index) => ({
      name: [table.place, loci[index].label].filter(Boolean).join(', ') || undefined,
      frequencyHz,
      bT,
    }));
  });
}

function fluxLocusOf(
  columns: Columns,
  { flux }: LocusColumns,
  untimedHz: number | undefined,
): FileFluxLocus & { periods: number } {
  const { place, table, reading } = columns;
  const axes = flux.columns.map((column) => columns.read(column).values);
  const stepS = statedIntervalOf(columns);
  const timeS =
    instantsOf(columns, flux.columns[0]) ??
    (stepS === undefined ? undefined : tabulate(table.rowCount, (i) => i * stepS));
  const time = timeS ?? tabulate(table.rowCount, (i) => i);
  const bad = time.findIndex(
    (at, row) => !axes.every((axis) => Number.isFinite(axis[row] + at)) || at < time[row - 1],
  );
  if (bad >= 0) {
    throw new InputError(
      `${place}, ${table.rowWord} ${table.rowNumber(bad)}: a locus needs a number for every axis in every row, in rising order of time. Correct that row.`,
    );
  }
  const statedHz =
    reading.options.frequencyHz ??
    (timeS ? undefined : (conditionsOf(columns).frequencyHz ?? untimedHz));
  if (timeS === undefined && statedHz === undefined) {
    throw new InputError(
      `${place} has no time column. Pass --frequency-hz, or name the column with --time-column.`,
    );
  }
  const found = onePeriodOf(time, projectionOf(axes), timeS && statedHz ? 1 / statedHz : undefined);
  if (typeof found === 'string') throw new InputError(`${place}: ${found}`);
  const { duration, periods } = found;
  const start = periods > 1 ? time[time.length - 1] - duration : time[0];
  const count = found.time.length;
  const isEven = found.time.every((at, i) => Math.abs((at / duration) * count - i) < 0.05);
  const firstRow = time.findIndex((at) => at > start - (0.5 * duration) / count);
  const rows = axes.map((axis) => axis.subarray(firstRow, firstRow + count));
  if (isEven && !comesRound(rows)) {
    throw new InputError(
      `${place}: B does not come back to where it starts on every axis. Give one whole period.`,
    );
  }
  return {
    frequencyHz: statedHz ?? 1 / duration,
    periods,
    bT:
      isEven && count >= FEWEST_SAMPLES
        ? rows
        : axes.map((axis) => polygonOf(time, axis, start, duration, 2 * count)),
  };
}

/** One signal with the period of the whole locus, which moves briskly where the file begins. */
function projectionOf(axes: readonly Float64Array[]): Float64Array {
  const speeds = axes.map((axis) => axis[1] - axis[0]);
  const order = [...axes.keys()].sort((a, b) => Math.abs(speeds[b]) - Math.abs(speeds[a]));
  const weights = speeds.map(
    (speed, axis) => ODD_SHARES[order.indexOf(axis)] * (speed < 0 ? -1 : 1),
  );
  return tabulate(axes[0].length, (row) =>
    axes.reduce((sum, values, axis) => sum + weights[axis] * values[row], 0),
  );
}

function comesRound(axes: readonly Float64Array[]): boolean {
  const allowedT = WIDEST_GAP_SHARE * Math.max(...axes.map(amplitude));
  return axes.every(
    (axis) =>
      gapOf(axis, 0, { steps: axis.length, axes: 1, stepStride: 1, axisStride: 0 }) <= allowedT,
  );
}

/** Even samples of the straight lines between the rows. Past the last row, the line runs to the first. */
function polygonOf(
  time: Float64Array,
  values: Float64Array,
  start: number,
  duration: number,
  leastSamples: number,
): Float64Array {
  const count = Math.max(POLYGON_SAMPLES, 2 ** Math.ceil(Math.log2(leastSamples)));
  let row = 0;
  return tabulate(count, (i) => {
    const at = start + (i * duration) / count;
    while (row < time.length - 1 && time[row + 1] <= at) row++;
    const isLast = row === time.length - 1;
    const [nextAt, next] = isLast
      ? [start + duration, values[0]]
      : [time[row + 1], values[row + 1]];
    return values[row] + ((next - values[row]) * (at - time[row])) / (nextAt - time[row]);
  });
}
