import { open, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../src/errors.js';
import { decodeText } from '../src/formats/text.js';
import { exists } from './files.js';

/** What each kind of fluxbench's own files is, and where it goes. */
const KINDS = {
  test: ['a test file', 'Give it to check, calibrate or run'],
  specimen: ['a specimen file', 'Name it in a test file, or pass it with --specimen'],
  run: ['a run', 'Give it to analyze, fit or report'],
  'run-part': ['only part of a run', 'Name its folder'],
  calibration: [
    'a calibration record',
    'Name it under rig.calibration, or pass it beside a run with --calibration',
  ],
  card: [
    'a card',
    'Give it to predict, export or report, or name it as the material of a simulation file',
  ],
  simulation: ['a simulation file', 'Give it to simulate'],
  'simulation-result': ['the result of a simulation', 'Give it to report'],
} as const;

export type FileKind = keyof typeof KINDS;

const KIND_OF_FORMAT: Record<string, FileKind | undefined> = {
  card: 'card',
  calibration: 'calibration',
  run: 'run-part',
  simulation: 'simulation-result',
};
const HEAD_BYTES = 1e6;

/** From a look at the head of a file. Undefined for data, and for whatever cannot be read. */
export async function kindOfFile(path: string): Promise<FileKind | undefined> {
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory()) return (await isRun(path)) ? 'run' : undefined;
  if (!found?.isFile()) return undefined;
  if (basename(path) === 'journal.jsonl' && (await isRun(dirname(path)))) return 'run-part';
  if (!/\.(json|ya?ml)$/i.test(path)) return undefined;
  const head = await headOf(path).catch(() => '');
  const format = /"format"\s*:\s*"fluxbench-([a-z]+)"/.exec(head)?.[1];
  if (format !== undefined) return KIND_OF_FORMAT[format];
  const has = (key: string): boolean => new RegExp(`(^|[\\s{,])"?(${key})"?\\s*:`).test(head);
  if (has('rig|instrument|protocol')) return 'test';
  if (has('fixture')) return 'specimen';
  return has('material') && has('frequenciesHz|surfaceField') ? 'simulation' : undefined;
}

export function wrongKindError(path: string, kind: FileKind, wanted: string): InputError {
  const [what, remedy] = KINDS[kind];
  return new InputError(`${path} is ${what}, not ${wanted}. ${remedy}.`);
}

/** Runs a reader. Its complaint about a key or a row gives way where the file is of another kind. */
export async function readAs<Content>(
  wanted: readonly FileKind[] | 'data',
  path: string,
  read: () => Promise<Content>,
): Promise<Content> {
  try {
    return await read();
  } catch (error) {
    const kind = error instanceof InputError ? await kindOfFile(path) : undefined;
    if (kind === undefined) throw error;
    if (wanted === 'data') throw wrongKindError(path, kind, 'a file of measured data');
    throw wanted.includes(kind) ? error : wrongKindError(path, kind, KINDS[wanted[0]][0]);
  }
}

function isRun(folder: string): Promise<boolean> {
  return exists(join(folder, 'run.json'));
}

async function headOf(path: string): Promise<string> {
  const file = await open(path);
  const { buffer, bytesRead } = await file
    .read(new Uint8Array(HEAD_BYTES), 0, HEAD_BYTES)
    .finally(() => file.close());
  return decodeText(buffer.subarray(0, bytesRead));
}
