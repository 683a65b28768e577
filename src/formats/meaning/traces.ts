import { curveOf } from '../../analysis/curve-points.js';
import {
  closureGapOf,
  isBranch,
  joinBranches,
  reversed,
  splitAtJumps,
  type Trace,
} from '../../analysis/branches.js';
import { splitLoops } from '../../analysis/loop-splitting.js';
import { fluxDensityOf, type Loop, loopEnergyJPerM3 } from '../../analysis/loop.js';
import { InputError } from '../../errors.js';
import type { MagnetisationCurve } from '../../material-data.js';
import { largestMagnitude, meanProduct, withoutMean } from '../../signal/samples.js';
import { listOf, rounded } from '../../text.js';
import { headingOf } from '../headings/heading.js';
import { counted, namesOf } from '../table.js';
import type { Columns, HeadedColumn } from './columns.js';
import { SkippedRows } from './skipped-rows.js';
import { atFrequency, conditionsOf } from './surroundings.js';

/** A closed loop from a file, running counter-clockwise. */
export interface FileLoop extends Loop {
  frequencyHz?: number;
  temperatureC?: number;
  /** dB/dt or dJ/dt can be taken from it: it is one period, evenly sampled in time. */
  evenlySampled?: 'B' | 'J';
  warnings: string[];
}

export interface LabelledTrace extends Trace {
  label: string;
  frequencyHz?: number;
  temperatureC?: number;
}

const NOTABLE_GAP_SHARE = 0.01;

/** Two columns with no names are H and B if only one of them can be in tesla. */
export function nameBareColumns(columns: Columns): void {
  const { all } = columns;
  const bare = all.filter(({ name, heading }) => name === '' && heading.quantity === undefined);
  if (all.length !== 2 || bare.length !== 2) return;
  const [small, large] = bare.toSorted(
    (a, b) => largestMagnitude(a.values) - largestMagnitude(b.values),
  );
  const { units } = columns.reading.options;
  if (units?.b !== undefined && units.b !== 'T') return;
  if (largestMagnitude(small.values) > 3.5 || largestMagnitude(large.values) <= 3.5) return;
  columns.assign(small, 'b');
  columns.assign(large, 'h');
}

/** The runs of H and B in a table: one for each pair of columns, label and frequency. */
export function tracesOf(columns: Columns): LabelledTrace[] {
  const { table, reading } = columns;
  const around = conditionsOf(columns);
  const skipped = new SkippedRows(columns);
  const [frequencies, temperatures] = (['frequency', 'temperature'] as const).map((quantity) => {
    const column = columns.one(quantity);
    return column && columns.read(column).values;
  });
  const numbers = columns.of('loop').map((column) => columns.read(column).values);
  const words = table.labels.filter(({ name }) => headingOf(name).quantity === 'loop');
  const labelAt = (row: number): string =>
    [
      ...numbers.map((values) => (Number.isNaN(values[row]) ? '' : values[row])),
      ...words.map(({ textAt }) => textAt(row) ?? ''),
    ]
      .join(' ')
      .trim();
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
    let label = '';
    for (let row = 0; row < table.rowCount; row++) {
      label = labelAt(row) || label;
      if (!Number.isFinite(hAPerM[row] + fluxT[row])) {
        skipped.addCell(
          row,
          Number.isFinite(hAPerM[row]) ? flux : field,
          row > end && columns.all.length > 2,
        );
        continue;
      }
      const key = partsRows ? `${label} ${frequencies[row]}` : label;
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
    `${table.rowCount} rows of H and ${columns.of('b').length > 0 && !reading.options.columns?.j ? 'B' : 'J'}${usesAround ? atFrequency(around) : ''}`,
  );
  skipped.report();
  return traces;
}

/** Sorts traces into magnetisation curves and closed loops, joining branches in pairs. */
export function loopsAndCurvesOf(
  traces: readonly LabelledTrace[],
  { place, reading }: Columns,
): { loops: FileLoop[]; curves: MagnetisationCurve[] } {
  const found = { loops: [] as FileLoop[], curves: [] as MagnetisationCurve[] };
  const done = { joined: 0, turned: 0, unusedRows: 0 };
  const add = (loop: Loop, { frequencyHz, temperatureC }: LabelledTrace, gap: number): void => {
    const isClockwise = loopEnergyJPerM3(loop) < 0;
    if (isClockwise) done.turned++;
    const warnings =
      gap > NOTABLE_GAP_SHARE
        ? [
            `The loop does not close: its ends lie ${rounded(100 * gap, 2)} % of its size apart, and were joined by a straight line.`,
          ]
        : [];
    found.loops.push({
      ...(isClockwise ? reversed(loop) : { hAPerM: loop.hAPerM, bT: loop.bT }),
      frequencyHz,
      temperatureC,
      warnings,
    });
  };
  let waiting: Trace | undefined;
  for (const trace of traces) {
    const { hAPerM, bT, frequencyHz, label } = trace;
    const where = label === '' ? place : `${place}, loop ${label}`;
    const curve =
      isBranch(trace) || closureGapOf(trace) > 0 || bT.length < 8 ? curveOf(hAPerM, bT) : undefined;
    if (curve !== undefined) {
      found.curves.push(frequencyHz === undefined ? curve : { frequencyHz, ...curve });
      continue;
    }
    if (meanProduct(withoutMean(hAPerM), withoutMean(bT)) < 0) {
      throw new InputError(
        `${where}: B falls as H rises, so one of them has reversed polarity. Change the sign of that column.`,
      );
    }
    for (const piece of splitAtJumps(trace)) {
      if (!isBranch(piece)) {
        const loops = splitLoops(piece);
        if (loops.length === 0) {
          throw new InputError(
            `${where}: H and B form neither a closed loop nor a rising curve. Check the columns and the order of the rows, and record a whole cycle.`,
          );
        }
        for (const loop of loops) add(loop, trace, closureGapOf(loop));
        done.unusedRows += loops.reduce((rest, loop) => rest - loop.bT.length, piece.bT.length);
      } else if (waiting === undefined) waiting = piece;
      else {
        add(joinBranches(waiting, piece), trace, 0);
        done.joined++;
        waiting = undefined;
      }
    }
  }
  if (waiting !== undefined) {
    throw new InputError(
      `${place} holds a branch with no partner, which is too short for a loop. Give both the rising and the falling branch.`,
    );
  }
  const some = (count: number, thing: string): string[] =>
    count === 0 ? [] : [counted(count, thing)];
  const remarks = [
    listOf(
      [...some(found.loops.length, 'loop'), ...some(found.curves.length, 'magnetisation curve')],
      'and',
    ),
    ...some(done.joined, 'pair').map((pairs) => `${pairs} of branches joined`),
    ...some(done.turned, 'clockwise loop').map((loops) => `${loops} read backwards`),
    ...some(done.unusedRows, 'row').map((rows) => `skipped ${rows} outside any closed loop`),
  ];
  if (traces.length > 0) reading.notes.push(`${place}: ${remarks.join('; ')}.`);
  return found;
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
  if (fields.length === 1) return fluxes.map((flux) => [fields[0], flux]);
  if (fluxes.length === 1) return fields.map((field) => [field, fluxes[0]]);
  if (fields.length === fluxes.length) return fields.map((field, index) => [field, fluxes[index]]);
  throw new InputError(
    `${columns.place}: it is not clear which of ${namesOf(fields)} goes with which of ${namesOf(fluxes)}. Choose with --h-column and --b-column.`,
  );
}
