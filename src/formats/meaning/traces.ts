import type { Trace } from '../../analysis/files/branches.js';
import { fluxDensityOf } from '../../analysis/loop.js';
import { InputError } from '../../errors.js';
import { largestMagnitude } from '../../signal/samples.js';
import { headingOf } from '../headings/heading.js';
import { namesOf } from '../table.js';
import type { HeadedColumn } from '../columns/column-headings.js';
import type { Columns } from '../columns/columns.js';
import { SkippedRows } from '../columns/skipped-rows.js';
import { atFrequency, conditionsOf } from '../columns/surroundings.js';

export interface LabelledTrace extends Trace {
  label: string;
  frequencyHz?: number;
  temperatureC?: number;
}

/** The runs of H and B in a table: one for each pair of columns, label and frequency. */
export function tracesOf(columns: Columns): LabelledTrace[] {
  const { table } = columns;
  const around = conditionsOf(columns);
  const skipped = new SkippedRows(columns);
  const [frequencies, temperatures] = (['frequency', 'temperature'] as const).map((quantity) => {
    const column = columns.one(quantity);
    return column && columns.read(column).values;
  });
  const labels = labelsOf(columns);
  // A frequency that is measured anew in each row does not part the rows.
  const partsRows = frequencies !== undefined && new Set(frequencies).size <= table.rowCount / 2;

  const traces = pairsOf(columns).flatMap(([field, flux]) => {
    const read = (column: HeadedColumn): Float64Array =>
      largestMagnitude(column.values) > 0 && column.values.every((value) => !(value < 0))
        ? columns.readPeaks(column)
        : columns.read(column).values;
    const [hAPerM, fluxT] = [read(field), read(flux)];
    const groups = new Map<string, { label: string; rows: number[] }>();
    const end = hAPerM.findLastIndex((value, row) => !Number.isNaN(value + fluxT[row]));
    for (let row = 0; row < table.rowCount; row++) {
      const label = labels === undefined ? '' : labels[row];
      if (label === undefined) {
        skipped.add(row, 'no other row has its label');
        continue;
      }
      if (!Number.isFinite(hAPerM[row] + fluxT[row])) {
        skipped.addCell(
          row,
          Number.isFinite(hAPerM[row]) ? flux : field,
          row > end && columns.all.length > 2,
        );
        continue;
      }
      const key = `${label.toLowerCase()} ${partsRows ? frequencies[row] : ''}`;
      const group = groups.get(key) ?? { label, rows: [] };
      groups.set(key, group);
      group.rows.push(row);
    }
    return [...groups.values()].map(({ label: name, rows }) => {
      const [h, b] = [hAPerM, fluxT].map((values) => Float64Array.from(rows, (row) => values[row]));
      const condition = (
        key: 'frequencyHz' | 'temperatureC',
        values?: Float64Array,
      ): number | undefined =>
        [flux.heading[key], field.heading[key], values?.[rows[0]], around[key]].find((value) =>
          Number.isFinite(value),
        );
      return {
        label: name,
        hAPerM: h,
        bT: flux.heading.quantity === 'j' ? fluxDensityOf(b, h) : b,
        frequencyHz: condition('frequencyHz', frequencies),
        temperatureC: condition('temperatureC', temperatures),
      };
    });
  });
  const usesAround =
    frequencies === undefined &&
    traces.some(({ frequencyHz }) => frequencyHz === around.frequencyHz);
  columns.describe(
    `${table.rowCount} rows of H and ${fluxColumnsOf(columns)[0].heading.quantity === 'j' ? 'J' : 'B'}${usesAround ? atFrequency(around) : ''}`,
  );
  skipped.report();
  return traces;
}

/** B where the table has it, unless the user named a column of J. */
export function fluxColumnsOf(columns: Columns): HeadedColumn[] {
  const [b, j] = [columns.of('b'), columns.of('j')];
  const isJ =
    columns.reading.options.columns?.j !== undefined || !b.some(({ heading }) => heading.isNamed);
  return j.length > 0 && isJ ? j : b;
}

function pairsOf(columns: Columns): [field: HeadedColumn, flux: HeadedColumn][] {
  const [fields, fluxes] = [columns.of('h'), fluxColumnsOf(columns)];
  if (new Set(fluxes.flatMap(({ name }) => /^[bj][ _]?([xyz])/i.exec(name)?.[1] ?? [])).size > 1) {
    throw new InputError(
      `${columns.place} has several axes that make no locus, ${namesOf(fluxes)}. List those of one in --h-column and --b-column, parted by commas, or name a single axis.`,
    );
  }
  if (fields.length === 1) return fluxes.map((flux) => [fields[0], flux]);
  if (fluxes.length === 1) return fields.map((field) => [field, fluxes[0]]);
  if (fields.length === fluxes.length) return fields.map((field, index) => [field, fluxes[index]]);
  throw new InputError(
    `${columns.place}: it is not clear which of ${namesOf(fields)} goes with which of ${namesOf(fluxes)}. Choose with --h-column and --b-column.`,
  );
}

/**
 * The loop or branch of each row. A label holds until the next, and one that a single row has, such
 * as "Total", gives none. Undefined where the table has no labels, or they only count its rows.
 */
export function labelsOf(columns: Columns): (string | undefined)[] | undefined {
  const { labels, rowCount } = columns.table;
  const readers = [
    ...columns.of('loop').map(
      ({ values }) =>
        (row: number) =>
          Number.isNaN(values[row]) ? undefined : String(values[row]),
    ),
    ...labels.filter(({ name }) => headingOf(name).quantity === 'loop').map(({ textAt }) => textAt),
  ];
  if (readers.length === 0) return undefined;
  const filled = readers.map((read) => {
    const cells = Array.from({ length: rowCount }, (_, row) => read(row));
    let last = cells.find((cell) => cell !== undefined);
    return cells.map((cell) => (last = cell ?? last));
  });
  const names = filled[0].map((_, row) => filled.map((cells) => cells[row]).join(' '));
  const counts = new Map<string, number>();
  for (const name of names)
    counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + 1);
  if (counts.size > rowCount / 2) return undefined;
  for (const column of columns.of('loop')) columns.read(column);
  return names.map((name) => (counts.get(name.toLowerCase()) === 1 ? undefined : name));
}
