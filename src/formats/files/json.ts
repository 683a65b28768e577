import { InputError, messageOf } from '../../errors.js';
import { keyOf } from '../headings/heading.js';
import { numeralOf } from '../grid/numbers.js';
import { isRecord } from '../is-record.js';
import { checkCount, LIMITS } from '../limits.js';
import type { Reading } from '../options.js';
import { arrayTable, type Table, type TableFile } from '../table.js';

/** A Pyleecan material, the JSON output of a command, a list of records or an object of arrays. */
export function readJson(text: string, { file }: Reading): TableFile {
  let document: unknown;
  try {
    // Python writes NaN and Infinity, which JSON lacks.
    document = JSON.parse(
      text.replace(/([:,[]\s{0,40})(?:NaN|-?Infinity)(?=\s{0,40}[,\]}])/g, '$1null'),
    );
  } catch (error) {
    throw new InputError(
      `${file} is not valid JSON: ${messageOf(error).slice(0, 120)}. Repair it or save it again.`,
    );
  }
  if (isRecord(member(document, 'mag')))
    return { layout: 'Pyleecan material', tables: pyleecanTables(document, file) };
  if (
    member(document, 'parameters') !== undefined ||
    member(document, 'formatVersion') !== undefined
  ) {
    throw new InputError(
      `${file} is a card or a record of fluxbench, not measured data. Name a run folder or a table.`,
    );
  }
  const points = member(document, 'points') ?? document;
  const curves = member(document, 'curves');
  const tables = [
    Array.isArray(points) ? tableOfRecords(points, file) : tableOfArrays(points),
    ...(Array.isArray(curves) ? curves.map(tableOfArrays) : []),
  ];
  return { layout: 'JSON', tables: tables.filter(({ columns }) => columns.length > 0) };
}

/** The value at a path of keys, in any letter case. */
function member(value: unknown, ...path: string[]): unknown {
  return path.reduce(
    (parent, key) =>
      isRecord(parent)
        ? Object.entries(parent).find(([name]) => keyOf(name) === keyOf(key))?.[1]
        : undefined,
    value,
  );
}

function numberOf(value: unknown): number {
  if (typeof value === 'number') return value;
  const numeral = typeof value === 'string' ? numeralOf(value) : undefined;
  const isClear =
    numeral?.unit === undefined &&
    (numeral?.point === numeral?.comma || !String(value).includes(','));
  return numeral !== undefined && isClear ? numeral.point : NaN;
}

function tableOfRecords(records: readonly unknown[], file: string): Table {
  const rows = records.filter(isRecord);
  const names = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  checkCount(file, names.length * rows.length, LIMITS.workbookCells, 'cells');
  const columns = names
    .map((name) => ({ name, values: Float64Array.from(rows, (row) => numberOf(row[name])) }))
    .filter(({ values }) => values.some((value) => !Number.isNaN(value)));
  const labels = names
    .filter((name) => rows.some((row) => typeof row[name] === 'boolean'))
    .map((name) => ({ name, textAt: (row: number) => String(rows[row][name]) }));
  return { ...arrayTable(columns), labels, rowWord: 'point' };
}

function tableOfArrays(value: unknown): Table {
  const entries = isRecord(value) ? Object.entries(value) : [];
  const arrays = entries.flatMap(([name, list]) =>
    Array.isArray(list) && list.length > 0 && !Number.isNaN(numberOf(list[0]))
      ? [{ name, values: Float64Array.from(list, numberOf) }]
      : [],
  );
  const title = entries.flatMap(([name, setting]) =>
    typeof setting === 'number' ? [`${name.replace(/Hz$/, ' [Hz]')} = ${setting}`] : [],
  );
  return {
    ...arrayTable(arrays.filter(({ values }) => values.length === arrays[0].values.length)),
    title,
  };
}

function pyleecanTables(card: unknown, file: string): Table[] {
  const name = member(card, 'name');
  const title = [
    ...(typeof name === 'string' ? [`Material = ${name}`] : []),
    `Density [kg/m3] = ${numberOf(member(card, 'struct', 'rho'))}`,
    `Thickness [m] = ${numberOf(member(card, 'mag', 'Wlam'))}`,
    `Resistivity [ohm m] = ${numberOf(member(card, 'elec', 'rho'))}`,
  ];
  const matrices = { BH_curve: ['H [A/m]', 'B [T]'], LossData: ['f [Hz]', 'B [T]', 'P [W/kg]'] };
  return Object.entries(matrices).flatMap(([key, names]) => {
    const value = member(card, 'mag', key, 'value') ?? member(card, 'mag', key);
    const linked = member(card, 'mag', key, 'file_path');
    if (typeof linked === 'string') {
      throw new InputError(
        `${file} keeps its ${key} in another file, ${linked.slice(0, 200)}. Name that file.`,
      );
    }
    if (!Array.isArray(value) || value.length === 0) return [];
    const rows = value.map((row) => (Array.isArray(row) ? row.map(numberOf) : []));
    const isByRow =
      rows.length === names.length && (key === 'LossData' || rows[0].length !== names.length);
    const uneven = rows.findIndex((row) => row.length !== (isByRow ? rows[0] : names).length);
    if (uneven >= 0) {
      throw new InputError(
        `${file}: row ${uneven + 1} of ${key} differs in length from the others. Repair it or save it again.`,
      );
    }
    const columns = names.map((heading, index) => ({
      name: heading,
      values: Float64Array.from(isByRow ? rows[index] : rows.map((row) => row[index])),
    }));
    return [{ ...arrayTable(columns, key), title, rowWord: 'point' }];
  });
}
