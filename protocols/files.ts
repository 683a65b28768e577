import { randomUUID } from 'node:crypto';
import { lstat, mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError, messageOf } from '../src/errors.js';
import { rounded } from '../src/text.js';

const FILE_PROBLEMS: Record<string, string | undefined> = {
  ENOENT: 'it does not exist. Check the path',
  EISDIR: 'it is a folder. Name a file',
  ENOTDIR: 'part of its path is a file, not a folder. Check the path',
  EEXIST: 'part of its path is a file, not a folder. Check the path',
  EACCES: 'permission is denied. Check who owns it',
  EPERM: 'permission is denied. Check who owns it, and close any program that has it open',
  EROFS: 'the disk is read-only. Choose another place',
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
};

export function errorCodeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** A failed file operation as one sentence with its remedy. */
export function fileError(verb: 'read' | 'write', path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const problem = FILE_PROBLEMS[errorCodeOf(error) ?? ''] ?? messageOf(error);
  return new InputError(`Cannot ${verb} ${path}: ${problem}.`);
}

/** Read a whole file, refusing one past `maxBytes` before any of it is read. */
export async function readBytes(path: string, maxBytes: number): Promise<Uint8Array> {
  try {
    const file = await open(path);
    try {
      const { size } = await file.stat();
      if (size <= maxBytes) return await file.readFile();
      throw new InputError(
        `${path} is ${rounded(size / 1e6, 3)} MB, past the limit of ${rounded(maxBytes / 1e6, 3)} MB for its kind. Check that it is the right file.`,
      );
    } finally {
      await file.close();
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
}

export async function exists(path: string): Promise<boolean> {
  return lstat(path).then(
    () => true,
    () => false,
  );
}

/** Call before long work, so that the refusal comes first. */
export async function refuseToReplace(path: string, force = false): Promise<void> {
  if (!force && (await exists(path))) {
    throw new InputError(
      `${path} already exists. Choose another name, or pass --force to replace it.`,
    );
  }
}

/** Where a file is written until it is whole. */
export function partialPathOf(path: string): string {
  return `${path}.${randomUUID().slice(0, 8)}.partial`;
}

/** After a crash the path holds the old content or the new, never a part of either. */
export async function writeAtomically(path: string, content: string | Uint8Array): Promise<void> {
  const temporary = partialPathOf(path);
  try {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(temporary, 'wx');
    try {
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw fileError('write', path, error);
  }
}

/** Write a file that the user asked for. An existing one is replaced only with `force`. */
export async function writeOutput(
  path: string,
  content: string | Uint8Array,
  force = false,
): Promise<void> {
  await refuseToReplace(path, force);
  await writeAtomically(path, content);
}
