import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { projectPath } from '../test/support/needs.js';

/** Measured data that may not be copied into the project. */
export const SHARED_DATA = projectPath('../shared/data');

const made: string[] = [];

/** A folder that lasts as long as the current benchmark. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'fluxbench-'));
  made.push(folder);
  return folder;
}

export function removeScratchFolders(): void {
  for (const folder of made.splice(0)) rmSync(folder, { recursive: true, force: true });
}
