import { type FilePoint, inBothBases } from '../../src/analysis/files/file-points.js';
import { isSine } from '../../src/analysis/files/recording-checks.js';
import { InputError } from '../../src/errors.js';
import { materialAbove } from '../../src/formats/headings/conditions.js';
import { columnsOfTables } from '../../src/formats/meaning/content.js';
import { pointsOf } from '../../src/formats/meaning/losses.js';
import { type FluxWaveform, fluxWaveformOf } from '../../src/formats/meaning/waveform.js';
import type { ReadingOptions } from '../../src/formats/options.js';
import type { LossPoint, MaterialData, OperatingPoint } from '../../src/material-data.js';
import { analyzeFiles, type InputAnalysis } from './analyze-files.js';
import { readInputFile } from './input-file.js';

interface Remarks {
  notes: string[];
  warnings: string[];
}

const LOSS_POINT_KEYS = [
  ...['frequencyHz', 'bPeakT', 'temperatureC', 'duty', 'fallDuty'],
  ...['lossWPerKg', 'lossWPerM3', 'lossUncertaintyWPerKg'],
];

/** Any mix of run folders, loss tables, curves, loops and `analyze` output, as one material. */
export async function readMaterialData(
  paths: readonly string[],
  options: ReadingOptions = {},
): Promise<MaterialData> {
  const analyses = await analyzeFiles(paths, options);
  const error = analyses.find((analysis) => analysis.error !== undefined)?.error;
  if (error !== undefined) throw error;
  const first = <Key extends keyof InputAnalysis['material']>(
    key: Key,
  ): InputAnalysis['material'][Key] =>
    analyses.map(({ material }) => material[key]).find((value) => value !== undefined);
  const densityKgPerM3 = first('densityKgPerM3');
  return {
    name: first('name'),
    densityKgPerM3,
    thicknessM: first('thicknessM'),
    conductivitySPerM: first('conductivitySPerM'),
    losses: analyses.flatMap((analysis) =>
      analysis.results
        .filter(({ point }) => whyNotFitted(point, analysis) === undefined)
        .map(({ point }) => lossPointOf(point, analysis.material.densityKgPerM3 ?? densityKgPerM3))
        .filter((loss) => (loss.lossWPerKg ?? loss.lossWPerM3) !== undefined),
    ),
    curves: analyses.flatMap(({ curves }) => curves),
    loops: analyses.flatMap(({ results, isQuasiStatic }) =>
      results.flatMap(({ point: { converged, frequencyHz }, loop }) =>
        loop && converged !== false
          ? [{ ...loop, frequencyHz: isQuasiStatic ? 0 : frequencyHz }]
          : [],
      ),
    ),
    sources: analyses.flatMap(({ sources }) => sources),
    notes: analyses.flatMap(({ notes }) => notes),
    warnings: analyses.flatMap((analysis) => warningsForFit(analysis, densityKgPerM3)),
  };
}

/** The rows of a table in its own order. They carry a loss where the table has one. */
export async function readOperatingPoints(
  path: string,
  options: ReadingOptions = {},
): Promise<{ points: (OperatingPoint & Partial<LossPoint>)[] } & Remarks> {
  const { tables, reading } = await readInputFile(path, options);
  const all = columnsOfTables(tables, reading);
  // A curve beside the losses, as in a maker's file, is no list of points.
  const withLosses = all.filter((columns) => columns.of('loss').length > 0);
  const withFlux = all.filter((columns) => columns.of('b').length + columns.of('j').length > 0);
  const chosen = [withLosses, withFlux, all].find((group) => group.length > 0) ?? [];
  const densityKgPerM3 =
    options.densityKgPerM3 ?? materialAbove(tables.flatMap(({ title }) => title)).densityKgPerM3;
  const points = chosen
    .flatMap((columns) => pointsOf(columns).points)
    .map((point) => lossPointOf({ ...point, warnings: [] }, densityKgPerM3));
  if (points.length === 0) {
    throw new InputError(
      `${path} has no row with a frequency and a flux density above zero. Check its values.`,
    );
  }
  return { points, notes: reading.notes, warnings: reading.warnings };
}

/** One period of B(t), from a file with one or several. `untimedHz` serves one with no time column. */
export async function readFluxWaveform(
  path: string,
  options: ReadingOptions = {},
  untimedHz?: number,
): Promise<FluxWaveform & Remarks> {
  const { tables, reading } = await readInputFile(path, options);
  return {
    ...fluxWaveformOf(tables, reading, untimedHz),
    notes: reading.notes,
    warnings: reading.warnings,
  };
}

function lossPointOf(point: FilePoint, densityKgPerM3: number | undefined): LossPoint {
  const entries = Object.entries(inBothBases(point, densityKgPerM3));
  const kept = entries.filter(
    ([key, value]) => LOSS_POINT_KEYS.includes(key) && value !== undefined,
  );
  return {
    frequencyHz: point.frequencyHz ?? 0,
    bPeakT: point.bPeakT ?? 0,
    ...Object.fromEntries(kept),
  };
}

/** Why a loss model should not be fitted to a point, as the end of "points, which ...". */
function whyNotFitted(point: FilePoint, { isQuasiStatic }: InputAnalysis): string | undefined {
  if (point.converged === false) return 'missed their tolerance';
  if (isQuasiStatic) return 'are quasi-static';
  if (point.biasAPerM !== undefined) return 'have a DC bias';
  return point.shape !== undefined && point.duty === undefined
    ? 'are no sine, triangle or trapezoid'
    : undefined;
}

function warningsForFit(analysis: InputAnalysis, densityKgPerM3: number | undefined): string[] {
  const { file, results, material, warnings } = analysis;
  const reasons = results.map(({ point }) => whyNotFitted(point, analysis));
  const fitted = results
    .filter((_, index) => reasons[index] === undefined)
    .map(({ point }) => point);
  const found = [...new Set(reasons)].flatMap((reason) => {
    const count = reasons.filter((other) => other === reason).length;
    return reason === undefined
      ? []
      : [`the losses leave out ${count} of ${results.length} points, which ${reason}.`];
  });
  const distorted = fitted.filter(
    ({ formFactor, duty }) => formFactor && !isSine(formFactor) && duty === undefined,
  );
  if (distorted.length > 0) {
    found.push(
      `the form factor is more than 1 % from a sine's at ${distorted.length} of ${results.length} points, whose loss is then not that of a sine.`,
    );
  }
  if (Math.abs((material.densityKgPerM3 ?? NaN) / (densityKgPerM3 ?? NaN) - 1) > 1e-3) {
    found.push(
      `its density of ${material.densityKgPerM3} kg/m³ is not the ${densityKgPerM3} of an earlier file. Check that they are one material.`,
    );
  }
  const ofPoints = new Set(fitted.flatMap((point) => point.warnings));
  return [...warnings, ...[...found, ...ofPoints].map((text) => `${file}: ${text}`)];
}
