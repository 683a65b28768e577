import type { Quantity } from '../../src/formats/headings/quantities.js';
import { Columns } from '../../src/formats/columns/columns.js';
import { nameTimeColumn, statedIntervalOf } from '../../src/formats/columns/time-axis.js';
import type { ReadingOptions } from '../../src/formats/options.js';
import { extent } from '../../src/signal/samples.js';
import { readInputFile } from './input-file.js';

/** A column as the file has it: its numbers are in its own unit. */
export interface ColumnSummary {
  position: number;
  name: string;
  quantity?: Quantity;
  unit?: string;
  first: number;
  last: number;
  min: number;
  max: number;
}

export interface FileSummary {
  file: string;
  layout: string;
  tables: { place: string; rowCount: number; intervalS?: number; columns: ColumnSummary[] }[];
  notes: string[];
  warnings: string[];
}

/** What a file holds and what each heading says, for a user who has to choose among its columns. */
export async function describeFile(
  path: string,
  options: ReadingOptions = {},
): Promise<FileSummary> {
  const { layout, tables, reading } = await readInputFile(path, options);
  const summaries = tables.map((table) => {
    const columns = new Columns(table, reading);
    nameTimeColumn(columns);
    return {
      place: columns.place,
      rowCount: table.rowCount,
      intervalS: statedIntervalOf(columns),
      columns: columns.all.map(({ position, name, heading, values }) => ({
        position,
        name,
        quantity: heading.quantity,
        unit: heading.unit?.symbol ?? heading.strangeUnit,
        first: values[0],
        last: values[values.length - 1],
        ...extent(values),
      })),
    };
  });
  return {
    file: path,
    layout,
    tables: summaries,
    notes: reading.notes,
    warnings: reading.warnings,
  };
}
