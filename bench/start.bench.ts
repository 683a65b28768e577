import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from '../src/signal/samples.js';
import type { Figure } from './figure.js';

const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

export function measure(): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), 'fluxbench-'));
  const empty = join(folder, 'empty.js');
  writeFileSync(empty, '');
  const pairs = Array.from({ length: 31 }, () => [timeMs(empty), timeMs(COMMAND, '--help')]);
  rmSync(folder, { recursive: true });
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
