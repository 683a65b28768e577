import { type Command, InvalidArgumentError, Option } from 'commander';
import { QUANTITIES } from '../src/formats/headings/quantities.js';
import { unitChoices, unitOf } from '../src/formats/headings/units.js';
import {
  columnFlag,
  type ReadingOptions,
  STATED_COLUMNS,
  STATED_SETTINGS,
  STATED_UNITS,
  type StatedColumn,
  type StatedUnit,
} from '../src/formats/options.js';
import { finiteNumber, positiveNumber } from './flags.js';

/** The reading flags as commander hands them over. */
type ReadingFlags = Pick<ReadingOptions, (typeof STATED_SETTINGS)[number]> &
  Partial<Record<`${StatedColumn}Column` | `${StatedUnit}Unit` | 'current' | 'secondary', string>>;

export interface RecordingFlags extends ReadingFlags {
  specimen?: string;
  calibration?: string[];
}

const CHANNELS: readonly string[] = ['current', 'secondary'];

/** The flags that settle how a table, a curve or a waveform is read. They come last in the help. */
export function addTableFlags(command: Command): Command {
  command.optionsGroup('Where a file does not say, or says it wrongly:');
  if (!command.options.some(({ long }) => long === '--frequency-hz'))
    command.option(
      '--frequency-hz <F>',
      'the frequency of data that do not give one',
      positiveNumber,
    );
  command.option(
    '--density-kg-per-m3 <D>',
    "the density, in place of a file's own",
    positiveNumber,
  );
  addColumnFlags(command, (quantity) => !CHANNELS.includes(quantity));
  return command
    .option('--peak-to-peak', 'the amplitudes of B in a loss table are from peak to peak')
    .addOption(
      new Option('--cells <QUANTITY>', 'what the cells of a wide table hold').choices([
        'loss',
        'b',
        'j',
        'h',
      ]),
    )
    .addOption(
      new Option('--decimal <MARK>', 'settles numbers such as 1,234').choices(['point', 'comma']),
    )
    .option('--sheet <NAME>', 'read only this sheet of a workbook or group of a TDMS file')
    .option('--sample-rate-hz <F>', 'the sample rate, in place of a time column', positiveNumber);
}

/** The flags that describe the bench behind a recording. */
export function addRecordingFlags(command: Command): Command {
  command
    .optionsGroup('The bench behind a run or a recording:')
    .option(
      '--calibration <FILE>',
      'recompute a run with this calibration; may be repeated',
      (path: string, earlier: string[] | undefined) => [...(earlier ?? []), path],
    )
    .option('--specimen <FILE>', 'a specimen file or a test file, for a recording in volts')
    .option('--shunt-ohm <R>', "the shunt, or a current probe's volts per ampere", positiveNumber)
    .option(
      '--integrator-s <RC>',
      "the second channel is an integrator's output with this time constant",
      positiveNumber,
    );
  addColumnFlags(command, (quantity) => CHANNELS.includes(quantity));
  return command
    .option('--current-scale <FACTOR>', "multiply the current's channel, as for a probe", factor)
    .option(
      '--secondary-scale <FACTOR>',
      'multiply the secondary; -1 undoes a reversed winding',
      factor,
    )
    .option('--allow-clipping', 'analyse a flat-topped channel, with a warning')
    .option('--b-coil-gain <G[,G]>', 'on several axes: for all B coils, or for each', each(factor))
    .option('--h-coil-gain <G[,G]>', 'the same for the H coils', each(factor))
    .option('--h-coil-area-turns-m2 <A[,A]>', "the H coils' constant", each(positiveNumber))
    .option(
      '--h-coil-angles-deg <X,Y>',
      'correct H for coils that are turned counter-clockwise by these',
      each(finiteNumber),
    );
}

export function readingOptionsOf(flags: ReadingFlags): ReadingOptions {
  const columnOf = (quantity: StatedColumn): string | undefined =>
    quantity === 'current' || quantity === 'secondary'
      ? flags[quantity]
      : flags[`${quantity}Column`];
  return {
    ...Object.fromEntries(STATED_SETTINGS.map((key) => [key, flags[key]])),
    columns: Object.fromEntries(STATED_COLUMNS.map((quantity) => [quantity, columnOf(quantity)])),
    units: Object.fromEntries(STATED_UNITS.map((quantity) => [quantity, flags[`${quantity}Unit`]])),
  };
}

/** The same, with the files that the flags of a recording name. */
export async function recordingOptionsOf(flags: RecordingFlags): Promise<ReadingOptions> {
  const options = { ...readingOptionsOf(flags), calibrations: flags.calibration };
  if (flags.specimen === undefined) return options;
  const { readSpecimenFile } = await import('../protocols/test-file/read.js');
  const { geometryOf } = await import('../src/specimen/specimen.js');
  return { ...options, geometry: geometryOf(await readSpecimenFile(flags.specimen)) };
}

export function filesNamedIn({
  specimen,
  calibration = [],
}: RecordingFlags): (string | undefined)[] {
  return [specimen, ...calibration];
}

function addColumnFlags(command: Command, isWanted: (quantity: StatedColumn) => boolean): void {
  for (const quantity of STATED_COLUMNS.filter(isWanted)) {
    command.option(
      `${columnFlag(quantity)} <COLUMN>`,
      `the name or position of the column of ${QUANTITIES[quantity].label}`,
    );
  }
  for (const quantity of STATED_UNITS.filter(isWanted)) {
    const { dimensions } = QUANTITIES[quantity];
    command.option(`--${quantity}-unit <UNIT>`, unitChoices(dimensions), (text: string) => {
      const unit = unitOf(text);
      if (unit !== undefined && dimensions.includes(unit.dimension)) return text;
      throw new InvalidArgumentError(`Give ${unitChoices(dimensions)}.`);
    });
  }
}

function each(numberOf: (text: string) => number): (text: string) => number[] {
  return (text) => text.split(',').map((part) => numberOf(part.trim()));
}

function factor(text: string): number {
  const value = finiteNumber(text);
  if (value === 0)
    throw new InvalidArgumentError('Give a factor other than zero, such as 10 or -1.');
  return value;
}
