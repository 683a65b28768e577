import { open, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { CalibrationInForce } from '../../calibration/in-force.js';
import type { Entry } from '../../calibration/record.js';
import { type Card, CARD_FORMAT } from '../../src/cards/card.js';
import { InputError, messageOf } from '../../src/errors.js';
import { checkValue } from '../../src/formats/document.js';
import type { ReadingOptions } from '../../src/formats/options.js';
import { valueAt } from '../../src/formats/schema-check.js';
import { decodeText } from '../../src/formats/text.js';
import {
  type Simulation,
  SIMULATION_FORMAT,
  SIMULATION_FORMAT_VERSION,
  simulationSchema,
} from '../../src/models/lamination/result.js';
import { readCalibration } from '../calibration/record-file.js';
import { readCard } from '../cards/card-file.js';
import { fileError, readBytes } from '../files.js';
import { analyzeFiles, type InputAnalysis } from '../inputs/analyze-files.js';
import { isRunFolder, readRun, type StoredRun } from '../run-folder/read.js';
import { analyzeRun, type RunAnalysis } from '../run-folder/results.js';
import { simulateFile } from '../simulation/simulate-file.js';
import { fileNameOf } from './files-report.js';

export interface RunSubject {
  kind: 'run';
  name: string;
  run: StoredRun;
  analysis: RunAnalysis;
  /** The entries that the figures were computed with. One that does not fit the bench is not among them. */
  calibration: Entry[];
  /** The records that took the place of the run's own. */
  calibrationFiles?: string[];
}

/** What one part of a report is about. All data files together make one. */
export type Subject =
  | RunSubject
  | { kind: 'files'; name: string; analyses: InputAnalysis[] }
  | { kind: 'card'; name: string; card: Card }
  | { kind: 'simulation'; name: string; simulation: Simulation };

type Kind = 'run' | 'card' | 'simulation-file' | 'simulation-result' | 'data';

const HEAD_BYTES = 1e6;
const MAX_RESULT_BYTES = 200e6;

/** In the order named. One input that cannot be read fails them all, since a report must be whole. */
export async function readSubjects(
  paths: readonly string[],
  options: ReadingOptions,
): Promise<Subject[]> {
  const kinds: Kind[] = [];
  for (const path of paths) kinds.push(await kindOf(path));
  if (options.calibrations && !kinds.includes('run'))
    throw new InputError(
      'A calibration applies only to runs, and none is named. Leave out --calibration.',
    );
  const subjects: Subject[] = [];
  for (const [i, path] of paths.entries()) {
    const name = basename(resolve(path));
    if (kinds[i] === 'run') subjects.push(await runSubject(path, options));
    else if (kinds[i] === 'card') subjects.push({ kind: 'card', name, card: await readCard(path) });
    else if (kinds[i] === 'simulation-file')
      subjects.push({
        kind: 'simulation',
        name,
        simulation: await simulateFile(path, { signal: options.signal }),
      });
    else if (kinds[i] === 'simulation-result')
      subjects.push({ kind: 'simulation', name, simulation: await readSimulation(path) });
    else if (i === kinds.indexOf('data'))
      subjects.push(
        await filesSubject(
          paths.filter((_, k) => kinds[k] === 'data'),
          options,
        ),
      );
  }
  return subjects;
}

async function kindOf(path: string): Promise<Kind> {
  const found = await stat(path).catch((error: unknown) => {
    throw fileError('read', path, error);
  });
  if (found.isDirectory()) {
    if (await isRunFolder(path)) return 'run';
    throw new InputError(
      `${path} is a folder, but not a run: it has no run.json. Name the files in it.`,
    );
  }
  if (!found.isFile() || !/\.(json|ya?ml)$/i.test(path)) return 'data';
  const head = await headOf(path);
  const format = /"format"\s*:\s*"(fluxbench-[a-z]+)"/.exec(head)?.[1];
  if (format === CARD_FORMAT) return 'card';
  if (format === SIMULATION_FORMAT) return 'simulation-result';
  if (format === 'fluxbench-run')
    throw new InputError(`${path} is only part of a run. Name its folder.`);
  if (format !== undefined)
    throw new InputError(
      `${path} is a calibration record. Name a run, and pass the record with --calibration.`,
    );
  const has = (key: string): boolean => new RegExp(`(^|[\\s{,])"?(${key})"?\\s*:`).test(head);
  if (has('rig') && has('protocol'))
    throw new InputError(
      `${path} is a test file, which holds no results. Measure it with fluxbench run, and name the run folder.`,
    );
  const isSimulation =
    /\.ya?ml$/i.test(path) || (has('material') && has('frequenciesHz|surfaceField'));
  return isSimulation ? 'simulation-file' : 'data';
}

async function headOf(path: string): Promise<string> {
  try {
    const file = await open(path);
    const { buffer, bytesRead } = await file
      .read(new Uint8Array(HEAD_BYTES), 0, HEAD_BYTES)
      .finally(() => file.close());
    return decodeText(buffer.subarray(0, bytesRead));
  } catch (error) {
    throw fileError('read', path, error);
  }
}

async function runSubject(folder: string, options: ReadingOptions): Promise<RunSubject> {
  if ((options.geometry ?? options.shuntOhm ?? options.densityKgPerM3) !== undefined) {
    throw new InputError(
      `${folder} is a run, and is reported with its own specimen, density and shunt. Leave out --specimen, --density-kg-per-m3 and --shunt-ohm.`,
    );
  }
  const run = await readRun(folder);
  const { calibrations } = options;
  const calibration = calibrations
    ? await readCalibration(...calibrations)
    : run.header.calibration;
  return {
    kind: 'run',
    name: basename(resolve(folder)),
    run,
    analysis: await analyzeRun(run, calibration),
    calibration: new CalibrationInForce(run.header.test, calibration).entries,
    calibrationFiles: calibrations?.map((path) => basename(path)),
  };
}

async function filesSubject(paths: readonly string[], options: ReadingOptions): Promise<Subject> {
  const analyses = await analyzeFiles(paths, { ...options, calibrations: undefined });
  const error = analyses.find((analysis) => analysis.error !== undefined)?.error;
  if (error !== undefined) throw error;
  const first = analyses.find(({ results }) => results.length > 0) ?? analyses[0];
  return { kind: 'files', name: fileNameOf(first), analyses };
}

async function readSimulation(path: string): Promise<Simulation> {
  const text = decodeText(await readBytes(path, MAX_RESULT_BYTES));
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (error) {
    throw new InputError(
      `${path} is not valid JSON (${messageOf(error).replace(/\s+/g, ' ')}). Simulate again.`,
    );
  }
  const version = valueAt(content, ['formatVersion']);
  if (typeof version === 'number' && version > SIMULATION_FORMAT_VERSION) {
    throw new InputError(
      `${path} has format version ${version}, and this fluxbench reads up to ${SIMULATION_FORMAT_VERSION}. Update fluxbench.`,
    );
  }
  return checkValue(content, simulationSchema, path);
}
