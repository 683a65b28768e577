import type { Command } from 'commander';
import { pointsOf } from '../../protocols/plan/points.js';
import { isRunFolder } from '../../protocols/run-folder/read.js';
import { runTest } from '../../protocols/run.js';
import { readTestFile } from '../../protocols/test-file/read.js';
import { InputError, MeasurementError, messageOf } from '../../src/errors.js';
import { departuresOf, formatResults, progressOn } from '../run/display.js';
import { Supervision } from '../run/supervision.js';
import type { Terminal } from '../terminal.js';

interface Flags {
  out: string;
  resume?: boolean;
  force?: boolean;
  json?: boolean;
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<TEST>', 'a test file')
    .requiredOption('--out <RUN>', 'the run folder to write')
    .option('--resume', 'complete the run that the folder holds')
    .option('--force', 'replace the run that the folder holds')
    .option('--json', 'print one JSON document')
    .action((path: string, flags: Flags) => run(path, flags, terminal));
}

async function run(
  path: string,
  { out, resume, force, json }: Flags,
  terminal: Terminal,
): Promise<void> {
  if (resume && force)
    throw new InputError('--resume keeps the run and --force replaces it. Pass only one.');
  const file = await readTestFile(path);
  const planned = pointsOf(file.test.protocol);
  if (resume && !(await isRunFolder(out)))
    terminal.warn(`${out} holds no run to resume, so a new one is started.`);
  const showProgress = progressOn(terminal, planned);
  const told = new Set<string>();
  const supervision = new Supervision(terminal);
  const outcome = await runTest(file, out, {
    resume,
    force,
    signal: supervision.signal,
    ask: supervision.ask,
    onStart: (controls) => {
      supervision.controls = controls;
      if (supervision.hasKeyboard) terminal.note('Ctrl-C stops the run; p and Enter pauses it.');
    },
    onEvent: (event, result) => {
      if (event.type === 'diagnosis') told.add(event.message);
      showProgress(event, result);
    },
  })
    .catch((error: unknown) => {
      throw supervision.signal.aborted
        ? new MeasurementError(`${messageOf(supervision.signal.reason)} Nothing was energised.`)
        : error;
    })
    .finally(() => supervision.end());

  if (json) terminal.json({ folder: out, ...outcome });
  else if (outcome.points.length > 0) terminal.result(formatResults(outcome.points));
  for (const note of [...outcome.notes, ...departuresOf(outcome.points)]) terminal.note(note);
  for (const warning of outcome.warnings) if (!told.has(warning)) terminal.warn(warning);
  const converged = outcome.points.filter((point) => point.converged).length;
  terminal.note(
    `${converged} of ${planned.length} points met their tolerance. The run is in ${out}.`,
  );
  if (outcome.reason !== undefined) {
    const safe = outcome.outputsAtZero
      ? ' The outputs are at zero; --resume completes the run.'
      : '';
    terminal.note(`error: ${outcome.reason.replace(/(?<![.!?])$/, '.')}${safe}`);
  }
  if (converged < planned.length || outcome.outcome !== 'finished') terminal.exitStatus = 1;
}
