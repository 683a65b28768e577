import { type FilePoint, inBothBases } from '../../src/analysis/files/file-points.js';
import { isSine } from '../../src/analysis/files/recording-checks.js';
import type { ReadingOptions } from '../../src/formats/options.js';
import type { LossPoint, MaterialData, RotatingPoint } from '../../src/material-data.js';
import { analyzeFiles, type InputAnalysis } from './analyze-files.js';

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

export function isRotating(point: LossPoint | RotatingPoint): point is RotatingPoint {
  return 'axisRatio' in point;
}

export function lossPointOf(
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
