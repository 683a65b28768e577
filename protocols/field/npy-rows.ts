import { endianness } from 'node:os';
import { InputError } from '../../src/errors.js';
import { ByteReader, damaged, sizeOf, startsWith } from '../../src/formats/bytes.js';
import { NPY_SIGNATURE, type NpyHeader, readNpyHeader } from '../../src/formats/npy.js';
import { BATCH_VALUES, type FieldReading, type OpenFile } from './batch.js';

/** Some rows of an array, in the array's own order. The next block overwrites them. */
interface NpyBlock {
  values: Float64Array;
  count: number;
  /** How far apart two neighbours along each dimension lie in `values`. */
  strides: number[];
  bytesRead: number;
}

const HEAD_BYTES = 2 ** 17;
/** In Fortran order each column is a read of its own, which must be long enough to pay. */
const FORTRAN_BATCH_FACTOR = 16;

/** Undefined for a file of another kind. */
export async function npyHeaderOf(source: OpenFile, file: string): Promise<NpyHeader | undefined> {
  const head = new Uint8Array(Math.min(HEAD_BYTES, source.sizeBytes));
  await source.handle.read(head, 0, head.length, 0);
  if (!startsWith(head, NPY_SIGNATURE)) return undefined;
  const header = readNpyHeader(head, file);
  const { fields, shape, dataStart } = header;
  if (fields[0].name !== undefined) {
    throw new InputError(`${file} holds named fields. Save it as a plain array of float64.`);
  }
  const dataBytes = shape.reduce((product, length) => product * length, sizeOf(fields[0].type));
  if (dataStart + dataBytes > source.sizeBytes) {
    throw damaged(file, 'it announces data that it does not hold');
  }
  return header;
}

/** An array of any size along its first dimension. The next block is read while one is in use. */
export async function* npyBlocks(
  { handle }: OpenFile,
  { fields: [{ type, isLittleEndian }], shape, isFortranOrder, dataStart }: NpyHeader,
  { file, options }: FieldReading,
): AsyncGenerator<NpyBlock> {
  const [rows, ...inner] = shape;
  const rowValues = inner.reduce((product, length) => product * length, 1);
  const itemBytes = sizeOf(type);
  const batchValues = BATCH_VALUES * (isFortranOrder ? FORTRAN_BATCH_FACTOR : 1);
  const batchRows = Math.min(rows, Math.ceil(batchValues / rowValues));
  const buffers = [0, 1].map(() => new Uint8Array(batchRows * rowValues * itemBytes));
  const isNative = isLittleEndian === (endianness() === 'LE');
  const widened = new Float64Array(type === 'f4' ? batchRows * rowValues : 0);

  const read = async (first: number, bytes: Uint8Array): Promise<void> => {
    const count = Math.min(batchRows, rows - first);
    const [runs, runBytes, start] = isFortranOrder
      ? [rowValues, count * itemBytes, first]
      : [1, count * rowValues * itemBytes, first * rowValues];
    for (let run = 0; run < runs; run++) {
      const position = dataStart + (start + run * rows) * itemBytes;
      const { bytesRead } = await handle.read(bytes, run * runBytes, runBytes, position);
      if (bytesRead < runBytes) throw damaged(file, 'it grew shorter while it was read');
    }
  };
  const decode = (bytes: Uint8Array, length: number): Float64Array => {
    if (isNative && type === 'f8') return new Float64Array(bytes.buffer, 0, length);
    if (!isNative || type !== 'f4')
      return new ByteReader(bytes, file, isLittleEndian).numbers(type, length);
    widened.set(new Float32Array(bytes.buffer, 0, length));
    return widened;
  };

  let reading = Promise.resolve();
  const startReading = (first: number, turn: number): void => {
    reading = first < rows ? read(first, buffers[turn]) : Promise.resolve();
    // A failure is reported where the block is awaited, and not at all if it never is.
    reading.catch(() => undefined);
  };
  startReading(0, 0);
  for (let first = 0, turn = 0; first < rows; first += batchRows, turn = 1 - turn) {
    await reading;
    options.signal?.throwIfAborted();
    startReading(first + batchRows, 1 - turn);
    const count = Math.min(batchRows, rows - first);
    const lengths = [count, ...inner];
    const strides = lengths.map((_, i) =>
      (isFortranOrder ? lengths.slice(0, i) : lengths.slice(i + 1)).reduce((a, b) => a * b, 1),
    );
    const bytesRead = dataStart + (first + count) * rowValues * itemBytes;
    yield { values: decode(buffers[turn], count * rowValues), count, strides, bytesRead };
  }
}
