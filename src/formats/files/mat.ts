import { InputError } from '../../errors.js';
import { tabulate } from '../../signal/samples.js';
import { ByteReader, damaged, type NumberType, sizeOf } from '../bytes.js';
import { checkCount, LIMITS } from '../limits.js';
import type { Reading } from '../options.js';
import { quoted, type TableFile } from '../table.js';
import { type NamedArray, tablesOfArrays } from './arrays.js';
import { unzlib } from './zip.js';

// MathWorks, "MAT-File Format", level 5: what MATLAB writes with -v6 and -v7.
const HEADER_BYTES = 128;
const [MATRIX, COMPRESSED] = [14, 15];
const [CELL_CLASS, STRUCT_CLASS, TEXT_CLASS, FIRST_NUMERIC, LAST_NUMERIC] = [1, 2, 4, 6, 15];
const COMPLEX_FLAG = 0x800;
const MAX_DEPTH = 16;
const NUMBER_TYPES: Record<number, NumberType | undefined> = {
  ...{ 1: 'i1', 2: 'u1', 3: 'i2', 4: 'u2', 5: 'i4', 6: 'u4' },
  ...{ 7: 'f4', 9: 'f8', 12: 'i8', 13: 'u8' },
};

interface Element {
  type: number;
  content: ByteReader;
}

interface Found {
  arrays: NamedArray[];
  passedOver: string[];
  valueCount: number;
}

export function readMat(bytes: Uint8Array, { file, warnings }: Reading): TableFile {
  const reader = new ByteReader(bytes, file);
  const header = new TextDecoder('latin1').decode(reader.take(HEADER_BYTES));
  if (header.startsWith('MATLAB 7.3')) {
    throw new InputError(
      `${file} is a MATLAB 7.3 file, which is HDF5. Save it with save(..., '-v7').`,
    );
  }
  if (!/(IM|MI)$/.test(header)) throw damaged(file, 'its header gives no byte order');
  reader.isLittleEndian = header.endsWith('IM');
  const found: Found = { arrays: [], passedOver: [], valueCount: 0 };
  let spareBytes: number = LIMITS.binaryBytes;
  while (reader.remaining > 0) {
    let element = nextElement(reader);
    if (element.type === COMPRESSED) {
      const unpacked = unzlib(element.content.bytes, file, spareBytes);
      spareBytes -= unpacked.length;
      element = nextElement(new ByteReader(unpacked, file, reader.isLittleEndian));
    }
    readMatrix(element, undefined, 0, found);
  }
  if (found.passedOver.length > 0) {
    warnings.push(
      `${file}: passed over ${quoted(found.passedOver.join(', '))}. Only arrays of real numbers are read, alone or in structures and cells.`,
    );
  }
  return { layout: 'MATLAB file', tables: tablesOfArrays(found.arrays, file) };
}

function nextElement(reader: ByteReader): Element {
  const tag = reader.number('u4');
  // A small element packs its size, its type and up to four bytes into eight.
  const isSmall = tag >>> 16 !== 0;
  const type = tag & 0xffff;
  const size = isSmall ? tag >>> 16 : reader.number('u4');
  const content = new ByteReader(reader.take(size), reader.name, reader.isLittleEndian);
  const padding = isSmall ? 4 - size : type === COMPRESSED ? 0 : -size & 7;
  reader.take(Math.min(padding, reader.remaining));
  return { type, content };
}

function numbersOf({ type, content }: Element): Float64Array {
  const numberType = NUMBER_TYPES[type];
  if (numberType === undefined) throw damaged(content.name, 'an array has an unknown type');
  const count = Math.floor(content.remaining / sizeOf(numberType));
  checkCount(content.name, count, LIMITS.values, 'values');
  return content.numbers(numberType, count);
}

function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes).split('\0')[0];
}

function readMatrix(
  { type, content }: Element,
  given: string | undefined,
  depth: number,
  found: Found,
): void {
  const file = content.name;
  if (type !== MATRIX || depth > MAX_DEPTH) throw damaged(file, 'a variable is not an array');
  if (content.remaining === 0) return;
  const flags = numbersOf(nextElement(content)).at(0) ?? 0;
  const kind = flags & 0xff;
  if (kind === TEXT_CLASS) return;
  if (kind > LAST_NUMERIC) {
    found.passedOver.push(given ?? textOf(nextElement(content).content.bytes));
    return;
  }
  const shape = Array.from(numbersOf(nextElement(content)).subarray(0, 32));
  const own = textOf(nextElement(content).content.bytes);
  const name = given ?? own;
  if (kind === CELL_CLASS || kind === STRUCT_CLASS) {
    const fields = kind === STRUCT_CLASS ? fieldNames(content) : [];
    for (let index = 0; content.remaining > 0; index++) {
      const member = fields.length > 0 ? fields[index % fields.length] : `${name}{${index + 1}}`;
      readMatrix(nextElement(content), member, depth + 1, found);
    }
  } else if (kind < FIRST_NUMERIC || flags & COMPLEX_FLAG) {
    found.passedOver.push(name);
  } else if (name !== '') {
    const values = numbersOf(nextElement(content));
    if (
      shape.some((side) => side < 0) ||
      values.length !== shape.reduce((product, side) => product * side, 1)
    ) {
      throw damaged(file, `the size of ${quoted(name)} does not match its data`);
    }
    found.valueCount += values.length;
    checkCount(file, found.valueCount, LIMITS.values, 'values');
    checkCount(file, found.arrays.length, LIMITS.columns, 'variables');
    // MATLAB stores by column, which is C order with the sides reversed.
    const isSquare = shape.length === 2 && shape[0] === shape[1];
    const side = shape[0];
    found.arrays.push({
      name,
      shape: shape.reverse(),
      values: isSquare
        ? tabulate(values.length, (i) => values[(i % side) * side + Math.floor(i / side)])
        : values,
    });
  }
}

function fieldNames(content: ByteReader): string[] {
  const length = numbersOf(nextElement(content)).at(0) ?? 0;
  const { bytes } = nextElement(content).content;
  if (!(length >= 1)) return [];
  return Array.from({ length: Math.floor(bytes.length / length) }, (_, index) =>
    textOf(bytes.subarray(index * length, (index + 1) * length)),
  );
}
