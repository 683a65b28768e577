import type { AxisPeriod } from '../../src/analysis/period.js';
import { InputError } from '../../src/errors.js';
import type { MagnetisationCurve } from '../../src/material-data.js';
import { describePoint, type PlannedPoint, pointsOf } from '../plan/points.js';
import { Sensors } from '../sensors.js';
import type { Protocol } from '../test-file/schema.js';
import { measuredResult, type PointResult, skippedResult } from './point-result.js';
import { readCapture, type StoredRun } from './read.js';

export interface RunResults {
  /** In the order asked for. Points that the run never reached are absent. */
  points: PointResult[];
  /** The normal magnetisation curve at each frequency and temperature. */
  curves: (MagnetisationCurve & { temperatureC?: number })[];
  warnings: string[];
}

export interface RunAnalysis extends RunResults {
  /** Beside `points`: the averaged period of each, or nothing for a skipped one. */
  periods: (AxisPeriod | undefined)[];
}

/** Recompute every point from its raw volts. */
export async function analyzeRun(run: StoredRun): Promise<RunAnalysis> {
  const periods = new Map<number, AxisPeriod>();
  const { results, warnings, losses } = await recompute(run, (index, period) =>
    periods.set(index, period),
  );
  warnings.push(...losses);
  const planned = pointsOf(run.header.test.protocol).length;
  if (results.size < planned) {
    const reason = run.journal.findLast((entry) => entry.type === 'ended')?.reason;
    warnings.push(
      `The run holds ${results.size} of its ${planned} points. ${reason === undefined ? '' : `${reason} `}Complete it with run --resume.`,
    );
  }
  const indices = [...results.keys()].sort((a, b) => a - b);
  return {
    ...summarise(run.header.test.protocol, results, warnings),
    periods: indices.map((index) => periods.get(index)),
  };
}

/** The latest result of each point, by its index. One damaged waveform is named in `losses`, and does not hide the rest. */
export async function recompute(
  run: StoredRun,
  onPeriod?: (index: number, period: AxisPeriod) => void,
): Promise<{ results: Map<number, PointResult>; warnings: string[]; losses: string[] }> {
  const { test } = run.header;
  const sensors = new Sensors(test);
  const planned: (PlannedPoint | undefined)[] = pointsOf(test.protocol);
  const warnings = [
    ...run.warnings,
    ...new Set(
      run.journal.flatMap((entry) =>
        entry.type === 'diagnosis' && !entry.isFatal ? entry.message : [],
      ),
    ),
  ];
  const latest = new Map(
    run.journal.flatMap((entry) => ('index' in entry ? [[entry.index, entry] as const] : [])),
  );
  const results = new Map<number, PointResult>();
  const losses: string[] = [];
  for (const [index, entry] of latest) {
    const point = planned[index];
    if (point === undefined)
      throw new InputError(
        `${run.folder}: the journal names point ${index + 1}, which the stored test does not have. Restore run.json.`,
      );
    if (entry.type === 'skipped') {
      results.set(index, skippedResult(point, entry));
      continue;
    }
    try {
      const { period } = sensors.read(await readCapture(run.folder, entry));
      results.set(index, measuredResult(point, entry, period, sensors.geometry.densityKgPerM3));
      onPeriod?.(index, period);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      losses.push(`The point at ${describePoint(point)} is lost: ${error.message}`);
    }
  }
  return { results, warnings, losses };
}

export function summarise(
  protocol: Protocol,
  results: ReadonlyMap<number, PointResult>,
  warnings: string[],
): RunResults {
  const points = [...results].sort(([a], [b]) => a - b).map(([, result]) => result);
  return { points, curves: curvesOf(protocol, points), warnings };
}

/** The tips of the symmetric loops that met their tolerance. */
function curvesOf({ rateTPerS }: Protocol, points: readonly PointResult[]): RunResults['curves'] {
  const curves = new Map<string, RunResults['curves'][number]>();
  const isSymmetric = ({ shape, duty, targetBiasAPerM }: PointResult): boolean =>
    targetBiasAPerM === undefined &&
    (shape === undefined || (shape === 'triangle' && duty === 0.5));
  const tips = points
    .filter((point) => point.converged && isSymmetric(point))
    .sort((a, b) => (a.hPeakAPerM ?? 0) - (b.hPeakAPerM ?? 0));
  for (const {
    frequencyHz: measuredHz,
    targetTemperatureC: temperatureC,
    hPeakAPerM = 0,
    bPeakT = 0,
  } of tips) {
    const frequencyHz = rateTPerS === undefined ? measuredHz : 0;
    const key = `${frequencyHz} ${temperatureC}`;
    const curve = curves.get(key) ?? { frequencyHz, temperatureC, hAPerM: [], bT: [] };
    curve.hAPerM.push(hPeakAPerM);
    curve.bT.push(bPeakT);
    curves.set(key, curve);
  }
  return [...curves.values()].sort((a, b) => (a.frequencyHz ?? 0) - (b.frequencyHz ?? 0));
}
