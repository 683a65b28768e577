import { basename } from 'node:path';
import type { FilePoint, FileResult } from '../../src/analysis/files/file-points.js';
import { polarisationOf } from '../../src/analysis/loop.js';
import { writeCsv } from '../../src/formats/csv-writer.js';
import type { InputAnalysis } from './analyze-files.js';

const POINT_COLUMNS = [
  ...(['label', 'frequencyHz', 'temperatureC', 'shape', 'duty', 'fallDuty'] as const),
  ...(['axisRatio', 'angleDeg', 'sense', 'lagDeg'] as const),
  ...(['bPeakT', 'jPeakT', 'hPeakAPerM', 'biasAPerM'] as const),
  ...([
    'lossWPerKg',
    'lossWPerM3',
    'lossUncertaintyWPerKg',
    'lossClockwiseWPerKg',
    'lossCounterClockwiseWPerKg',
    'energyJPerKg',
    'energyJPerM3',
  ] as const),
  ...(['coercivityAPerM', 'remanenceT', 'apparentPowerVaPerKg', 'relativePermeability'] as const),
  ...(['formFactor', 'thdPercent', 'converged'] as const),
] satisfies (keyof FilePoint)[];

/** One row a point, as `fit` reads it. A column with no value in any row is left out. */
export function pointsCsv(analyses: readonly InputAnalysis[]): string {
  const rows = analyses.flatMap(({ file, results, material }) =>
    results.map(({ point }) => ({
      ...point,
      file: basename(file),
      densityKgPerM3: material.densityKgPerM3,
    })),
  );
  const names = (['file', ...POINT_COLUMNS, 'densityKgPerM3'] as const).filter((name) =>
    rows.some((row) => row[name] !== undefined),
  );
  return writeCsv(
    [...names, 'warnings'],
    rows.map((row) => [...names.map((name) => row[name]), row.warnings.join(' ')]),
  );
}

/** One row a sample. A loop or a locus has the number of its point, and does not repeat its first sample. */
export function loopsCsv(analyses: readonly InputAnalysis[]): string {
  const results = analyses.flatMap((analysis) => analysis.results);
  const axes = results.some(({ locus }) => locus?.bT.length === 3) ? 'xyz' : 'xy';
  const shapes = results.map((result, index) => ({
    number: index + 1,
    point: result.point,
    columns: columnsOf(result, axes),
  }));
  const names = [...new Set(shapes.flatMap(({ columns }) => Object.keys(columns)))];
  const rows = shapes.flatMap(({ number, point, columns }) =>
    Array.from(Object.values(columns).at(0) ?? [], (_, i) => [
      number,
      point.frequencyHz,
      ...names.map((name) => (name in columns ? columns[name][i] : undefined)),
    ]),
  );
  return writeCsv(['loop', 'f [Hz]', ...names], rows);
}

function columnsOf({ loop, locus }: FileResult, axes: string): Record<string, Float64Array> {
  if (locus === undefined)
    return loop ? { 'H [A/m]': loop.hAPerM, 'B [T]': loop.bT, 'J [T]': polarisationOf(loop) } : {};
  const zeros = new Float64Array(locus.bT[0].length);
  const named = (vector: Float64Array[], letter: string, unit: string): [string, Float64Array][] =>
    Array.from(vector.length > 0 ? axes : '', (axis, i) => [
      `${letter}${axis} [${unit}]`,
      vector.at(i) ?? zeros,
    ]);
  return Object.fromEntries([...named(locus.hAPerM, 'H', 'A/m'), ...named(locus.bT, 'B', 'T')]);
}
