import { once } from 'node:events';
import { type Command, Option } from 'commander';
import { Document } from 'yaml';
import { GENERATORS, OSCILLOSCOPES } from '../../drivers/scpi-bench/models.js';
import {
  emulate,
  EMULATED_DRIVERS,
  type EmulationOptions,
} from '../../drivers/stand-ins/registry.js';
import { REHEARSAL } from '../../drivers/stand-ins/rehearsal.js';
import { readTestFile } from '../../protocols/test-file/read.js';
import { testSchema } from '../../protocols/test-file/schema.js';
import { listOf } from '../../src/text.js';
import { portNumber } from '../flags.js';
import type { Terminal } from '../terminal.js';

interface Flags extends Pick<EmulationOptions, 'port' | 'generator' | 'oscilloscope'> {
  test?: string;
  loopBack?: boolean;
}

export function define(command: Command, terminal: Terminal): void {
  const model = (flag: string, models: object): Option =>
    new Option(`--${flag} <MODEL>`, 'for scpi-bench')
      .choices(Object.keys(models))
      .default(Object.keys(models)[0]);
  command
    .argument('<DRIVER>', listOf(EMULATED_DRIVERS, 'or'))
    .option('--test <TEST>', "put this file's amplifier and specimen behind it, in place of a ring")
    .option('--loop-back', 'wire its output straight to its inputs, for "devices --test"')
    .option('--port <N>', 'where to listen; 0 for any free port', portNumber, 0)
    .addOption(model('generator', GENERATORS))
    .addOption(model('oscilloscope', OSCILLOSCOPES))
    .action(async (driver: string, flags: Flags) => {
      const test =
        flags.test === undefined
          ? testSchema.parse(REHEARSAL)
          : (await readTestFile(flags.test)).test;
      const isLoopBack = flags.loopBack ?? false;
      const emulation = await emulate(driver.toLowerCase(), {
        ...flags,
        bench: test,
        isLoopBack,
      });
      const ended = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
      const { rig, addresses } = emulation;
      const isWhole = flags.test === undefined && 'instrument' in rig;
      const text = new Document(
        isWhole ? { ...REHEARSAL, rig: { ...REHEARSAL.rig, ...rig } } : { rig },
      );
      terminal.result(
        `# ${driver} stand-in at ${listOf(addresses, 'and')}\n${text.toString().trimEnd()}`,
      );
      terminal.note(
        `${isWhole ? 'Save this as a test file and run it' : 'Put this in your test file'}. Ctrl-C ends the stand-in.`,
      );
      await ended;
      await emulation.close();
    });
}
