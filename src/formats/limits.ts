import { InputError } from '../errors.js';
import { rounded } from '../text.js';

/** The largest input that is read. docs/reading-files.md states the same figures. */
export const LIMITS = {
  textBytes: 2e9,
  binaryBytes: 1e9,
  documentBytes: 100e6,
  unpackedWorkbookBytes: 250e6,
  workbookCells: 20e6,
  lineCharacters: 4e6,
  rows: 50e6,
  columns: 16_384,
  lossColumns: 1000,
  values: 200e6,
  tables: 10_000,
} as const;

export function checkSize(name: string, bytes: number, limit: number, verb = 'is'): void {
  if (bytes <= limit) return;
  throw new InputError(
    `${name} ${verb} ${rounded(bytes / 1e6, 3)} MB, past the limit of ${limit / 1e6} MB for its kind. Check that it is the right file, or save a shorter record.`,
  );
}

export function checkCount(name: string, count: number, limit: number, things: string): void {
  if (count <= limit) return;
  throw new InputError(
    `${name} is past the limit of ${limit.toLocaleString('en-US')} ${things}. Check that it is the right file, or save a part of it.`,
  );
}
