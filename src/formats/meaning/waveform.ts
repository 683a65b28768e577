import { InputError } from '../../errors.js';
import { onePeriodOf } from '../../signal/records/one-period.js';
import { tabulate } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import type { Reading } from '../options.js';
import { nameOf, namesOf, type Table } from '../table.js';
import type { HeadedColumn } from '../columns/column-headings.js';
import { Columns } from '../columns/columns.js';
import { conditionsOf } from '../columns/surroundings.js';
import { instantsOf, nameTimeColumn, statedIntervalOf } from '../columns/time-axis.js';
import { fluxColumnsOf } from './traces.js';

/** One period of B(t) as the corners of straight lines, from time zero and without its closing point. */
export interface FluxWaveform {
  frequencyHz: number;
  timeS: Float64Array;
  bT: Float64Array;
}

/** `untimedHz` serves a file that has no time column, and is not held against one that has. */
export function fluxWaveformOf(
  tables: readonly Table[],
  reading: Reading,
  untimedHz?: number,
): FluxWaveform {
  const all = tables.map((table) => new Columns(table, reading));
  const withFlux = all.filter((columns) => fluxColumnsOf(columns).length > 0);
  if (withFlux.length > 1) {
    throw new InputError(
      `${reading.file} holds several waveforms. Choose a sheet with --sheet, or keep one in the file.`,
    );
  }
  const columns = withFlux.at(0) ?? all[0];
  const { place, table } = columns;
  const flux = fluxColumnOf(columns);
  const { values: bT } = columns.read(flux);
  const stepS = statedIntervalOf(columns);
  const timeS =
    instantsOf(columns, flux) ??
    (stepS === undefined ? undefined : tabulate(bT.length, (i) => i * stepS));
  const bad = bT.findIndex(
    (value, row) =>
      !Number.isFinite(value + (timeS?.[row] ?? 0)) ||
      (timeS !== undefined && timeS[row] < timeS[row - 1]),
  );
  if (bad >= 0) {
    throw new InputError(
      `${place}, ${table.rowWord} ${table.rowNumber(bad)}: a waveform needs a number for ${nameOf(flux)} in every row, in rising order of time. Correct that row.`,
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
  const found = onePeriodOf(
    timeS ?? tabulate(bT.length, (i) => i),
    bT,
    timeS && statedHz ? 1 / statedHz : undefined,
  );
  if (typeof found === 'string') throw new InputError(`${place}: ${found}`);
  const frequencyHz = statedHz ?? 1 / found.duration;
  const periods =
    found.periods > 1.01 ? `the last of ${rounded(found.periods, 3)} periods` : 'one period';
  columns.describe(`${periods} at ${rounded(frequencyHz, 6)} Hz, in ${found.values.length} points`);
  return {
    frequencyHz,
    timeS: found.time.map((time) => time / (found.duration * frequencyHz)),
    bT: found.values,
  };
}

/** Without names, one column is B, and of two the one that only rises is the time. */
function fluxColumnOf(columns: Columns): HeadedColumn {
  nameTimeColumn(columns);
  const named = fluxColumnsOf(columns);
  const unknown = (): HeadedColumn[] =>
    columns.all.filter(({ heading }) => heading.quantity === undefined);
  const rising = unknown().filter(({ values }) =>
    values.every((value, i) => !(value < values[i - 1])),
  );
  if (
    columns.all.length === 2 &&
    columns.of('time').length + columns.of('index').length === 0 &&
    rising.length === 1
  ) {
    columns.assign(rising[0], 'time');
  }
  const flux = columns.one(named.at(0)?.heading.quantity ?? 'b', named);
  if (flux !== undefined) return flux;
  if (unknown().length === 1 && columns.all.length <= 2) return columns.assign(unknown()[0], 'b');
  throw new InputError(
    `${columns.place} has no column of B among ${namesOf(columns.all)}. Name it with --b-column.`,
  );
}
