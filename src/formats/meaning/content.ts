import type { LocusRecording } from '../../analysis/files/locus-recording.js';
import type { Recording } from '../../analysis/files/recording.js';
import { InputError } from '../../errors.js';
import type { MagnetisationCurve, NamedMaterial } from '../../material-data.js';
import { isBranch } from '../../analysis/files/branches.js';
import { extent } from '../../signal/samples.js';
import { TESTER_LAYOUT } from '../files/tester-settings.js';
import { conditionsAbove, materialAbove } from '../headings/conditions.js';
import type { Reading } from '../options.js';
import { namesOf, type Table, type TableFile } from '../table.js';
import { Columns } from '../columns/columns.js';
import { lociIn } from '../columns/vectors.js';
import { locusRecordingsOf } from './locus-recordings.js';
import { type FileLoop, loopsAndCurvesOf } from './loops.js';
import { pointsOf, type TablePoint } from './losses.js';
import { recordingOf, signalsOf } from './recordings.js';
import { testerSamples } from './tester.js';
import { hasTimeAxis, nameTimeColumn } from '../columns/time-axis.js';
import { fluxColumnsOf, tracesOf } from './traces.js';
import { nameBareColumns } from '../columns/unnamed.js';
import { completeWideHeadings } from '../columns/wide.js';

/** All that a file holds, in SI units. */
export interface Content {
  material: NamedMaterial;
  recordings: Recording[];
  loci: LocusRecording[];
  loops: FileLoop[];
  points: TablePoint[];
  curves: MagnetisationCurve[];
}

type TableKind = 'recording' | 'losses' | 'traces' | 'unknown';

const FEWEST_RECORDED_ROWS = 32;

export function contentOf({ layout, tables }: TableFile, reading: Reading): Content {
  const material = materialAbove(tables.flatMap(({ title }) => title));
  const content: Content = {
    material,
    recordings: [],
    loci: [],
    loops: [],
    points: [],
    curves: [],
  };
  const samples = layout === TESTER_LAYOUT ? testerSamples(tables, reading) : undefined;
  if (samples !== undefined) return { ...content, ...samples };

  const unknown: Columns[] = [];
  for (const columns of columnsOfTables(tables, reading)) {
    const kind = kindOf(columns);
    const loci = kind === 'losses' ? [] : lociIn(columns);
    if (loci.length > 0) content.loci = content.loci.concat(locusRecordingsOf(columns, loci));
    else if (kind === 'unknown') unknown.push(columns);
    else if (kind === 'recording') content.recordings.push(recordingOf(columns));
    else {
      const found =
        kind === 'losses' ? pointsOf(columns) : loopsAndCurvesOf(tracesOf(columns), columns);
      if ('points' in found) content.points = content.points.concat(found.points);
      else content.loops = content.loops.concat(found.loops);
      content.curves = content.curves.concat(found.curves);
      material.densityKgPerM3 ??= densityIn(columns);
    }
  }
  if (unknown.length === tables.length) throw notUnderstood(unknown);
  for (const { place, all } of unknown) {
    reading.warnings.push(
      `${place}: skipped, since ${namesOf(all)} make no recording, loop, curve or loss table.`,
    );
  }
  if (
    [content.recordings, content.loci, content.loops, content.points, content.curves].every(
      ({ length }) => length === 0,
    )
  ) {
    throw new InputError(
      `${reading.file} has no usable rows. ${reading.warnings.at(0) ?? reading.notes.at(-1) ?? ''} Check its values.`,
    );
  }
  return content;
}

/** Each table's columns, with every heading that the table's shape implies filled in. */
export function columnsOfTables(tables: readonly Table[], reading: Reading): Columns[] {
  let temperature: string[] = [];
  return tables.map((table, index) => {
    // A temperature above one block holds for the blocks below it, which state only their frequency.
    if (index > 0 && tables[index - 1].sheet !== table.sheet) temperature = [];
    const title = [...temperature, ...table.title];
    const { temperatureC } = conditionsAbove(title);
    if (temperatureC !== undefined) temperature = [`Temperature = ${temperatureC}`];
    const columns = new Columns({ ...table, title }, reading);
    nameTimeColumn(columns);
    if (!hasTimeAxis(columns)) {
      completeWideHeadings(columns);
      nameBareColumns(columns);
    }
    return columns;
  });
}

function kindOf(columns: Columns): TableKind {
  const [fields, fluxes] = [columns.of('h'), fluxColumnsOf(columns)];
  const hasFields = fields.length > 0 && fluxes.length > 0;
  const isLong = columns.table.rowCount >= FEWEST_RECORDED_ROWS;
  const isSigned = signalsOf(columns).some(({ values }) => extent(values).min < 0);
  if (columns.of('loss').length > 0 && !(hasTimeAxis(columns) && isLong && isSigned))
    return 'losses';
  if (hasFields) {
    const isOneWay = isBranch({ hAPerM: fields[0].values, bT: fluxes[0].values });
    return hasTimeAxis(columns) && !isOneWay && !hasSeveralLoops(columns) ? 'recording' : 'traces';
  }
  const signals = signalsOf(columns);
  const isRecording = hasTimeAxis(columns)
    ? signals.length > 0
    : signals.length >= 2 && isLong && isSigned;
  return isRecording ? 'recording' : 'unknown';
}

function hasSeveralLoops(columns: Columns): boolean {
  return columns.of('loop').some(({ values }) => values[0] !== values[values.length - 1]);
}

function densityIn(columns: Columns): number | undefined {
  const { min, max } = extent(columns.of('density').at(0)?.values ?? []);
  return min === max && min > 500 ? min : undefined;
}

function notUnderstood(unknown: readonly Columns[]): InputError {
  const [largest] = unknown.toSorted((a, b) => b.table.rowCount - a.table.rowCount);
  const { place, all } = largest;
  if (largest.of('frequency').length > 0 && fluxColumnsOf(largest).length > 0) {
    return new InputError(
      `${place} has no column of loss among ${namesOf(all)}. Name it with --loss-column.`,
    );
  }
  return new InputError(
    `${place}: it is not clear what ${namesOf(all)} ${all.length > 1 ? 'hold' : 'holds'}. Name the columns: --frequency-column, --b-column and --loss-column for a loss table, --h-column and --b-column for a loop or a curve, or --time-column, --current and --secondary for a recording.`,
  );
}
