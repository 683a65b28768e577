import { basename, resolve } from 'node:path';
import { type FilePoint, inBothBases } from '../../src/analysis/files/file-points.js';
import { InputError } from '../../src/errors.js';
import { type ReadingOptions, statedFlagsOf } from '../../src/formats/options.js';
import { geometryOf } from '../../src/specimen/specimen.js';
import { counted, listOf } from '../../src/text.js';
import { readCalibration } from '../calibration/record-file.js';
import { isSimulated } from '../report/simulated.js';
import { isRunFolder, readRun } from '../run-folder/read.js';
import { analyzeRun } from '../run-folder/results.js';
import type { InputAnalysis } from './analyze-files.js';

/** A run folder, recomputed from its raw volts with the specimen that it stores. */
export async function analysisOfRun(
  folder: string,
  options: ReadingOptions,
): Promise<InputAnalysis> {
  if (!(await isRunFolder(folder))) {
    throw new InputError(
      `${folder} is a folder, but not a run: it has no run.json. Name the files in it.`,
    );
  }
  const run = await readRun(folder);
  const { calibrations } = options;
  const { points, periods, loci, curves, notes, warnings } = await analyzeRun(
    run,
    calibrations && (await readCalibration(...calibrations)),
  );
  const { specimen, protocol } = run.header.test;
  const { densityKgPerM3: own, thicknessM } = geometryOf(specimen);
  const densityKgPerM3 = options.densityKgPerM3 ?? own;
  const description = `fluxbench run on the fixture "${specimen.fixture}"${isSimulated(run.header.instrument) ? ', on a simulated bench' : ''}`;
  const stray = statedFlagsOf({ ...options, densityKgPerM3: undefined });
  if (stray.length > 0) {
    warnings.push(
      `A run keeps its own specimen, bench and frequencies, so it is read without ${listOf(stray, 'and')}.`,
    );
  }
  const results = points.map((point: FilePoint, index) => {
    const period = periods[index];
    return {
      point: own === densityKgPerM3 ? point : withDensity(point, own, densityKgPerM3),
      loop:
        period && !point.axisRatio && !protocol.locus
          ? { hAPerM: period.hAPerM, bT: period.bT }
          : undefined,
      ...(loci[index] && { locus: loci[index].locus, loci: loci[index] }),
    };
  });
  return {
    file: folder,
    results,
    curves,
    isQuasiStatic: protocol.rateTPerS !== undefined,
    material: {
      name: specimen.name,
      densityKgPerM3,
      thicknessM,
      conductivitySPerM: specimen.resistivityOhmM && 1 / specimen.resistivityOhmM,
    },
    sources: [{ file: basename(resolve(folder)), sha256: run.sha256, description }],
    notes: [
      `${folder}: ${description}; ${counted(points.length, 'point')} recomputed from the raw volts${calibrations ? ` with ${listOf(calibrations, 'and')}` : ''}.`,
      ...notes.map((note) => `${folder}: ${note}`),
    ],
    warnings: warnings.map((warning) => `${folder}: ${warning}`),
  };
}

/** The figures that a run gives per kilogram hold for its own density only. */
function withDensity(
  point: FilePoint,
  own: number | undefined,
  densityKgPerM3: number | undefined,
): FilePoint {
  const entries = Object.entries(point).flatMap(([key, value]: [string, unknown]) => {
    if (['corrections', 'repeats', 'grade'].includes(key)) return [];
    const converted = (perKg: unknown): unknown =>
      Array.isArray(perKg)
        ? perKg.map(converted)
        : typeof perKg === 'number'
          ? own && densityKgPerM3 && (perKg * own) / densityKgPerM3
          : perKg;
    return [[key, key.endsWith('PerKg') ? converted(value) : value] as const];
  });
  return inBothBases({ ...Object.fromEntries(entries), warnings: point.warnings }, densityKgPerM3);
}
