import { groupedBy } from '../../grouping.js';
import { startReading, type ReadingOptions } from '../options.js';
import type { Column, Table } from '../table.js';
import { columnsOfTables } from './content.js';
import { signalsOf } from './recordings.js';
import { baseName } from '../columns/surroundings.js';
import { hasTimeAxis, statedIntervalOf } from '../columns/time-axis.js';

/** A table with one signal against time, which needs a partner to make a recording. */
export interface LoneChannel {
  file: string;
  signal: Omit<Column, 'position'>;
  time?: Column;
  table: Table;
  intervalS?: number;
}

// F0000CH1.CSV, C2Trace00000.csv, "run 4 channel A.txt", shunt_01.csv.
const CHANNEL_MARK =
  /ch(?:an(?:nel)?)?[ _-]?[1-8a-d](?![a-z\d])|(?<![a-z])c[1-8](?!\d)|shunt|current|secondary/i;

export function loneChannelOf(
  file: string,
  table: Table,
  options: ReadingOptions,
): LoneChannel | undefined {
  if (table.columns.length > 3) return undefined;
  // The user's choice of channels applies once they are together.
  const chosen = { ...options, columns: { time: options.columns?.time } };
  const [columns] = columnsOfTables([table], startReading(file, chosen));
  const signals = signalsOf(columns);
  if (signals.length !== 1 || columns.of('loss').length > 0) return undefined;
  if (!hasTimeAxis(columns) && columns.all.length > 1) return undefined;
  const [signal] = signals;
  const isTelling = signal.heading.isNamed && signal.heading.quantity !== 'voltage';
  const own = isTelling || /\d/.test(signal.name) ? signal.name : undefined;
  const mark = CHANNEL_MARK.exec(baseName(file))?.[0];
  const time = columns.of('time').at(0);
  return {
    file,
    table,
    signal: {
      ...signal,
      name: own ?? mark ?? table.sheet ?? baseName(file),
      unit: signal.heading.unit?.symbol ?? signal.heading.strangeUnit,
    },
    time: time && {
      ...time,
      name: 'Time',
      unit: time.heading.unit?.symbol ?? time.heading.strangeUnit,
    },
    intervalS: statedIntervalOf(columns),
  };
}

/** Files belong together if their names differ only in the channel, or if they are the only two left. */
export function capturesOf<Lone extends LoneChannel>(channels: readonly Lone[]): Lone[][] {
  const groups = groupedBy(channels, ({ file }) => {
    const name = baseName(file);
    return file.slice(0, -name.length) + name.replace(CHANNEL_MARK, '').toLowerCase();
  }).map(([, group]) => group);
  const left = groups.filter((group) => group.length === 1).flat();
  // Two captures of the same channel are no pair.
  const isPair = left.length === 2 && left[0].signal.name !== left[1].signal.name;
  return isPair ? [...groups.filter((group) => group.length > 1), left] : groups;
}

/** The channels side by side, each after its own time column. */
export function tableOfCapture(channels: readonly LoneChannel[]): Table {
  const [{ table, intervalS }] = channels;
  const columns = channels.flatMap(
    ({ time, signal, table: { sheet }, intervalS: own = intervalS }) => {
      const hasNamesake = channels.filter((other) => other.signal.name === signal.name).length > 1;
      const counted =
        own === undefined || (own === intervalS && channels.every((other) => !other.time))
          ? []
          : [{ name: 'Time', unit: 's', values: signal.values.map((_, i) => i * own) }];
      return [
        ...(time ? [time] : counted),
        hasNamesake && sheet ? { ...signal, name: sheet } : signal,
      ];
    },
  );
  return {
    ...table,
    place: undefined,
    intervalS,
    columns: columns.map((column, index) => ({ ...column, position: index + 1 })),
  };
}
