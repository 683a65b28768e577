import type { RecordingSetup } from '../analysis/files/recording.js';

export const STATED_COLUMNS = [
  'time',
  'frequency',
  'b',
  'j',
  'h',
  'loss',
  'temperature',
  'current',
  'secondary',
] as const;
export const STATED_UNITS = [
  'time',
  'frequency',
  'b',
  'h',
  'loss',
  'current',
  'secondary',
] as const;

/** The options that have a flag of their own name. */
export const STATED_SETTINGS = [
  ...(['peakToPeak', 'cells', 'decimal', 'sheet'] as const),
  ...(['frequencyHz', 'sampleRateHz', 'densityKgPerM3'] as const),
  ...(['shuntOhm', 'integratorS', 'currentScale', 'secondaryScale', 'allowClipping'] as const),
  ...(['bCoilGain', 'hCoilGain', 'hCoilAreaTurnsM2', 'hCoilAnglesDeg'] as const),
] satisfies (keyof ReadingOptions)[];

export type StatedColumn = (typeof STATED_COLUMNS)[number];
export type StatedUnit = (typeof STATED_UNITS)[number];

/** What a user says to settle or correct the reading of a file. Each has a flag. */
export interface ReadingOptions extends RecordingSetup {
  /** A column's name, or its position from 1. */
  columns?: Partial<Record<StatedColumn, string>>;
  /** They replace the units of a file that is read alone. The unit of `b` is that of J too. */
  units?: Partial<Record<StatedUnit, string>>;
  /** The amplitudes of B in a loss table are from peak to peak. */
  peakToPeak?: boolean;
  /** What the cells of a wide table hold, where its headings give only frequencies. */
  cells?: 'loss' | 'b' | 'j' | 'h';
  /** Settles numbers such as 1,234. */
  decimal?: 'point' | 'comma';
  /** Read only this sheet of a workbook, or this group of a TDMS file. */
  sheet?: string;
  sampleRateHz?: number;
  /** Files whose corrections replace those that a run stores. */
  calibrations?: readonly string[];
  signal?: AbortSignal;
  onProgress?: (progress: { file: string; bytesRead: number; sizeBytes: number }) => void;
}

/** The reading of one file: what the user said, and what is said back. */
export interface Reading {
  /** As messages name it. */
  readonly file: string;
  readonly options: ReadingOptions;
  /** A flag may then be meant for another file, so it does not replace a unit that this one states. */
  readonly isOneOfSeveral: boolean;
  /** Sentences on what was understood. */
  readonly notes: string[];
  /** Sentences on what was assumed or left out. */
  readonly warnings: string[];
}

export function startReading(
  file: string,
  options: ReadingOptions,
  isOneOfSeveral = false,
): Reading {
  return { file, options, isOneOfSeveral, notes: [], warnings: [] };
}

export function columnFlag(quantity: StatedColumn): string {
  return quantity === 'current' || quantity === 'secondary'
    ? `--${quantity}`
    : `--${quantity}-column`;
}

/** The flags behind the options that say how to read a file, for a message where none can apply. */
export function statedFlagsOf({ columns, units, geometry, ...rest }: ReadingOptions): string[] {
  return [
    ...(geometry ? ['--specimen'] : []),
    ...STATED_SETTINGS.filter((key) => rest[key] !== undefined).map(
      (key) => `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`,
    ),
    ...STATED_COLUMNS.filter((quantity) => columns?.[quantity] !== undefined).map(columnFlag),
    ...STATED_UNITS.filter((quantity) => units?.[quantity] !== undefined).map(
      (quantity) => `--${quantity}-unit`,
    ),
  ];
}
