import { isAbsolute, relative, resolve, sep } from 'node:path';
import { valueAt } from '../../src/formats/schema-check.js';
import type { Draft } from '../messages.js';
import { checkTrusted, isBuiltIn } from '../workspace/trusted-code.js';
import type { Workspace } from '../workspace/workspace.js';

export const SECTIONS = ['rig', 'specimen', 'protocol'] as const;

/** Every key of a test that names a file. A new one belongs here, or a page could reach past the workspace with it. */
const FILE_KEYS = [
  { key: ['rig', 'instrument', 'driver'], holds: 'module' },
  { key: ['rig', 'instrument', 'options', 'library'], holds: 'library' },
  { key: ['rig', 'instrument', 'options', 'material', 'card'], holds: 'data' },
  { key: ['rig', 'calibration'], holds: 'data' },
  { key: ['protocol', 'waveform', 'path'], holds: 'data' },
] as const;

interface NamedFile {
  key: readonly string[];
  holds: (typeof FILE_KEYS)[number]['holds'];
  path: string;
}

/** A copy of a test with `change` applied to each path in it. */
export function withPaths(test: Draft, change: (file: NamedFile) => string): Draft {
  const copy = structuredClone(test);
  for (const { key, holds } of FILE_KEYS) {
    const value = valueAt(copy, key);
    if (value === undefined) continue;
    const changed = (path: unknown): unknown =>
      typeof path !== 'string' || (holds === 'module' && isBuiltIn(path))
        ? path
        : change({ key, holds, path });
    const parent = valueAt(copy, key.slice(0, -1)) as Draft;
    parent[key[key.length - 1]] = Array.isArray(value) ? value.map(changed) : changed(value);
  }
  return copy;
}

/** The path, if a page may name it. */
export function permitted(workspace: Workspace, { holds, path }: NamedFile): string {
  if (holds === 'data') return workspace.nameOf(workspace.locate(path));
  checkTrusted(workspace, path);
  return path;
}

/** A test whose paths start at `from`, with paths that start at `to`. Those outside the workspace become absolute. */
export function rebased(test: Draft, workspace: Workspace, from: string, to: string): Draft {
  return withPaths(test, ({ holds, path }) => {
    // A library is found by the system, and not from the test file's folder.
    if (holds === 'library' || isAbsolute(path) || from === to) return path;
    const absolute = resolve(from, path);
    if (workspace.nameOf(absolute).startsWith('..')) return absolute;
    return relative(to, absolute).split(sep).join('/');
  });
}
