import { type FilePoint, inBothBases } from '../../src/analysis/files/file-points.js';
import { isSine } from '../../src/analysis/files/recording-checks.js';
import { InputError } from '../../src/errors.js';
import { materialAbove } from '../../src/formats/headings/conditions.js';
import { columnsOfTables } from '../../src/formats/meaning/content.js';
import { type FileFluxLocus, fluxLociOf } from '../../src/formats/meaning/flux-loci.js';
import { pointsOf } from '../../src/formats/meaning/losses.js';
import { type FluxWaveform, fluxWaveformOf } from '../../src/formats/meaning/waveform.js';
import type { ReadingOptions } from '../../src/formats/options.js';
import type { LossPoint, MaterialData, RotatingPoint } from '../../src/material-data.js';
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
  const losses = analyses.flatMap((analysis) =>
    analysis.results
      .filter(({ point }) => whyNotFitted(point, analysis) === undefined)
      .map(({ point }) => lossPointOf(point, analysis.material.densityKgPerM3 ?? densityKgPerM3))
      .filter((loss) => (loss.lossWPerKg ?? loss.lossWPerM3) !== undefined),
  );
  return {
    name: first('name'),
    densityKgPerM3,
    thicknessM: first('thicknessM'),
    conductivitySPerM: first('conductivitySPerM'),
    losses: losses.filter((loss) => !isRotating(loss)),
    rotatingLosses: losses.filter(isRotating),
    curves: analyses.flatMap(({ curves }) => curves),
    loops: analyses.flatMap(({ results, isQuasiStatic }) =>
      results.flatMap(({ point: { converged, frequencyHz, axisRatio, formFactor }, loop }) =>
        loop && converged !== false && !axisRatio
          ? [
              {
                ...loop,
                frequencyHz: isQuasiStatic ? 0 : frequencyHz,
                isUntimed: formFactor === undefined,
              },
            ]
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
): Promise<{ points: LossPoint[] } & Remarks> {
  const read = await readEllipticalPoints(path, options);
  if (read.points.some(isRotating)) {
    throw new InputError(
      `${path} has points of rotating flux, which only the rotational model takes. Pass --model rotational.`,
    );
  }
  return read;
}

/** The same, for a table whose rows may have an axis ratio. */
export async function readEllipticalPoints(
  path: string,
  options: ReadingOptions = {},
): Promise<{ points: (LossPoint | RotatingPoint)[] } & Remarks> {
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

/** One period of each locus of B in a file. None where the file has one axis. */
export async function readFluxLoci(
  path: string,
  options: ReadingOptions = {},
  untimedHz?: number,
): Promise<{ loci: FileFluxLocus[] } & Remarks> {
  const { tables, reading } = await readInputFile(path, options);
  const loci = fluxLociOf(tables, reading, untimedHz);
  return { loci, notes: reading.notes, warnings: reading.warnings };
}

export function isRotating(point: LossPoint | RotatingPoint): point is RotatingPoint {
  return 'axisRatio' in point;
}

function lossPointOf(
  point: FilePoint,
  densityKgPerM3: number | undefined,
): LossPoint | RotatingPoint {
  const entries = Object.entries(inBothBases(point, densityKgPerM3));
  const kept = entries.filter(
    ([key, value]) => LOSS_POINT_KEYS.includes(key) && value !== undefined,
  );
  return {
    frequencyHz: point.frequencyHz ?? 0,
    bPeakT: point.bPeakT ?? 0,
    ...Object.fromEntries(kept),
    ...(point.axisRatio ? { axisRatio: Math.min(1, point.axisRatio) } : {}),
  };
}

/** Why a loss model should not be fitted to a point, as the end of "points, which ...". */
function whyNotFitted(point: FilePoint, { isQuasiStatic }: InputAnalysis): string | undefined {
  if (point.converged === false) return 'missed their tolerance';
  if (isQuasiStatic) return 'are quasi-static';
  if (point.biasAPerM !== undefined) return 'have a DC bias';
  if (point.axisRatio && (point.energyJPerM3 ?? 1) <= 0) return 'have no positive loss';
  if (point.axisRatio && point.shape !== undefined) return 'turn on no ellipse';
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
