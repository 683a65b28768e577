import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { InputError } from '../../src/errors.js';
import { refuseNewerFormat } from '../../src/formats/format-version.js';
import { readNpy } from '../../src/formats/npy.js';
import { checkValue, valueAt } from '../../src/formats/schema-check.js';
import { decodeText } from '../../src/formats/text.js';
import { exists, readBytes } from '../files.js';
import type { Capture } from '../sensors/capture.js';
import {
  FILES,
  type JournalEntry,
  journalEntrySchema,
  RUN_FORMAT_VERSION,
  type RunHeader,
  runSchema,
  type StoredTake,
} from './format.js';

const MAX_HEADER_BYTES = 20e6;
const MAX_JOURNAL_BYTES = 400e6;
const MAX_WAVEFORM_BYTES = 2e9;
const NEWLINE = 10;

export interface StoredRun {
  folder: string;
  header: RunHeader;
  journal: JournalEntry[];
  /** How much of the journal is whole lines. A crash can leave part of one more. */
  journalBytes: number;
  /** Of the journal, which holds the hash of each waveform in turn. */
  sha256: string;
  warnings: string[];
}

export function sha256Of(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

export function isRunFolder(path: string): Promise<boolean> {
  return exists(join(path, FILES.run));
}

/** Opens a run at any stage: finished, still being written, or cut off by a crash. */
export async function readRun(folder: string): Promise<StoredRun> {
  const header = await readHeader(join(folder, FILES.run));
  const path = join(folder, FILES.journal);
  const bytes = (await exists(path)) ? await readBytes(path, MAX_JOURNAL_BYTES) : new Uint8Array(0);
  const whole = bytes.subarray(0, bytes.lastIndexOf(NEWLINE) + 1);
  const warnings: string[] = [];
  const journal = new TextDecoder()
    .decode(whole)
    .split('\n')
    .flatMap((line, i) => {
      if (line.trim() === '') return [];
      const entry = journalEntrySchema.safeParse(parseJson(line)).data;
      if (entry === undefined)
        warnings.push(`${path}, line ${i + 1} is damaged and was passed over.`);
      return entry ?? [];
    });
  return { folder, header, journal, journalBytes: whole.length, sha256: sha256Of(whole), warnings };
}

export async function readCapture(folder: string, point: StoredTake): Promise<Capture> {
  const path = join(folder, FILES.waveforms, point.waveform);
  const bytes = await readBytes(path, MAX_WAVEFORM_BYTES);
  if (sha256Of(bytes) !== point.sha256) {
    throw new InputError(
      `${path} is not the file that was recorded. Restore it, or measure the point again with run --resume.`,
    );
  }
  const { shape, values } = readNpy(bytes, path);
  return {
    ...point.capture,
    volts: point.capture.inputs.map((_, row) =>
      values.subarray(row * shape[1], (row + 1) * shape[1]),
    ),
  };
}

async function readHeader(path: string): Promise<RunHeader> {
  const content = parseJson(decodeText(await readBytes(path, MAX_HEADER_BYTES)));
  if (valueAt(content, ['format']) !== runSchema.shape.format.value) {
    throw new InputError(
      `${path} is damaged, or is not part of a fluxbench run. Restore it from a backup.`,
    );
  }
  refuseNewerFormat(valueAt(content, ['formatVersion']), RUN_FORMAT_VERSION, path);
  return checkValue(content, runSchema, path);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
