import { type Conditions, conditionsAbove, conditionsIn } from '../headings/conditions.js';
import type { Columns } from './columns.js';

/** The last part of a path, on any system. */
export function baseName(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? path;
}

/**
 * The frequency and temperature of a table that has no column for them: from its title, else its
 * sheet's name, else the user, else the file's name. `source` says which, for a note.
 */
export function conditionsOf({ table, reading }: Columns): Conditions & { source?: string } {
  const candidates = [
    { ...conditionsAbove(table.title), source: 'the text above it' },
    { ...conditionsIn(table.sheet ?? ''), source: "the sheet's name" },
    { frequencyHz: reading.options.frequencyHz, temperatureC: undefined, source: '--frequency-hz' },
    { ...conditionsIn(baseName(reading.file)), source: "the file's name" },
  ];
  const { frequencyHz, source } = candidates.find((found) => found.frequencyHz !== undefined) ?? {};
  const temperatureC = candidates.find((found) => found.temperatureC !== undefined)?.temperatureC;
  return { frequencyHz, temperatureC, source };
}

/** " at 50 Hz (from the file's name)", or nothing. */
export function atFrequency({ frequencyHz, source }: ReturnType<typeof conditionsOf>): string {
  return frequencyHz === undefined ? '' : ` at ${frequencyHz} Hz (from ${source})`;
}
