import type { LocusRecording } from '../../analysis/files/locus-recording.js';
import type { Channel } from '../../analysis/files/recording.js';
import { InputError } from '../../errors.js';
import { resolutionOf } from '../../signal/records/noise.js';
import type { Columns } from '../columns/columns.js';
import { SkippedRows } from '../columns/skipped-rows.js';
import { atFrequency, conditionsOf } from '../columns/surroundings.js';
import { hasTimeAxis } from '../columns/time-axis.js';
import type { LocusColumns, VectorColumns } from '../columns/vectors.js';
import { nameOf } from '../table.js';
import { describeRecording, timedChannels } from './recordings.js';
import { labelsOf } from './traces.js';

type Rows = Omit<LocusRecording, 'name'>;

const FEWEST_ROWS = 3;

/** The loci of a table: one for each set of axes, and for each label in a column `loop`. */
export function locusRecordingsOf(
  columns: Columns,
  loci: readonly LocusColumns[],
): LocusRecording[] {
  const { place, table } = columns;
  const around = conditionsOf(columns);
  const labels = labelsOf(columns);
  const isTimed = hasTimeAxis(columns) && new Set(labels).size < 2;
  const skipped = new SkippedRows(columns);
  const found = loci.flatMap((locus): Rows[] => {
    const [flux, field] = [locus.flux, locus.field].map((vector) => channelsOf(columns, vector));
    const { label } = locus;
    const all = [...locus.flux.columns, ...(locus.field?.columns ?? [])];
    if (!isTimed) return untimedRows(columns, { label, flux, field }, all, labels, skipped);
    const { channels, intervalS } = timedChannels(columns, all, [...flux, ...field]);
    return [
      {
        label,
        flux: channels.slice(0, flux.length),
        field: channels.slice(flux.length),
        intervalS,
      },
    ];
  });
  const what = `${found.length > 1 ? `${found.length} loci` : 'a locus'} on ${loci[0].flux.columns.length} axes`;
  const usesAround = found.some(({ labelledFrequencyHz }) => labelledFrequencyHz === undefined);
  if (isTimed) describeRecording(columns, what, found[0].intervalS);
  else
    columns.describe(`${table.rowCount} rows of ${what}${usesAround ? atFrequency(around) : ''}`);
  skipped.report();
  return found.map(({ label, labelledFrequencyHz, ...rows }) => ({
    ...rows,
    name: label ? `${place}, locus ${label}` : place,
    label: [table.place, label].filter(Boolean).join(', ') || undefined,
    labelledFrequencyHz: labelledFrequencyHz ?? around.frequencyHz,
    temperatureC: around.temperatureC,
  }));
}

function channelsOf(columns: Columns, vector: VectorColumns | undefined): Channel[] {
  return (vector?.columns ?? []).map((column) => {
    const { values } = columns.read(column);
    const kind = vector === undefined || vector.kind === 'coil' ? 'secondary' : vector.kind;
    return { name: nameOf(column), kind, values, resolution: 0 };
  });
}

function untimedRows(
  columns: Columns,
  { label: own, flux, field }: Rows,
  sources: VectorColumns['columns'],
  labels: readonly (string | undefined)[] | undefined,
  skipped: SkippedRows,
): Rows[] {
  const frequency = columns.one('frequency');
  const frequenciesHz = frequency && columns.read(frequency).values;
  const groups = new Map<string, number[]>();
  for (let row = 0; row < columns.table.rowCount; row++) {
    const label = labels ? labels[row] : '';
    if (label === undefined) skipped.add(row, 'no other row has its label');
    else if (groups.get(label)?.push(row) === undefined) groups.set(label, [row]);
  }
  return [...groups].flatMap(([label, all]) => {
    const hasField = all.some((row) => field.some(({ values }) => !Number.isNaN(values[row])));
    const needed = hasField ? [...flux, ...field] : flux;
    const rows = all.filter((row) => {
      const gap = needed.findIndex(({ values }) => !Number.isFinite(values[row]));
      if (gap >= 0) skipped.addCell(row, sources[gap]);
      return gap < 0;
    });
    if (rows.length === 0 && groups.size > 1) return [];
    if (rows.length < FEWEST_ROWS) {
      throw new InputError(
        `${columns.place} is too short: a locus needs ${FEWEST_ROWS} rows with a number on every axis. Give one whole turn.`,
      );
    }
    const kept = needed.map((channel) => {
      const values = Float64Array.from(rows, (row) => channel.values[row]);
      return { ...channel, values, resolution: resolutionOf(values) };
    });
    const frequencyHz = frequenciesHz?.[rows[0]] ?? NaN;
    return {
      label: [own, groups.size > 1 && label].filter(Boolean).join(' '),
      flux: kept.slice(0, flux.length),
      field: kept.slice(flux.length),
      labelledFrequencyHz: frequencyHz >= 0 ? frequencyHz : undefined,
    };
  });
}
