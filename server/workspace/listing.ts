import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pointsOf } from '../../protocols/plan/points.js';
import { isRunFolder, readRun } from '../../protocols/run-folder/read.js';
import { messageOf } from '../../src/errors.js';
import type { FileEntry, RunEntry, WorkspaceFiles } from '../messages.js';
import { isPlain } from './file-names.js';
import { DRIVERS_FOLDER, type Workspace } from './workspace.js';

const MAX_DEPTH = 3;
const MAX_ENTRIES = 5000;
const HEAD_BYTES = 16_384;
const STRUCTURED = /\.(ya?ml|json)$/i;
const DATA = /\.(csv|tsv|txt|dat|xlsx|npy|npz|mat|tdms|lvm)$/i;

type Kind = 'tests' | 'calibrations' | 'cards' | 'data';

/** What the workspace holds, by content and wherever it lies, so that the command's files show too. */
export async function listWorkspace(workspace: Workspace): Promise<WorkspaceFiles> {
  const files: WorkspaceFiles = {
    tests: [],
    runs: [],
    calibrations: [],
    cards: [],
    data: [],
    warnings: [],
  };
  const folders = [{ folder: workspace.root, depth: 0 }];
  let seen = 0;
  // Breadth first, so that a limit cuts off the deepest.
  search: for (const { folder, depth } of folders) {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const path = join(folder, entry.name);
      const name = workspace.nameOf(path);
      if (!isPlain(entry.name) || name === DRIVERS_FOLDER) continue;
      if (++seen > MAX_ENTRIES) {
        files.warnings.push(
          `Only the first ${MAX_ENTRIES} files of the workspace are listed. Choose a smaller folder.`,
        );
        break search;
      }
      try {
        if (entry.isFile()) {
          const found = await fileEntryOf(path, name);
          if (found) files[found.kind].push(found.entry);
        } else if (entry.isDirectory()) {
          if (name !== 'uploads' && (await isRunFolder(path)))
            files.runs.push(await runEntryOf(path, name));
          else if (depth < MAX_DEPTH) folders.push({ folder: path, depth: depth + 1 });
        }
      } catch (error) {
        files.warnings.push(messageOf(error));
      }
    }
  }
  files.runs.sort((a, b) => b.createdAt.localeCompare(a.createdAt));
  for (const list of [files.tests, files.calibrations, files.cards, files.data])
    list.sort((a, b) => b.modifiedAt.localeCompare(a.modifiedAt));
  return files;
}

async function fileEntryOf(
  path: string,
  name: string,
): Promise<{ kind: Kind; entry: FileEntry } | undefined> {
  const isData = DATA.test(name) || name.startsWith('uploads/');
  if (!isData && !STRUCTURED.test(name)) return undefined;
  const file = await open(path);
  try {
    const { size, mtime } = await file.stat();
    const head = Buffer.alloc(STRUCTURED.test(name) ? Math.min(size, HEAD_BYTES) : 0);
    await file.read(head, 0, head.length, 0);
    const kind = kindOf(head.toString().replaceAll('\0', '')) ?? (isData ? 'data' : undefined);
    return (
      kind && { kind, entry: { path: name, sizeBytes: size, modifiedAt: mtime.toISOString() } }
    );
  } finally {
    await file.close();
  }
}

function kindOf(head: string): Kind | undefined {
  const format = /"format"\s*:\s*"fluxbench-([\w-]+)"/.exec(head)?.[1];
  if (format === 'card') return 'cards';
  if (format === 'calibration') return 'calibrations';
  const isTest = /\brig"?\s*:/.test(head) && /\bprotocol"?\s*:/.test(head);
  return format === undefined && isTest ? 'tests' : undefined;
}

async function runEntryOf(path: string, name: string): Promise<RunEntry> {
  const { header, journal } = await readRun(path);
  const { specimen, protocol, rig } = header.test;
  const latest = new Map(
    journal.flatMap((entry) =>
      entry.type === 'point' || entry.type === 'skipped' ? [[entry.index, entry] as const] : [],
    ),
  );
  const measured = [...latest.values()].filter((entry) => entry.type === 'point');
  const last = journal.findLast(({ type }) => type === 'started' || type === 'ended');
  return {
    path: name,
    createdAt: header.createdAt,
    specimen: specimen.name,
    fixture: specimen.fixture,
    driver: rig.instrument.driver,
    plannedPoints: pointsOf(protocol).length,
    measuredPoints: measured.length,
    convergedPoints: measured.filter(({ converged }) => converged).length,
    outcome: last?.type === 'ended' ? last.outcome : 'unfinished',
  };
}
