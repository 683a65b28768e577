import { InputError } from '../../errors.js';
import { tabulate } from '../../signal/samples.js';
import { checkCount, LIMITS } from '../limits.js';
import { readNpy } from '../npy.js';
import type { Reading } from '../options.js';
import { arrayTable, type Column, type Table, type TableFile } from '../table.js';
import type { ZipEntry } from './zip.js';

/** A variable of a .mat, .npy or .npz file, in C order. */
export interface NamedArray {
  name: string;
  shape: number[];
  values: Float64Array;
  fields?: string[];
}

export function readNpyFile(bytes: Uint8Array, { file }: Reading): TableFile {
  const array = readNpy(bytes, file);
  return { layout: 'NumPy array', tables: tablesOfArrays([{ name: '', ...array }], file) };
}

export function readNpzFile(entries: readonly ZipEntry[], { file }: Reading): TableFile {
  const arrays = entries.map(({ path, read }) => ({
    name: path.replace(/\.npy$/, ''),
    ...readNpy(read(), file),
  }));
  return { layout: 'NumPy archive', tables: tablesOfArrays(arrays, file) };
}

/** Arrays of one length make a table, and single numbers are its settings. */
export function tablesOfArrays(arrays: readonly NamedArray[], file: string): Table[] {
  const title = arrays
    .filter(({ values }) => values.length === 1)
    .map(({ name, values }) => `${name} = ${values[0]}`);
  const byLength = new Map<number, Omit<Column, 'position'>[]>();
  for (const array of arrays.filter(({ values }) => values.length > 1)) {
    const columns = columnsOf(array, file);
    const { length } = columns[0].values;
    byLength.set(length, [...(byLength.get(length) ?? []), ...columns]);
  }
  return [...byLength.values()].map((columns) => ({ ...arrayTable(columns), title }));
}

/** The samples run along the longer side of a matrix. */
function columnsOf(
  { name, shape, values, fields }: NamedArray,
  file: string,
): Omit<Column, 'position'>[] {
  const sides = shape.filter((length) => length > 1);
  if (sides.length > 2) {
    throw new InputError(
      `${file} holds an array of ${sides.join(' × ')}. Save it with two dimensions: samples and channels.`,
    );
  }
  if (sides.length === 1 && (fields?.length ?? 1) === 1) {
    return [{ name: fields?.[0] ?? name, values }];
  }
  const isByRow = fields === undefined && sides[0] < sides[1];
  const count = fields?.length ?? Math.min(...sides);
  const length = values.length / count;
  checkCount(file, count, LIMITS.columns, 'columns');
  return Array.from({ length: count }, (_, index) => ({
    name: fields?.[index] ?? (name === '' ? '' : `${name}:${index + 1}`),
    values: isByRow
      ? values.subarray(index * length, (index + 1) * length)
      : tabulate(length, (row) => values[row * count + index]),
  }));
}
