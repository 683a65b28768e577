import { InputError } from '../errors.js';
import { listOf } from '../text.js';
import { joined, startsWith } from './bytes.js';
import { readNpyFile, readNpzFile } from './files/arrays.js';
import { readDelimited } from './files/delimited.js';
import { readJson } from './files/json.js';
import { readMat } from './files/mat.js';
import { readTdms, TDMS_SIGNATURE } from './files/tdms.js';
import { readTimeSeries } from './files/time-series.js';
import { readWorkbook } from './files/workbook.js';
import { ZIP_SIGNATURE, zipEntries } from './files/zip.js';
import { keyOf } from './headings/heading.js';
import { checkSize, LIMITS } from './limits.js';
import { NPY_SIGNATURE } from './npy.js';
import type { Reading } from './options.js';
import { quoted, type Table, type TableFile } from './table.js';
import { decodeText, pieceDecoderFor } from './text.js';

/** A file on disk, an upload, or bytes in memory. The first piece holds at least its first 4 kB. */
interface ByteSource {
  sizeBytes: number;
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

interface Format {
  matches: (head: Uint8Array, text: string) => boolean;
  maxBytes: number;
  read: (bytes: Uint8Array, reading: Reading) => TableFile | Promise<TableFile>;
}

// Strings this short stay in the processor's cache and die young.
const TEXT_STEP_BYTES = 2 ** 16;
const FENCE = /^\s*```.*\n|\n```\s*$/g;

/** The formats that are read whole. Anything else is delimited text, which is read in pieces. */
const FORMATS: Format[] = [
  { matches: signed(TDMS_SIGNATURE), maxBytes: LIMITS.binaryBytes, read: readTdms },
  { matches: signed(NPY_SIGNATURE), maxBytes: LIMITS.binaryBytes, read: readNpyFile },
  {
    matches: (_, text) => /^MATLAB \d\.\d MAT-file/.test(text),
    maxBytes: LIMITS.binaryBytes,
    read: readMat,
  },
  { matches: signed(ZIP_SIGNATURE), maxBytes: LIMITS.binaryBytes, read: readArchive },
  {
    matches: (_, text) => /^\s*(\/\/.*\s+)?(\{\s*["}/]|\[\s*[{[\]])/.test(text.replace(FENCE, '')),
    maxBytes: LIMITS.documentBytes,
    read: (bytes, reading) => readJson(decodeText(bytes).replace(FENCE, ''), reading),
  },
  {
    matches: (_, text) => /^\s*<(\?xml|!doctype|html|TimeSeries)/i.test(text),
    maxBytes: LIMITS.documentBytes,
    read: (bytes, reading) => readTimeSeries(decodeText(bytes), reading),
  },
];

const UNREAD: [signature: string, advice: string][] = [
  ['\xd0\xcf\x11\xe0', 'is an old .xls workbook, or has a password. Save it as .xlsx without one'],
  ['TDSh', 'is the index of a TDMS file. Name the .tdms file itself'],
  ['\x89HDF', 'is an HDF5 file. Export it as CSV, .npy or MATLAB -v7'],
  ['\x1f\x8b', 'is compressed with gzip. Unpack it first'],
  ['%PDF', 'is a PDF document. Copy its table into a spreadsheet'],
];

/** The tables of a file, whose format is told from its content alone. */
export async function readTables(source: ByteSource, reading: Reading): Promise<TableFile> {
  const pieces = (async function* () {
    yield* source.pieces;
  })();
  try {
    const head = (await pieces.next()).value ?? new Uint8Array(0);
    const { layout, tables } = await readFormat(head, pieces, source.sizeBytes, reading);
    if (tables.length === 0) {
      throw new InputError(
        `${reading.file} holds no rows of numbers. Check that it is the right file, and that it was saved whole.`,
      );
    }
    for (const table of tables) table.place = placeAmong(tables, table);
    return { layout, tables: chosenTables(tables, reading) };
  } finally {
    await pieces.return();
  }
}

async function readFormat(
  head: Uint8Array,
  rest: AsyncIterable<Uint8Array>,
  sizeBytes: number,
  reading: Reading,
): Promise<TableFile> {
  const { file } = reading;
  if (head.length === 0) throw new InputError(`${file} is empty. Save or export it again.`);
  const text = decodeText(head.subarray(0, 4096));
  const format = FORMATS.find(({ matches }) => matches(head, text));
  const maxBytes = format?.maxBytes ?? LIMITS.textBytes;
  checkSize(file, sizeBytes, maxBytes);
  // A pipe states no size, so the bytes are counted as well.
  async function* all(): AsyncGenerator<Uint8Array> {
    let bytesRead = head.length;
    yield head;
    for await (const piece of rest) {
      checkSize(file, (bytesRead += piece.length), maxBytes, 'is over');
      yield piece;
    }
  }
  if (format !== undefined) {
    const pieces: Uint8Array[] = [];
    for await (const piece of all()) pieces.push(piece);
    return format.read(joined(pieces.splice(0), Uint8Array), reading);
  }
  const advice = UNREAD.find(([signature]) => startsWith(head, signature))?.[1];
  const controls = text.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  if (advice !== undefined || controls > 2 + text.length / 50) {
    throw new InputError(
      `${file} ${advice ?? 'is damaged, or in a binary format that is not read. Export it as CSV, LVM, TDMS, .xlsx, .npy or MATLAB -v7'}.`,
    );
  }
  const decode = pieceDecoderFor(head);
  async function* texts(): AsyncGenerator<string> {
    for await (const piece of all()) {
      for (let at = 0; at < piece.length; at += TEXT_STEP_BYTES) {
        yield decode(piece.subarray(at, at + TEXT_STEP_BYTES), false);
      }
    }
    yield decode(new Uint8Array(0), true);
  }
  return readDelimited(texts(), sizeBytes, reading);
}

function signed(signature: string): (head: Uint8Array) => boolean {
  return (head) => startsWith(head, signature);
}

function readArchive(bytes: Uint8Array, reading: Reading): TableFile | Promise<TableFile> {
  const entries = zipEntries(bytes, reading.file);
  if (entries.length === 0 || !entries.every(({ path }) => path.endsWith('.npy'))) {
    return readWorkbook(bytes, entries, reading);
  }
  const unpackedBytes = entries.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
  checkSize(reading.file, unpackedBytes, LIMITS.binaryBytes, 'unpacks to');
  return readNpzFile(entries, reading);
}

function placeAmong(tables: readonly Table[], table: Table): string | undefined {
  if (tables.length === 1) return undefined;
  const { sheet, rowWord } = table;
  const isInGrid = rowWord === 'line' || rowWord === 'row';
  const within = isInGrid
    ? `from ${rowWord} ${table.rowNumber(0)}`
    : `table ${tables.indexOf(table) + 1}`;
  if (sheet === undefined) return within;
  const name = `${isInGrid ? 'sheet ' : ''}${quoted(sheet)}`;
  return tables.some((other) => other !== table && other.sheet === sheet)
    ? `${name} ${within}`
    : name;
}

function chosenTables(tables: Table[], { file, options }: Reading): Table[] {
  const { sheet: wanted } = options;
  const sheets = [...new Set(tables.flatMap(({ sheet }) => sheet ?? []))];
  if (wanted === undefined || sheets.length === 0) return tables;
  const chosen = tables.filter(({ sheet = '' }) => keyOf(sheet) === keyOf(wanted));
  if (chosen.length > 0) return chosen;
  throw new InputError(
    `${file} has no numbers in a sheet or group ${quoted(wanted)}. Give --sheet ${listOf(sheets.slice(0, 20).map(quoted), 'or')}.`,
  );
}
