import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../src/errors.js';
import { errorCodeOf } from '../files.js';

const LOCK_NAME = /^lock-(\d+)-(\d+)-(.*)$/;
let locksTaken = 0;

export function isLockFile(name: string): boolean {
  return LOCK_NAME.test(name);
}

/**
 * Make this process the only writer of a folder, and return the way to let go. Each claimant leaves
 * its own file and then looks for others, so that two can never both win, even over a dead one's lock.
 */
export function lockFolder(folder: string): () => void {
  const host = encodeURIComponent(hostname());
  const own = `lock-${process.pid}-${++locksTaken}-${host}`;
  const release = (): void => rmSync(join(folder, own), { force: true });
  writeFileSync(join(folder, own), '');
  for (const name of readdirSync(folder)) {
    const [, pid, , otherHost] = LOCK_NAME.exec(name) ?? [];
    if (name === own || !isLockFile(name)) continue;
    if (otherHost === host && !isAlive(Number(pid))) {
      rmSync(join(folder, name), { force: true });
      continue;
    }
    release();
    throw new InputError(
      `${folder} is being written by process ${pid} on ${otherHost}. Wait for it to end; if it is gone, delete ${join(folder, name)}.`,
    );
  }
  return release;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCodeOf(error) === 'EPERM';
  }
}
