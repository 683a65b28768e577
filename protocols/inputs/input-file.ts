import { createHash } from 'node:crypto';
import { type FileHandle, open } from 'node:fs/promises';
import { type Reading, type ReadingOptions, startReading } from '../../src/formats/options.js';
import { readTables } from '../../src/formats/read-tables.js';
import type { TableFile } from '../../src/formats/table.js';
import { readAs } from '../file-kind.js';
import { errorCodeOf, fileError } from '../files.js';

export interface InputFile extends TableFile {
  reading: Reading;
  sha256: string;
}

const PIECE_BYTES = 2 ** 20;

/** The tables of a file on disk, read in pieces so that it can report progress and be stopped. */
export function readInputFile(
  path: string,
  options: ReadingOptions,
  isOneOfSeveral = false,
): Promise<InputFile> {
  return readAs('data', path, () => readInPieces(startReading(path, options, isOneOfSeveral)));
}

async function readInPieces(reading: Reading): Promise<InputFile> {
  const { file: path, options } = reading;
  const hash = createHash('sha256');
  async function* piecesOf(file: FileHandle, sizeBytes: number): AsyncGenerator<Uint8Array> {
    for (let bytesRead = 0; ;) {
      options.signal?.throwIfAborted();
      const piece = await readPiece(file);
      if (piece.length === 0) return;
      hash.update(piece);
      bytesRead += piece.length;
      options.onProgress?.({ file: path, bytesRead, sizeBytes });
      yield piece;
    }
  }
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    const { size: sizeBytes } = await file.stat();
    const found = await readTables({ sizeBytes, pieces: piecesOf(file, sizeBytes) }, reading);
    reading.notes.unshift(`${path}: ${found.layout}.`);
    return { ...found, reading, sha256: hash.digest('hex') };
  } catch (error) {
    throw errorCodeOf(error)?.match(/^E[A-Z]+$/) ? fileError('read', path, error) : error;
  } finally {
    await file?.close();
  }
}

/** A pipe gives less than is asked for, so this asks until the piece is full. */
async function readPiece(file: FileHandle): Promise<Uint8Array> {
  const piece = new Uint8Array(PIECE_BYTES);
  let length = 0;
  while (length < PIECE_BYTES) {
    const { bytesRead } = await file.read(piece, length, PIECE_BYTES - length, null);
    if (bytesRead === 0) break;
    length += bytesRead;
  }
  return piece.subarray(0, length);
}
