import { extname } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { writeOutput } from '../../protocols/files.js';
import {
  prepareReport,
  type ReportFormat,
  type ReportOptions,
} from '../../protocols/report/report.js';
import { InputError } from '../../src/errors.js';
import { progressOn } from '../analyze/progress.js';
import { addSheetFlags, propertiesOf, type SheetFlags } from '../cards/flags.js';
import { checkOutputs } from '../outputs.js';
import {
  addRecordingFlags,
  addTableFlags,
  filesNamedIn,
  type RecordingFlags,
  recordingOptionsOf,
} from '../reading-flags.js';
import type { Terminal } from '../terminal.js';

type Details = NonNullable<ReportOptions['details']>;

interface Flags extends RecordingFlags, SheetFlags {
  out?: string;
  waveforms?: string;
  title?: string;
  detail?: Details;
  force?: boolean;
}

const FORMATS: Record<string, ReportFormat | undefined> = {
  '.html': 'html',
  '.htm': 'html',
  '.csv': 'csv',
  '.xlsx': 'xlsx',
};
const CONTENTS: Record<ReportFormat, string> = {
  html: 'report',
  csv: 'results',
  xlsx: 'results',
  waveforms: 'waveforms',
};

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<INPUT...>', 'run folders, cards, simulations or their results, and data files')
    .option('--out <FILE>', 'the report as .html, or the results as .csv or .xlsx')
    .option('--waveforms <FILE>', 'write one period of each point as CSV')
    .option('--title <TEXT>', "the report's title, in place of the specimen's name")
    .option(
      '--detail <LABEL=TEXT>',
      'a line for its head, such as Customer=Acme; may be repeated',
      withDetail,
    )
    .option('--force', 'replace the files if they exist');
  addSheetFlags(command.optionsGroup('To separate the loss of data files into three parts:'));
  addRecordingFlags(command);
  addTableFlags(command);
  command.action((paths: string[], flags: Flags) => report(paths, flags, terminal));
}

function withDetail(text: string, earlier: Details | undefined): Details {
  const [, label = '', value = ''] = /^([^=]*)=(.*)$/s.exec(text)?.map((part) => part.trim()) ?? [];
  if (label === '' || value === '')
    throw new InvalidArgumentError('Give a label and a text, such as "Customer=Acme Motors".');
  return [...(earlier ?? []), { label, value }];
}

async function report(paths: string[], flags: Flags, terminal: Terminal): Promise<void> {
  const outputs = await outputsOf(paths, flags);
  const { warnings, render } = await prepareReport(paths, {
    ...(await recordingOptionsOf(flags)),
    ...propertiesOf(flags),
    title: flags.title,
    details: flags.detail,
    onProgress: progressOn(terminal),
  });
  // Both are made before either is written, so that a refusal leaves nothing behind.
  const contents = await Promise.all(outputs.map(({ format }) => render(format)));
  for (const warning of warnings) terminal.warn(warning);
  for (const [i, { path, format }] of outputs.entries()) {
    await writeOutput(path, contents[i], flags.force);
    terminal.note(`Wrote the ${CONTENTS[format]} to ${path}.`);
  }
}

async function outputsOf(
  inputs: readonly string[],
  flags: Flags,
): Promise<{ path: string; format: ReportFormat }[]> {
  const { out, waveforms, force } = flags;
  const outputs: { path: string; format: ReportFormat }[] = [];
  if (out !== undefined) {
    const format = FORMATS[extname(out).toLowerCase()];
    if (format === undefined)
      throw new InputError(
        `${out} must end in .html for a report, or in .csv or .xlsx for the results. For a PDF, print the report from a browser.`,
      );
    outputs.push({ path: out, format });
  }
  if (waveforms !== undefined) {
    if (!/\.(csv|txt)$/i.test(waveforms))
      throw new InputError(`The waveforms are written as CSV, so ${waveforms} must end in .csv.`);
    outputs.push({ path: waveforms, format: 'waveforms' });
  }
  if (outputs.length === 0)
    throw new InputError('Name the file to write, such as --out report.html.');
  await checkOutputs([out, waveforms], [...inputs, ...filesNamedIn(flags)], force);
  return outputs;
}
