import { open, stat } from 'node:fs/promises';
import type { Card } from '../../src/cards/card.js';
import { InputError } from '../../src/errors.js';
import { harmonicCountOf } from '../../src/models/rotational/field/element-ellipses.js';
import { type ElementBatch, FieldSum } from '../../src/models/rotational/field/field-sum.js';
import type { FieldLoss } from '../../src/models/rotational/field/totals.js';
import { rounded } from '../../src/text.js';
import { errorCodeOf, fileError, refuseToReplace } from '../files.js';
import type { FieldOptions, FieldReading, FluxBatch, OpenFile } from './batch.js';
import { ElementList } from './element-list.js';
import { ElementTable } from './element-table.js';
import { npyField } from './npy-field.js';
import { npyHeaderOf } from './npy-rows.js';
import { periodOf } from './period.js';
import { textField } from './text-field.js';

export interface FieldPredictionOptions extends FieldOptions {
  /** A CSV file to write, with the loss of each element. */
  out?: string;
  force?: boolean;
  /** How many harmonics get a column of their own in it. */
  harmonics?: number;
}

interface FieldPrediction extends FieldLoss {
  /** Sentences on what was understood of the files. */
  notes: string[];
}

export const LISTED_HARMONICS = 9;
const ONLY_REGION = 'all';
/** The largest transformers hold some tens of cubic metres of iron. */
const LARGEST_VOLUME_M3 = 1000;

/** The loss of a field solution of any size. Its files are read in batches and never held whole. */
export async function predictField(
  card: Card,
  path: string,
  options: FieldPredictionOptions = {},
): Promise<FieldPrediction> {
  const { stackingFactor = 1, out, volumes } = options;
  if (!(stackingFactor > 0 && stackingFactor <= 1)) {
    throw new InputError(
      `A stacking factor of ${stackingFactor} is no share of iron. Give one up to 1, such as 0.96.`,
    );
  }
  if (out !== undefined) await refuseToReplace(out, options.force);
  const reading: FieldReading = {
    ...{ file: path, options, isOneOfSeveral: false },
    ...{ notes: [], warnings: [] },
  };
  return withFile(path, (field) =>
    volumes === undefined
      ? sumUp(card, field, undefined, reading, options)
      : withFile(volumes, (listed) => {
          const list = new ElementList(listed, { ...reading, file: volumes });
          return sumUp(card, field, list, reading, options);
        }),
  );
}

async function withFile<Result>(
  path: string,
  use: (source: OpenFile) => Promise<Result>,
): Promise<Result> {
  try {
    const found = await stat(path);
    if (!found.isFile()) {
      throw new InputError(`Cannot read ${path}: it is a folder or a pipe. Name a file.`);
    }
    const handle = await open(path);
    return await use({ handle, sizeBytes: found.size }).finally(() => handle.close());
  } catch (error) {
    throw errorCodeOf(error)?.match(/^E[A-Z]+$/) ? fileError('read', path, error) : error;
  }
}

async function sumUp(
  card: Card,
  source: OpenFile,
  list: ElementList | undefined,
  reading: FieldReading,
  options: FieldPredictionOptions,
): Promise<FieldPrediction> {
  const { file } = reading;
  const header = await npyHeaderOf(source, file);
  const batches = (told: FieldReading): AsyncGenerator<FluxBatch> =>
    header ? npyField(source, header, told) : textField(source, told);
  const { frequencyHz, steps, first } = await periodOf(batches(reading), reading);
  const { temperatureC, stackingFactor, regions, out, harmonics = LISTED_HARMONICS } = options;
  const sum = new FieldSum(card, {
    ...{ name: file, frequencyHz, steps, temperatureC, stackingFactor, regions },
    ...{ axes: first.sampling.axes, teslaPerUnit: first.teslaPerUnit },
  });
  const listed = Math.min(harmonics, harmonicCountOf(steps));
  const table =
    out === undefined
      ? undefined
      : new ElementTable(out, sum.law.parts, listed, card.material.densityKgPerM3);
  try {
    let done = 0;
    for await (const batch of batches({ ...reading, notes: [], warnings: [] })) {
      sum.add(await elementsOf(batch, done, steps, list, reading), table?.add);
      await table?.flush();
      done += batch.count;
      options.onProgress?.({ file, bytesRead: batch.bytesRead, sizeBytes: source.sizeBytes });
    }
    if (list && (await list.take(1)).volumesM3.length > 0) {
      throw countError(reading, `more than the ${done} elements of ${file}`);
    }
    const { total, regions: found } = sum.result();
    if (total.volumeM3 > LARGEST_VOLUME_M3) {
      throw new InputError(
        `The elements of ${file} add up to ${rounded(total.volumeM3)} m³, more than any machine has. Check the unit of their size.`,
      );
    }
    await table?.finish();
    total.warnings.unshift(...reading.warnings);
    return { total, regions: found, notes: reading.notes };
  } finally {
    await table?.discard();
  }
}

/** Joins a batch of flux with the volumes and regions that belong to it. */
async function elementsOf(
  batch: FluxBatch,
  done: number,
  steps: number,
  list: ElementList | undefined,
  reading: FieldReading,
): Promise<ElementBatch> {
  const { values, count, elementStride, sampling } = batch;
  const listed = await list?.take(count);
  const volumesM3 = listed?.volumesM3 ?? batch.volumesM3;
  if (volumesM3 === undefined) {
    throw new InputError(
      `${reading.file} gives no volumes. Pass --volumes FILE, or give a table a column "volume [m3]".`,
    );
  }
  if (volumesM3.length < count) {
    throw countError(
      reading,
      `${done + volumesM3.length} elements, fewer than ${reading.file} has`,
    );
  }
  const names = batch.names ?? listed?.names;
  const stray = batch.names && listed?.names?.findIndex((name, i) => name !== names?.[i]);
  if (stray !== undefined && stray >= 0) {
    throw countError(
      reading,
      `element ${listed?.names?.[stray]} in the place of ${names?.[stray]}`,
    );
  }
  return {
    values,
    offset: (sampling.steps - steps) * sampling.stepStride,
    elementStride,
    sampling: { ...sampling, steps },
    volumesM3,
    regions: listed?.regions ?? batch.regions ?? Array<string>(count).fill(ONLY_REGION),
    nameOf: (index) => names?.[index] ?? String(done + index),
  };
}

function countError({ options }: FieldReading, what: string): InputError {
  return new InputError(
    `${options.volumes} lists ${what}. Give both files the same elements in the same order, along the first dimension.`,
  );
}
