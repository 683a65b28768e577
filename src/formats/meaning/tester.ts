import { rounded } from '../../text.js';
import { conditionsIn, settingIn } from '../headings/conditions.js';
import type { Reading } from '../options.js';
import type { Table } from '../table.js';
import { Columns } from './columns.js';
import { loopsAndCurvesOf, tracesOf } from './traces.js';

/**
 * The tester's samples as loops and curves, or undefined if its workbook holds only results.
 * Each measurement is a run of rows in DataPoints and one row in Results, which has its frequency.
 */
export function testerSamples(
  tables: readonly Table[],
  reading: Reading,
): ReturnType<typeof loopsAndCurvesOf> | undefined {
  const all = tables.map((table) => new Columns(table, reading));
  const isResults = (columns: Columns): boolean => columns.of('loss').length > 0;
  const samples = all.find(
    (columns) =>
      !isResults(columns) &&
      columns.of('h').length > 0 &&
      columns.of('j').length + columns.of('b').length > 0,
  );
  if (samples === undefined) return undefined;
  const results = all.find(isResults);
  const column = results?.one('frequency');
  const listed = results && column ? results.read(column).values : [];

  const traces = tracesOf(samples);
  const found = traces.map((trace, index) => {
    const stated =
      listed.length === traces.length && listed[index] >= 0 ? listed[index] : undefined;
    const frequencyHz = stated ?? conditionsIn(trace.label).frequencyHz ?? (column ? undefined : 0);
    return { ...trace, frequencyHz: frequencyHz ?? trace.frequencyHz };
  });
  const { loops, curves } = loopsAndCurvesOf(found, samples);
  const senses = samples.of('b').length > 0 ? 'B' : 'J';
  for (const loop of loops) if (loop.frequencyHz) loop.evenlySampled = senses;
  const frequencies = [...new Set(found.map(({ frequencyHz }) => frequencyHz))].map(
    (frequencyHz) =>
      frequencyHz === 0
        ? 'quasi-static'
        : frequencyHz === undefined
          ? 'frequency unknown'
          : `${frequencyHz} Hz`,
  );
  reading.notes.push(
    `${reading.file}: ${[...frequencies, ...geometryIn(samples.table.title)].join(', ')}.`,
  );
  return { loops, curves };
}

function geometryIn(title: readonly string[]): string[] {
  const settings = [
    ['magnetic length', 'm', 'path', ' m'],
    ['cross section', 'mm2', 'area', ' mm²'],
    ['primary windings', '', 'primary', ' turns'],
    ['secondary windings', '', 'secondary', ' turns'],
  ];
  return settings.flatMap(([key, unit, name, suffix]) => {
    const value = settingIn(title, key, { [unit]: 1 });
    return value === undefined ? [] : [`${name} ${rounded(value, 7)}${suffix}`];
  });
}
