import { rounded } from '../../text.js';
import { conditionsIn, settingIn } from '../headings/conditions.js';
import type { Reading } from '../options.js';
import type { Table } from '../table.js';
import { Columns } from '../columns/columns.js';
import { loopsAndCurvesOf } from './loops.js';
import { tracesOf } from './traces.js';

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
  const listed = results && column ? results.read(column).values : new Float64Array(0);

  const found = tracesOf(samples).map((trace) => ({
    ...trace,
    frequencyHz:
      conditionsIn(trace.label).frequencyHz ?? (results && !column ? 0 : trace.frequencyHz),
  }));
  const { loops, curves } = loopsAndCurvesOf(found, samples);
  const measured = loops.length > 0 ? loops : curves;
  measured.forEach((measurement, index) => {
    const stated =
      new Set(listed).size === 1
        ? listed[0]
        : listed.length === measured.length
          ? listed[index]
          : NaN;
    if (stated >= 0) measurement.frequencyHz = stated;
  });
  const senses = samples.of('b').length > 0 ? 'B' : 'J';
  for (const loop of loops) if (loop.frequencyHz) loop.evenlySampled = senses;
  const frequencies = [...new Set(measured.map(({ frequencyHz }) => frequencyHz))].map(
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
