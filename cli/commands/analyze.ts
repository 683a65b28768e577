import { type Command, Option } from 'commander';
import { writeOutput } from '../../protocols/files.js';
import { analyzeFiles, type InputAnalysis } from '../../protocols/inputs/analyze-files.js';
import { describeFile } from '../../protocols/inputs/describe-file.js';
import { loopsCsv, pointsCsv } from '../../protocols/inputs/result-tables.js';
import { InputError } from '../../src/errors.js';
import type { ReadingOptions } from '../../src/formats/options.js';
import { progressOn } from '../analyze/progress.js';
import { formatCurve, formatPoints, formatSummary } from '../analyze/tables.js';
import { checkOutputs, writtenAs } from '../outputs.js';
import {
  addRecordingFlags,
  addTableFlags,
  filesNamedIn,
  type RecordingFlags,
  recordingOptionsOf,
} from '../reading-flags.js';
import type { Terminal } from '../terminal.js';

interface Flags extends RecordingFlags {
  out?: string;
  loops?: string;
  columns?: boolean;
  force?: boolean;
  json?: boolean;
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<FILE...>', 'recordings, loops, loci, tables, workbooks or run folders')
    .option('--out <FILE>', 'write the points as a CSV table that fit accepts', writtenAs('csv'))
    .option('--loops <FILE>', 'write the loops and loci as CSV', writtenAs('csv'))
    .option('--force', 'replace those files if they exist')
    .option('--json', 'print one JSON document')
    .addOption(
      new Option('--columns', "list each file's columns and analyse nothing").conflicts([
        'out',
        'loops',
        'calibration',
      ]),
    );
  addRecordingFlags(command);
  addTableFlags(command);
  command.action(async (paths: string[], flags: Flags) => {
    const options = { ...(await recordingOptionsOf(flags)), onProgress: progressOn(terminal) };
    await (flags.columns ? listColumns : analyze)(paths, options, flags, terminal);
  });
}

async function analyze(
  paths: string[],
  options: ReadingOptions,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  await checkOutputs([flags.out, flags.loops], [...paths, ...filesNamedIn(flags)], flags.force);
  const analyses = await analyzeFiles(paths, options);
  for (const analysis of analyses) report(analysis, terminal);
  const good = analyses.filter(({ error }) => error === undefined);
  if (good.length === 0) return;

  const points = good.flatMap(({ file, results }) =>
    results.map(({ point }) => ({ file, ...point })),
  );
  const curves = good.flatMap(({ file, curves: own }) => own.map((curve) => ({ file, ...curve })));
  if (flags.json) {
    const files = analyses.map(({ file, material, sources, notes, warnings, error }) => ({
      file,
      ...material,
      sources,
      notes,
      warnings,
      error: error?.message,
    }));
    terminal.json({ points, curves, files });
  } else if (points.length > 0) terminal.result(formatPoints(points, analyses.length > 1));
  else terminal.result(curves.map(formatCurve).join('\n\n'));

  const outputs = [
    { path: flags.out, what: 'points', count: points.length, text: pointsCsv },
    {
      path: flags.loops,
      what: 'loops',
      count: good.flatMap(({ results }) => results.filter(({ loop, locus }) => loop ?? locus))
        .length,
      text: loopsCsv,
    },
  ];
  for (const { path, what, count, text } of outputs) {
    if (path === undefined) continue;
    if (count === 0)
      throw new InputError(`${path} was not written, since the input holds no ${what}.`);
    await writeOutput(path, text(good), flags.force);
    terminal.note(`Wrote the ${what} to ${path}.`);
  }
}

function report(
  { file, notes, warnings, results, error }: InputAnalysis,
  terminal: Terminal,
): void {
  for (const note of notes) terminal.note(note);
  for (const warning of warnings) terminal.warn(warning);
  results.forEach(({ point }, index) => {
    const place = results.length > 1 ? `${file}, point ${index + 1}` : file;
    for (const warning of point.warnings) terminal.warn(`${place}: ${warning}`);
    if (point.converged === false && terminal.exitStatus === 0) terminal.exitStatus = 1;
  });
  if (error === undefined) return;
  terminal.note(`error: ${error.message}`);
  if (terminal.exitStatus < 2) terminal.exitStatus = error instanceof InputError ? 2 : 1;
}

async function listColumns(
  paths: string[],
  options: ReadingOptions,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const files = [];
  for (const path of paths) {
    try {
      files.push(await describeFile(path, options));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      terminal.note(`error: ${error.message}`);
      terminal.exitStatus = 2;
    }
  }
  for (const warning of files.flatMap(({ warnings }) => warnings)) terminal.warn(warning);
  if (flags.json) terminal.json({ files });
  else if (files.length > 0) terminal.result(files.map(formatSummary).join('\n\n'));
}
