import { basename } from 'node:path';
import type { FilePoint } from '../../src/analysis/files/file-points.js';
import { polarisationOf } from '../../src/analysis/loop.js';
import { writeCsv } from '../../src/formats/csv-writer.js';
import type { InputAnalysis } from './analyze-files.js';

const POINT_COLUMNS = [
  ...(['frequencyHz', 'temperatureC', 'shape', 'duty', 'fallDuty'] as const),
  ...(['axisRatio', 'angleDeg'] as const),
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

/** One row a sample. A loop has the number of its point, and does not repeat its first sample. */
export function loopsCsv(analyses: readonly InputAnalysis[]): string {
  const rows = analyses
    .flatMap(({ results }) => results)
    .flatMap(({ point, loop }, index) => {
      if (loop === undefined) return [];
      const jT = polarisationOf(loop);
      return Array.from(loop.bT, (bT, i) => [
        index + 1,
        point.frequencyHz,
        loop.hAPerM[i],
        bT,
        jT[i],
      ]);
    });
  return writeCsv(['loop', 'f [Hz]', 'H [A/m]', 'B [T]', 'J [T]'], rows);
}
