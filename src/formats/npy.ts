import { InputError } from '../errors.js';
import { ByteReader, damaged, isNumberType, type NumberType, sizeOf, startsWith } from './bytes.js';

export const NPY_SIGNATURE = '\x93NUMPY';
const HEADER_ALIGNMENT = 64;
const MAX_HEADER_BYTES = 65_535;

interface NpyArray {
  shape: number[];
  /** In C order: the last index runs fastest. */
  values: Float64Array;
  /** The field names of a structured array, which become its last dimension. */
  fields?: string[];
}

interface Field {
  name?: string;
  type: NumberType;
  isLittleEndian: boolean;
}

export interface NpyHeader {
  /** One with no name, unless the array is structured. */
  fields: Field[];
  shape: number[];
  isFortranOrder: boolean;
  dataStart: number;
}

/** A NumPy file of float64 with the shape [rows, samples]. */
export function writeNpy(rows: readonly Float64Array[]): Uint8Array {
  const samples = rows.at(0)?.length ?? 0;
  if (rows.some((row) => row.length !== samples)) throw new RangeError('Rows differ in length.');
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows.length}, ${samples}), }`;
  const start = Math.ceil((header.length + 11) / HEADER_ALIGNMENT) * HEADER_ALIGNMENT;
  const bytes = new Uint8Array(start + 8 * rows.length * samples);
  const lead = `${`${NPY_SIGNATURE}\x01\0\0\0${header}`.padEnd(start - 1)}\n`;
  for (let i = 0; i < start; i++) bytes[i] = lead.charCodeAt(i);
  const view = new DataView(bytes.buffer);
  view.setUint16(8, start - 10, true);
  rows.forEach((row, index) => {
    const rowStart = start + 8 * index * samples;
    for (let i = 0; i < samples; i++) view.setFloat64(rowStart + 8 * i, row[i], true);
  });
  return bytes;
}

/** `bytes` is the beginning of the file. */
export function readNpyHeader(bytes: Uint8Array, name: string): NpyHeader {
  if (!startsWith(bytes, NPY_SIGNATURE)) throw damaged(name, 'it does not begin as a .npy file');
  const reader = new ByteReader(bytes, name);
  const [major] = reader.take(8).subarray(6);
  const headerBytes = reader.number(major === 1 ? 'u2' : 'u4');
  if (headerBytes > MAX_HEADER_BYTES) throw damaged(name, 'its header has no likely length');
  const header = new TextDecoder(major < 3 ? 'latin1' : 'utf-8').decode(reader.take(headerBytes));
  return { ...parseHeader(header, name), dataStart: reader.position };
}

/** Any array of real numbers that `numpy.save` writes. `name` is for messages. */
export function readNpy(bytes: Uint8Array, name: string): NpyArray {
  const { fields, shape, isFortranOrder, dataStart } = readNpyHeader(bytes, name);
  const reader = new ByteReader(bytes, name);
  reader.position = dataStart;
  const count = shape.reduce((product, length) => product * length, 1);
  const itemBytes = fields.reduce((sum, { type }) => sum + sizeOf(type), 0);
  reader.need(count * itemBytes);
  const columns = fields.map(({ type, isLittleEndian }) => {
    reader.isLittleEndian = isLittleEndian;
    const column = reader.numbers(type, count, itemBytes);
    reader.position += sizeOf(type);
    return isFortranOrder ? toCOrder(column, shape) : column;
  });
  if (fields[0].name === undefined) return { shape, values: columns[0] };
  const values = new Float64Array(count * fields.length);
  columns.forEach((column, field) => {
    for (let i = 0; i < count; i++) values[i * fields.length + field] = column[i];
  });
  return {
    shape: [...shape, fields.length],
    values,
    fields: fields.map((field) => field.name ?? ''),
  };
}

function parseHeader(header: string, name: string): Omit<NpyHeader, 'dataStart'> {
  const descr = /'descr':\s*('[^']*'|\[.*\])/.exec(header)?.[1];
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
  const shape = /'shape':\s*\(((?:\d{1,15}L?,\s*)*(?:\d{1,15}L?)?)\)/.exec(header)?.[1];
  if (descr === undefined || order === undefined || shape === undefined) {
    throw damaged(name, 'its header does not give a type, an order and a shape');
  }
  const fields = descr.startsWith('[')
    ? descr
        .split(/\),\s*\(/)
        .map((entry) => /^(?:\[\()?'([^']*)',\s*'([^']*)'(?:\)\])?$/.exec(entry))
        .map((entry) => ({ name: entry?.[1], ...typeOf(entry?.[2] ?? 'nested fields', name) }))
    : [typeOf(descr.slice(1, -1), name)];
  return {
    fields,
    shape: (shape.match(/\d+/g) ?? []).map(Number),
    isFortranOrder: order === 'True',
  };
}

function typeOf(descr: string, name: string): Field {
  const type = descr === '|b1' ? 'u1' : descr.slice(1);
  if (/^[<>|=]/.test(descr) && isNumberType(type)) {
    return { type, isLittleEndian: !descr.startsWith('>') };
  }
  throw new InputError(
    `${name} holds values of the NumPy type "${descr.slice(0, 40)}", which are not plain real numbers. Save it as float64.`,
  );
}

function toCOrder(values: Float64Array, shape: readonly number[]): Float64Array {
  const reordered = new Float64Array(values.length);
  for (let from = 0; from < values.length; from++) {
    let to = 0;
    let rest = from;
    for (const length of shape) {
      to = to * length + (rest % length);
      rest = Math.floor(rest / length);
    }
    reordered[to] = values[from];
  }
  return reordered;
}
