import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median } from '../src/signal/samples.js';
import { projectPath } from '../test/support/needs.js';
import type { Figure } from './figure.js';
import { scratchFolder } from './folders.js';

const COMMAND = projectPath('dist/cli/main.js');

export function measure(): Promise<Figure[]> {
  const folder = scratchFolder();
  const empty = join(folder, 'empty.js');
  writeFileSync(empty, '');
  const pairs = Array.from({ length: 31 }, () => [timeMs(empty), timeMs(COMMAND, '--help')]);
  const [emptyMs, helpMs] = [0, 1].map((i) => median(pairs.map((pair) => pair[i])));
  return Promise.resolve([
    { name: 'fluxbench --help, median of 31', value: helpMs, unit: 'ms' },
    {
      name: 'That over an empty Node script',
      value: helpMs / emptyMs,
      unit: '×',
      target: { atMost: 3 },
    },
  ]);
}

function timeMs(...args: string[]): number {
  const startMs = performance.now();
  return spawnSync(process.execPath, args).status === 0 ? performance.now() - startMs : NaN;
}
