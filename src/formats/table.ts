import { listOf } from '../text.js';

export interface Column {
  /** As the file has it; empty where it has none. */
  name: string;
  /** Counted from 1, as flags give it. */
  position: number;
  /** A unit that the file states apart from the name. */
  unit?: string;
  /** A heading that this column shares with its neighbours. */
  group?: string;
  /** One per row; NaN where the cell holds no number. */
  values: Float64Array;
  /** What a cell holds in place of a number. */
  textAt?: (row: number) => string | undefined;
}

/** A column of words, such as the name of a branch. */
interface Labels {
  name: string;
  textAt: (row: number) => string | undefined;
}

/** Columns of numbers as any file format gives them, before they have a meaning. */
export interface Table {
  /** The sheet or group that holds it. */
  sheet?: string;
  /** Tells it from the file's other tables in a message; absent for a file's only table. */
  place?: string;
  /** The lines of text above it, and settings as "name = value". */
  title: string[];
  columns: Column[];
  labels: Labels[];
  rowCount: number;
  /** The time from row to row, where the format states it. */
  intervalS?: number;
  /** "line" for text, "row" for a sheet, "sample" for an array. */
  rowWord: string;
  /** The number by which the user finds a row in the file. */
  rowNumber: (row: number) => number;
}

export interface TableFile {
  /** The format or the instrument, in a few words. */
  layout: string;
  tables: Table[];
}

export function arrayTable(columns: readonly Omit<Column, 'position'>[], sheet?: string): Table {
  return {
    sheet,
    title: [],
    columns: columns.map((column, index) => ({ ...column, position: index + 1 })),
    labels: [],
    rowCount: columns.at(0)?.values.length ?? 0,
    rowWord: 'sample',
    rowNumber: (row) => row + 1,
  };
}

export function placeOf(file: string, { place }: Table): string {
  return place === undefined ? file : `${file}, ${place}`;
}

/** Users' text, short enough for a sentence. */
export function quoted(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 40)}...${text.slice(-17)}` : text}"`;
}

export function nameOf({ name, position }: Column): string {
  return name === '' ? `column ${position}` : quoted(name);
}

export function namesOf(columns: readonly Column[]): string {
  return shortList(columns.map(nameOf), 12);
}

/** "line 4", "lines 4 to 9", or "lines 4, 9 and 12". */
export function numbered(word: string, numbers: readonly number[]): string {
  if (numbers.length === 1) return `${word} ${numbers[0]}`;
  const last = numbers[numbers.length - 1];
  const isRange = numbers.length > 2 && last - numbers[0] === numbers.length - 1;
  return `${word}s ${isRange ? `${numbers[0]} to ${last}` : shortList(numbers, 6)}`;
}

function shortList(items: readonly (string | number)[], most: number): string {
  const rest = items.length > most ? [`${items.length - most} more`] : [];
  return listOf([...items.slice(0, most).map(String), ...rest], 'and');
}
