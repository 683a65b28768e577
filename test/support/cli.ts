import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { runCommandLine } from '../../cli/program.js';

/** Run the command in this process, as a user would type it. */
export async function fluxbench(...args: string[]) {
  let stdout = '';
  let stderr = '';
  const status = await runCommandLine(args, {
    stdout: { write: (text) => (stdout += text) },
    stderr: { write: (text) => (stderr += text) },
  });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

/** A folder that lasts as long as the current test. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'fluxbench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The help of each command, by its name. */
export async function commandHelps(): Promise<Record<string, string>> {
  const { stdout } = await fluxbench('--help');
  const helps = { fluxbench: stdout };
  for (const [, name] of stdout.split('Commands:')[1].matchAll(/^ {2}(?!help)(\w+)/gm))
    helps[name] = (await fluxbench(name, '--help')).stdout;
  return helps;
}
