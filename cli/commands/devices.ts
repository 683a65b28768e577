import type { Command } from 'commander';
import { AMPLIFIER_SUMMARIES } from '../../drivers/amplifiers/registry.js';
import { CHAMBER_SUMMARIES } from '../../drivers/chambers/registry.js';
import { findLocalDevices, type Found } from '../../drivers/discovery.js';
import { DRIVER_SUMMARIES } from '../../drivers/registry.js';
import { loopedChannelsOf, runSelfTest } from '../../protocols/self-test/self-test.js';
import { readTestFile } from '../../protocols/test-file/read.js';
import { InputError } from '../../src/errors.js';
import { rounded } from '../../src/text.js';
import { positiveNumber } from '../flags.js';
import { Supervision } from '../run/supervision.js';
import { formatTable } from '../table.js';
import type { Terminal } from '../terminal.js';

interface Flags {
  test?: string;
  amplitudeV?: number;
  json?: boolean;
}

export function define(command: Command, terminal: Terminal): void {
  command
    .option('--test <TEST>', "test this file's bench, with its output wired straight to its inputs")
    .option(
      '--amplitude-v <VOLTS>',
      "the self-test's peak voltage, once the amplifier is disconnected (default: a harmless one)",
      positiveNumber,
    )
    .option('--json', 'print one JSON document')
    .action(async (flags: Flags) => {
      if (flags.test !== undefined) return selfTest(flags.test, flags, terminal);
      if (flags.amplitudeV === undefined) return list(flags, terminal);
      throw new InputError('--amplitude-v belongs to the self-test. Add --test and a test file.');
    });
}

async function list({ json }: Flags, terminal: Terminal): Promise<void> {
  const drivers = Object.entries({
    instrument: DRIVER_SUMMARIES,
    amplifier: AMPLIFIER_SUMMARIES,
    chamber: CHAMBER_SUMMARIES,
  }).flatMap(([kind, summaries]) =>
    Object.entries(summaries).map(([name, summary]) => ({ name, kind, summary })),
  );
  const { serialPorts, niBoards } = await findLocalDevices();
  if (json) {
    terminal.json({ drivers, serialPorts, niBoards });
    return;
  }
  const table = formatTable(
    [
      { heading: 'driver', value: ({ name }) => name },
      { heading: 'kind', value: ({ kind }) => kind },
      { heading: 'for', value: ({ summary }) => summary },
    ],
    drivers,
  );
  terminal.result(
    [table, section('Serial ports', serialPorts), section('NI boards', niBoards)].join('\n\n'),
  );
}

function section(heading: string, { devices, problem = 'None found.' }: Found): string {
  const lines = devices.map(({ name, model }) => `${name}  ${model}`.trim());
  return [`${heading}:`, ...(lines.length > 0 ? lines : [problem])].join('\n  ');
}

async function selfTest(
  path: string,
  { amplitudeV, json }: Flags,
  terminal: Terminal,
): Promise<void> {
  const testFile = await readTestFile(path);
  const { output, inputs } = loopedChannelsOf(testFile.test.rig);
  terminal.note(
    `Testing output ${output}, which must be wired straight to inputs ${inputs.join(' and ')}, with the amplifier disconnected.`,
  );
  const supervision = new Supervision(terminal);
  const report = await runSelfTest(testFile, { amplitudeV, signal: supervision.signal }).finally(
    () => supervision.end(),
  );
  for (const warning of report.warnings) terminal.warn(warning);
  if (!report.passed) terminal.exitStatus = 1;
  if (json) {
    terminal.json(report);
    return;
  }
  const table = formatTable(
    [
      { heading: 'check', value: ({ name }) => name },
      { heading: 'found', value: ({ value }) => value.toFixed(3).padStart(8) },
      { heading: 'limit', value: ({ limit, unit }) => `±${limit} ${unit}` },
      { heading: 'result', value: ({ remedy }) => (remedy === undefined ? 'passed' : 'FAILED') },
    ],
    report.checks,
  );
  const remedies = [...new Set(report.checks.flatMap(({ remedy }) => remedy ?? []))];
  terminal.result(
    [
      `${report.identity?.model ?? 'The instrument'}, at ${rounded(report.frequencyHz)} Hz and ${rounded(report.amplitudeV)} V peak`,
      table,
      report.passed ? 'The bench passed.' : remedies.join('\n'),
    ].join('\n\n'),
  );
}
