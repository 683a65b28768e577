import { Command, CommanderError } from 'commander';
import { SOFTWARE_VERSION } from '../protocols/version.js';
import { InputError, MeasurementError, messageOf } from '../src/errors.js';
import { type Streams, Terminal } from './terminal.js';

interface CommandEntry {
  summary: string;
  load: () => Promise<{ define: (command: Command, terminal: Terminal) => void }>;
}

// Only the command that was asked for is loaded, which keeps start-up quick.
const COMMANDS: Record<string, CommandEntry> = {
  init: { summary: 'write a commented test file', load: () => import('./commands/init.js') },
  devices: {
    summary: 'list drivers and devices, or test a new bench',
    load: () => import('./commands/devices.js'),
  },
  emulate: {
    summary: 'start a stand-in for an instrument, on loopback',
    load: () => import('./commands/emulate.js'),
  },
  check: {
    summary: 'print the plan of a test and check it against the bench',
    load: () => import('./commands/check.js'),
  },
  calibrate: {
    summary: 'find the errors of the sensors, and write them to a record',
    load: () => import('./commands/calibrate.js'),
  },
  run: { summary: 'measure a test into a run folder', load: () => import('./commands/run.js') },
  analyze: {
    summary: 'compute loops and losses from files or a run',
    load: () => import('./commands/analyze.js'),
  },
  fit: {
    summary: 'fit models to measurements, and write a material card',
    load: () => import('./commands/fit.js'),
  },
  predict: {
    summary: "give a card's loss for points, a waveform or a field solution",
    load: () => import('./commands/predict.js'),
  },
  compare: {
    summary: 'give the building factor between two runs, tables or cards',
    load: () => import('./commands/compare.js'),
  },
  simulate: {
    summary: 'solve the field across a sheet, with skin effect',
    load: () => import('./commands/simulate.js'),
  },
  export: {
    summary: 'write a material card for a field solver',
    load: () => import('./commands/export.js'),
  },
  report: {
    summary: 'write a test report, or the results as a spreadsheet',
    load: () => import('./commands/report.js'),
  },
  app: { summary: 'open the app in a browser', load: () => import('./commands/app.js') },
};

/** Run one command. Returns its exit status: 0 done, 1 a measurement or fit failed, 2 bad input. */
export async function runCommandLine(args: readonly string[], streams: Streams): Promise<number> {
  const terminal = new Terminal(streams);
  const program = new Command('fluxbench')
    .description('From a specimen on a hysteresis tester to a material card.')
    .version(SOFTWARE_VERSION)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => streams.stderr.write(text),
    });
  const asked = args[0] === 'help' ? args[1] : args[0];
  try {
    for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
      const command = program.command(name).description(summary);
      if (name === asked) (await load()).define(command, terminal);
    }
    await program.parseAsync(args, { from: 'user' });
    return terminal.exitStatus;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const isExpected = error instanceof InputError || error instanceof MeasurementError;
    terminal.note(`error: ${isExpected ? '' : 'unexpected failure: '}${messageOf(error)}`);
    if (process.env.FLUXBENCH_DEBUG && error instanceof Error) terminal.note(error.stack ?? '');
    return error instanceof InputError ? 2 : 1;
  }
}
