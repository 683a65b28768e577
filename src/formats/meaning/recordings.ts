import type { Channel, Recording } from '../../analysis/files/recording.js';
import { InputError } from '../../errors.js';
import { evenlySampled } from '../../signal/records/even-sampling.js';
import { resolutionOf } from '../../signal/records/noise.js';
import { amplitude } from '../../signal/samples.js';
import { counted, rounded } from '../../text.js';
import { keyOf } from '../headings/heading.js';
import type { Quantity } from '../headings/quantities.js';
import { nameOf, namesOf, numbered } from '../table.js';
import type { HeadedColumn } from '../columns/column-headings.js';
import type { Columns } from '../columns/columns.js';
import { conditionsOf } from '../columns/surroundings.js';
import { instantsOf, statedIntervalOf } from '../columns/time-axis.js';
import { fluxColumnsOf } from './traces.js';

const SIGNALS: readonly (Quantity | undefined)[] = [
  ...(['current', 'secondary', 'integrator', 'primary', 'voltage', 'h', 'b', 'j'] as const),
  undefined,
];
const FEWEST_SAMPLES = 8;
// Instruments write infinity, or 9.9e37, for a sample over range.
const OVER_RANGE = 1e30;
const MAX_MISSING_SHARE = 0.01;

/** The columns that could be a channel of a recording. */
export function signalsOf(columns: Columns): HeadedColumn[] {
  return columns.all.filter(({ heading }) => SIGNALS.includes(heading.quantity));
}

/** The two channels of a table that give H and B, on one even time base. */
export function recordingOf(columns: Columns): Recording {
  const chosen = chooseChannels(columns);
  const read = chosen.map((column) => readChannel(columns, column));
  const { channels, intervalS } = timedChannels(columns, chosen, read);
  describeRecording(columns, 'a recording', intervalS);
  const { frequencyHz: labelledFrequencyHz, temperatureC } = conditionsOf(columns);
  const [field, flux] = channels;
  return { name: columns.place, field, flux, intervalS, labelledFrequencyHz, temperatureC };
}

/** Puts what was read from some columns on one even time base. Without one, a frequency must be known. */
export function timedChannels(
  columns: Columns,
  chosen: readonly HeadedColumn[],
  read: readonly Omit<Channel, 'resolution'>[],
): { channels: Channel[]; intervalS?: number } {
  const { place, reading } = columns;
  const instants = chosen.map((column) => instantsOf(columns, column));
  const stated = statedIntervalOf(columns);
  const isTimed = instants[0] !== undefined || stated !== undefined;
  if (!isTimed && conditionsOf(columns).frequencyHz === undefined) {
    throw new InputError(
      `${place} has no time column. Pass --sample-rate-hz or --frequency-hz, or name the columns: --time-column for a recording, --h-column and --b-column for a loop.`,
    );
  }
  const series = read.map(({ values }, index) =>
    usableSamples(columns, chosen[index], values, instants[index], stated ?? 1),
  );
  const even = evenlySampled(series);
  if (even === undefined) {
    throw new InputError(
      `${place}: the channels do not cover the same time. Check that they come from one capture.`,
    );
  }
  if (even.isResampled) {
    reading.notes.push(
      `${place}: the samples are not evenly spaced or not simultaneous, and were interpolated.`,
    );
  }
  const channels = read.map((channel, index) => ({
    ...channel,
    values: even.channels[index],
    resolution: resolutionOf(series[index].values),
  }));
  return { channels, intervalS: isTimed ? even.intervalS : undefined };
}

export function describeRecording(columns: Columns, what: string, intervalS?: number): void {
  const rate = intervalS === undefined ? '' : ` at ${rounded(1 / intervalS, 6)} a second`;
  columns.describe(`${what} of ${columns.table.rowCount} samples${rate}`);
}

function chooseChannels(columns: Columns): [field: HeadedColumn, flux: HeadedColumn] {
  const stated = columns.reading.options.columns ?? {};
  const fluxes = fluxColumnsOf(columns);
  const field =
    (stated.current === undefined ? columns.one('h') : undefined) ?? columns.one('current');
  const flux =
    (stated.secondary === undefined
      ? columns.one(fluxes.at(0)?.heading.quantity ?? 'b', fluxes)
      : undefined) ??
    columns.one('secondary', [...columns.of('secondary'), ...columns.of('integrator')]);
  const missing = [field, flux].filter((column) => column === undefined).length;
  const unnamed = signalsOf(columns).filter(
    ({ heading }) => heading.quantity === undefined || heading.quantity === 'voltage',
  );
  // An input that is switched off may still be exported.
  const others = inChannelOrder(
    unnamed.length > missing ? unnamed.filter(({ values }) => amplitude(values) > 0) : unnamed,
  );
  if (missing > 0 && others.length !== missing) {
    const signals = signalsOf(columns);
    const flags = [field ? [] : ['--current COLUMN'], flux ? [] : ['--secondary COLUMN']].flat();
    throw new InputError(
      signals.length < 2
        ? `${columns.place} has one channel, and a loop needs two. Name the file of the other channel beside it.`
        : `${columns.place}: it is not clear which of ${namesOf(signals)} ${missing === 2 ? 'are the current and the secondary' : `is the ${field ? 'secondary' : 'current'}`}. Pass ${flags.join(' and ')}.`,
    );
  }
  return [
    field ?? columns.assign(others[0], 'current'),
    flux ?? columns.assign(others[others.length - 1], 'secondary'),
  ];
}

/** CH1 before CH2 and A before B, wherever their columns stand. */
function inChannelOrder(channels: HeadedColumn[]): HeadedColumn[] {
  const keys = new Map(
    channels.map((channel) => [channel, keyOf(channel.name.replace(/[[(].*/, ''))]),
  );
  const stems = new Set([...keys.values()].map((key) => key.replace(/\d+|[a-h]$/g, '')));
  if (stems.size > 1) return channels;
  return channels.toSorted((a, b) =>
    (keys.get(a) ?? '').localeCompare(keys.get(b) ?? '', 'en', { numeric: true }),
  );
}

function readChannel(columns: Columns, column: HeadedColumn): Omit<Channel, 'resolution'> {
  const { quantity } = column.heading;
  const isAmperes =
    quantity === 'current' &&
    /^(i\d?|ip|current|strom)$/.test(keyOf(column.name)) &&
    columns.reading.options.shuntOhm === undefined;
  const { values, unit } = columns.read(column, isAmperes ? 'A' : undefined);
  const kinds: Partial<Record<Quantity, Channel['kind']>> = {
    ...{ h: 'H', b: 'B', j: 'J', secondary: 'secondary', integrator: 'integrator' },
    current: unit?.dimension === 'current' ? 'current' : 'shunt',
  };
  return { name: nameOf(column), kind: kinds[quantity ?? 'other'] ?? 'secondary', values };
}

/** Drops samples with no number, and keeps the longest stretch in which time does not go back. */
function usableSamples(
  columns: Columns,
  column: HeadedColumn,
  values: Float64Array,
  instants: Float64Array | undefined,
  intervalS: number,
): { values: Float64Array; timeS: Float64Array | number } {
  const { place, table, reading } = columns;
  const at = (rows: readonly number[]): string =>
    numbered(table.rowWord, rows.map(table.rowNumber));
  const warn = (text: string): void => {
    if (!reading.warnings.includes(text)) reading.warnings.push(text);
  };
  const overRange = values.findIndex((value) => Math.abs(value) > OVER_RANGE);
  if (overRange >= 0) {
    throw new InputError(
      `${place}: ${nameOf(column)} is clipped: it is over range at ${at([overRange])}. Record it again on a larger range.`,
    );
  }
  const isGiven = (row: number): boolean => Number.isFinite(values[row] + (instants?.[row] ?? 0));
  const { from, to, isWhole } = longestForwardStretch(values.length, isGiven, instants);
  if (!isWhole)
    warn(
      `${place}: time goes back, as between captures. Only ${table.rowWord}s ${table.rowNumber(from)} to ${table.rowNumber(to - 1)} were used.`,
    );
  const missing: number[] = [];
  for (let row = from; row < to; row++) if (!isGiven(row)) missing.push(row);
  if (to - from - missing.length < FEWEST_SAMPLES) {
    throw new InputError(
      `${place} is too short: ${nameOf(column)} has under ${FEWEST_SAMPLES} samples in rising time. Record at least two periods, and keep the rows in the order of time.`,
    );
  }
  const ends = values.length - (to - from);
  if (isWhole && ends > 0)
    reading.notes.push(
      `${place}: skipped ${counted(ends, 'empty sample')} at the ends of ${nameOf(column)}.`,
    );
  if (missing.length === 0) {
    return {
      values: values.subarray(from, to),
      timeS:
        instants?.subarray(from, to) ??
        (from > 0 ? new Float64Array(to - from).map((_, i) => (from + i) * intervalS) : intervalS),
    };
  }
  if (missing.length > Math.max(1, MAX_MISSING_SHARE * values.length)) {
    throw new InputError(
      `${place}: ${nameOf(column)} or its time has no number in ${at(missing)}, too many to bridge. Export it again.`,
    );
  }
  warn(`${place}: a number is missing in ${at(missing)}, and was interpolated.`);
  const isKept = (_: number, row: number): boolean => row >= from && row < to && isGiven(row);
  return {
    values: values.filter(isKept),
    timeS: (instants ?? values.map((_, row) => row * intervalS)).filter(isKept),
  };
}

function longestForwardStretch(
  length: number,
  isGiven: (row: number) => boolean,
  instants: Float64Array | undefined,
): { from: number; to: number; isWhole: boolean } {
  const best = { from: 0, to: 0, isWhole: true };
  for (let row = 0, start = -1, before = -1; row < length; row++) {
    if (!isGiven(row)) continue;
    const goesBack = before >= 0 && instants !== undefined && instants[row] < instants[before];
    if (goesBack) best.isWhole = false;
    if (start < 0 || goesBack) start = row;
    if (row + 1 - start >= best.to - best.from) {
      best.from = start;
      best.to = row + 1;
    }
    before = row;
  }
  return best;
}
