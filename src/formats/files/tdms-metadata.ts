import { InputError } from '../../errors.js';
import { type ByteReader, damaged, type NumberType, sizeOf } from '../bytes.js';
import { checkCount, LIMITS } from '../limits.js';

/** How one object's values lie in a chunk of raw data. */
export interface RawIndex {
  count: number;
  /** Absent for strings, time stamps and complex numbers, which are passed over. */
  type?: NumberType;
  /** Of one value; zero for strings. */
  valueBytes: number;
  chunkBytes: number;
  daqmx?: { buffer: number; byteOffset: number; bit?: number; widths: number[] };
}

export interface TdmsObject {
  path: string;
  properties: Map<string, string | number>;
  /** Kept while the object is suspended, since a later segment may take it up again. */
  index?: RawIndex;
  hasData: boolean;
  pieces: Float64Array[];
}

const NO_DATA = 0xffffffff;
const [SAME_INDEX, DAQMX_ANALOGUE, DAQMX_DIGITAL] = [0, 0x1269, 0x126a];
const STRING = 0x20;
const NUMBER_TYPES: Record<number, NumberType | undefined> = {
  ...{ 1: 'i1', 2: 'i2', 3: 'i4', 4: 'i8', 5: 'u1', 6: 'u2', 7: 'u4', 8: 'u8' },
  ...{ 9: 'f4', 10: 'f8', 0x19: 'f4', 0x1a: 'f8', 0x21: 'u1' },
};
// Void, time stamp and the two complex types.
const OTHER_SIZES: Record<number, number | undefined> = {
  0: 0,
  0x44: 16,
  0x08000c: 8,
  0x10000d: 16,
};
const DAQMX_TYPES: readonly NumberType[] = [
  'u1',
  'i1',
  'u2',
  'i2',
  'u4',
  'i4',
  'u8',
  'i8',
  'f4',
  'f8',
];

/** Reads a segment's metadata into the file's objects, and adds new ones to the list in use. */
export function readMetadata(
  reader: ByteReader,
  objects: Map<string, TdmsObject>,
  listed: Set<TdmsObject>,
): void {
  for (let left = reader.number('u4'); left > 0; left--) {
    const path = readString(reader);
    const object = objects.get(path) ?? {
      path,
      properties: new Map<string, string | number>(),
      hasData: false,
      pieces: [],
    };
    objects.set(path, object);
    checkCount(reader.name, objects.size, LIMITS.columns, 'channels');
    listed.add(object);
    const header = reader.number('u4');
    object.hasData = header !== NO_DATA;
    if (object.hasData && header !== SAME_INDEX) object.index = readIndex(reader, header);
    if (object.hasData && object.index === undefined) {
      throw damaged(reader.name, 'a channel refers to a layout that was never given');
    }
    for (let properties = reader.number('u4'); properties > 0; properties--) {
      const name = readString(reader);
      const value = readValue(reader, reader.number('u4'));
      if (value !== undefined) object.properties.set(name, value);
    }
  }
}

function readString(reader: ByteReader): string {
  return new TextDecoder().decode(reader.take(reader.number('u4')));
}

function readValue(reader: ByteReader, code: number): string | number | undefined {
  if (code === STRING) return readString(reader);
  const type = NUMBER_TYPES[code];
  if (type !== undefined) return reader.number(type);
  reader.take(bytesOf(code, reader.name));
  return undefined;
}

function bytesOf(code: number, file: string): number {
  const type = NUMBER_TYPES[code];
  const bytes = type === undefined ? OTHER_SIZES[code] : sizeOf(type);
  if (bytes !== undefined) return bytes;
  if (code !== 11 && code !== 0x1b) throw damaged(file, `it uses the unknown data type ${code}`);
  throw new InputError(`${file} holds extended-precision numbers. Save it with doubles (DBL).`);
}

function readIndex(reader: ByteReader, header: number): RawIndex {
  const code = reader.number('u4');
  if (reader.number('u4') !== 1) throw damaged(reader.name, 'a channel is not one-dimensional');
  const count = reader.number('u8');
  if (header === DAQMX_ANALOGUE || header === DAQMX_DIGITAL) {
    return readDaqmxIndex(reader, count, header === DAQMX_DIGITAL);
  }
  if (code === STRING) return { count, valueBytes: 0, chunkBytes: reader.number('u8') };
  const valueBytes = bytesOf(code, reader.name);
  return { count, type: NUMBER_TYPES[code], valueBytes, chunkBytes: count * valueBytes };
}

function readDaqmxIndex(reader: ByteReader, count: number, isDigital: boolean): RawIndex {
  if (reader.number('u4') !== 1) {
    throw new InputError(
      `${reader.name} has a DAQmx channel that is not made of exactly one raw signal. Log it as scaled data.`,
    );
  }
  const type = DAQMX_TYPES.at(reader.number('u4'));
  const [buffer, offset] = [reader.number('u4'), reader.number('u4')];
  // The format bitmap and the scale's number.
  reader.take(isDigital ? 5 : 8);
  const widthCount = reader.number('u4');
  const widths = Array.from(reader.numbers('u4', widthCount));
  reader.take(4 * widthCount);
  const byteOffset = isDigital ? offset >>> 3 : offset;
  if (type === undefined || byteOffset + sizeOf(type) > (widths.at(buffer) ?? 0)) {
    throw damaged(reader.name, 'a DAQmx channel lies outside its buffer');
  }
  const daqmx = { buffer, byteOffset, bit: isDigital ? offset & 7 : undefined, widths };
  return { count, type, valueBytes: sizeOf(type), chunkBytes: count * widths[buffer], daqmx };
}
