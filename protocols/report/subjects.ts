import { basename, resolve } from 'node:path';
import { CalibrationInForce } from '../../calibration/in-force.js';
import type { Entry } from '../../calibration/record.js';
import type { Card } from '../../src/cards/card.js';
import { InputError, messageOf } from '../../src/errors.js';
import { refuseNewerFormat } from '../../src/formats/format-version.js';
import { type ReadingOptions, statedFlagsOf } from '../../src/formats/options.js';
import { checkValue, valueAt } from '../../src/formats/schema-check.js';
import { decodeText } from '../../src/formats/text.js';
import {
  type Simulation,
  SIMULATION_FORMAT_VERSION,
  simulationSchema,
} from '../../src/models/lamination/result.js';
import { listOf } from '../../src/text.js';
import { readCalibration } from '../calibration/record-file.js';
import { readCard } from '../cards/card-file.js';
import { type FileKind, kindOfFile, wrongKindError } from '../file-kind.js';
import { readBytes } from '../files.js';
import { analyzeFiles, type InputAnalysis } from '../inputs/analyze-files.js';
import { readRun, type StoredRun } from '../run-folder/read.js';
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

const REPORTED: readonly FileKind[] = ['run', 'card', 'simulation', 'simulation-result'];
const MAX_RESULT_BYTES = 200e6;

/** In the order named. One input that cannot be read fails them all, since a report must be whole. */
export async function readSubjects(
  paths: readonly string[],
  options: ReadingOptions,
): Promise<Subject[]> {
  const kinds: (FileKind | 'data')[] = [];
  for (const path of paths) kinds.push(await kindOf(path));
  if (options.calibrations && !kinds.includes('run'))
    throw new InputError(
      'A calibration applies only to runs, and none is named. Leave out --calibration.',
    );
  const stray = kinds.includes('data') ? [] : statedFlagsOf(options);
  if (stray.length > 0)
    throw new InputError(
      `No data file is named, and a run, card or simulation has its own specimen, density and shunt. Leave out ${listOf(stray, 'and')}.`,
    );
  const subjects: Subject[] = [];
  for (const [i, path] of paths.entries()) {
    const name = basename(resolve(path));
    if (kinds[i] === 'run') subjects.push(await runSubject(path, options));
    else if (kinds[i] === 'card') subjects.push({ kind: 'card', name, card: await readCard(path) });
    else if (kinds[i] === 'simulation')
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

async function kindOf(path: string): Promise<FileKind | 'data'> {
  const kind = await kindOfFile(path);
  // A YAML file holds no data, and the simulation's reader says best what it lacks.
  if (kind === undefined) return /\.ya?ml$/i.test(path) ? 'simulation' : 'data';
  if (REPORTED.includes(kind)) return kind;
  throw wrongKindError(path, kind, 'something to report');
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
  refuseNewerFormat(valueAt(content, ['formatVersion']), SIMULATION_FORMAT_VERSION, path);
  return checkValue(content, simulationSchema, path);
}
