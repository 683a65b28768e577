import { sampleShape, type Shape } from '../../src/control/shape.js';
import { InputError } from '../../src/errors.js';
import { Columns } from '../../src/formats/columns/columns.js';
import { instantsOf, nameTimeColumn } from '../../src/formats/columns/time-axis.js';
import { namesOf } from '../../src/formats/table.js';
import {
  type Course,
  courseOf,
  type Drive,
  driveOfSamples,
} from '../../src/models/lamination/drive.js';
import type { Excitation } from '../../src/models/lamination/solve.js';
import { onePeriodOf } from '../../src/signal/records/one-period.js';
import { tabulate } from '../../src/signal/samples.js';
import { readInputFile } from '../inputs/input-file.js';
import { readFluxWaveform } from '../inputs/queries.js';
import type { SimulationFile } from './schema.js';

/** Many factors, so that the usual duties put their corners on a sample. */
const SHAPE_SAMPLES = 12_000;

/** Each frequency with each peak. `resolve` turns a path in the file into one to read. */
export async function excitationsOf(
  file: SimulationFile,
  resolve: (path: string) => string,
): Promise<Excitation[]> {
  const { waveform, surfaceField, frequenciesHz, bPeakT, hPeakAPerM, biasT, biasAPerM } = file;
  if (surfaceField !== undefined) {
    const drive = await readSurfaceField(resolve(surfaceField), frequenciesHz !== undefined);
    const offset = (drive.offset ?? 0) + (biasAPerM ?? 0);
    return (frequenciesHz ?? [drive.frequencyHz]).map((frequencyHz) => ({
      ...drive,
      frequencyHz,
      offset,
    }));
  }
  const isCircular = waveform?.shape === 'circle';
  const course = waveform && !isCircular ? await courseOfShape(waveform, resolve) : undefined;
  const imposed = bPeakT ? 'mean-b' : 'surface-h';
  const offset = bPeakT ? biasT : biasAPerM;
  return (frequenciesHz ?? []).flatMap((frequencyHz) =>
    (bPeakT ?? hPeakAPerM ?? []).map((peak): Excitation => ({
      imposed,
      frequencyHz,
      peak,
      offset,
      course,
      isCircular,
    })),
  );
}

async function courseOfShape(
  shape: Shape,
  resolve: (path: string) => string,
): Promise<Course | undefined> {
  if (shape.shape === 'sine') return undefined;
  if (shape.shape === 'file') {
    const { frequencyHz, timeS, bT } = await readFluxWaveform(resolve(shape.path), {}, 1);
    return driveOfSamples('mean-b', frequencyHz, timeS, bT).course;
  }
  const phases = tabulate(SHAPE_SAMPLES, (i) => i / SHAPE_SAMPLES);
  return courseOf(phases, sampleShape(shape, SHAPE_SAMPLES));
}

/** The last period of a column of H. */
async function readSurfaceField(path: string, isFrequencyGiven: boolean): Promise<Drive> {
  const { tables, reading } = await readInputFile(path, {});
  const columns = new Columns(tables[0], reading);
  nameTimeColumn(columns);
  const fields = columns.of('h');
  if (tables.length > 1 || fields.length !== 1) {
    throw new InputError(
      `${path} needs one table with one column of H, and has ${namesOf(columns.all)}. Head the column "H [A/m]".`,
    );
  }
  const { values } = columns.read(fields[0]);
  const instants = instantsOf(columns, fields[0]);
  if (!instants && !isFrequencyGiven)
    throw new InputError(`${path} has no time column. Add one, or give frequenciesHz.`);
  const timeS = instants ?? tabulate(values.length, (i) => i);
  const bad = values.findIndex((h, i) => !Number.isFinite(h + timeS[i]) || timeS[i] < timeS[i - 1]);
  if (bad >= 0) {
    throw new InputError(
      `${path}, ${tables[0].rowWord} ${tables[0].rowNumber(bad)}: every row needs a number for H, in rising order of time. Correct that row.`,
    );
  }
  const period = onePeriodOf(timeS, values);
  if (typeof period === 'string') {
    const problem = period.replace(/\bB\b/g, 'H').replace(', or pass --frequency-hz', '');
    throw new InputError(`${path}: ${problem}`);
  }
  return driveOfSamples('surface-h', 1 / period.duration, period.time, period.values);
}
