import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { writeOutput } from '../../protocols/files.js';
import { FIXTURES, testTemplate } from '../../protocols/test-file/template.js';
import type { Specimen } from '../../src/specimen/specimen.js';
import type { Terminal } from '../terminal.js';

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<DIR>', 'the folder for test.yaml')
    .addOption(
      new Option('--fixture <NAME>', 'what holds the specimen').choices(FIXTURES).default('ring'),
    )
    .option('--force', 'replace an existing test.yaml')
    .action(
      async (
        folder: string,
        { fixture, force }: { fixture: Specimen['fixture']; force?: boolean },
      ) => {
        const path = join(folder, 'test.yaml');
        await writeOutput(path, testTemplate(fixture), force);
        terminal.result(
          `Wrote ${path}. Edit it, then:\n  fluxbench check ${quoted(path)}\n  fluxbench run ${quoted(path)} --out ${quoted(join(folder, 'run'))}`,
        );
      },
    );
}

/** Double quotes serve every common shell. */
function quoted(path: string): string {
  return /^[\p{L}\d_./:\\-]+$/u.test(path) ? path : `"${path}"`;
}
