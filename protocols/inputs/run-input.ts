import { basename, resolve } from 'node:path';
import { type FilePoint, inBothBases } from '../../src/analysis/files/file-points.js';
import { InputError } from '../../src/errors.js';
import type { ReadingOptions } from '../../src/formats/options.js';
import { counted } from '../../src/formats/table.js';
import { geometryOf } from '../../src/specimen/specimen.js';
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
  const { points, periods, curves, warnings } = await analyzeRun(run);
  const { specimen, protocol } = run.header.test;
  const { densityKgPerM3: own, thicknessM } = geometryOf(specimen);
  const densityKgPerM3 = options.densityKgPerM3 ?? own;
  const description = `fluxbench run on the fixture "${specimen.fixture}"`;
  if ((options.geometry ?? options.shuntOhm) !== undefined) {
    warnings.push(
      'A run keeps its own specimen and shunt, so --specimen and --shunt-ohm do not apply to it.',
    );
  }
  const results = points.map((point: FilePoint, index) => {
    const period = periods[index];
    const apparentPowerVaPerKg =
      own &&
      densityKgPerM3 &&
      point.apparentPowerVaPerKg &&
      (point.apparentPowerVaPerKg * own) / densityKgPerM3;
    return {
      point:
        densityKgPerM3 === own
          ? point
          : inBothBases({ ...point, apparentPowerVaPerKg }, densityKgPerM3),
      loop: period && { hAPerM: period.hAPerM, bT: period.bT },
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
      `${folder}: ${description}; ${counted(points.length, 'point')} recomputed from the raw volts.`,
    ],
    warnings: warnings.map((warning) => `${folder}: ${warning}`),
  };
}
