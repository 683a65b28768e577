import { createHash } from 'node:crypto';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { exciteCard, sheetOf } from '../../src/cards/across-sheet.js';
import { withProperties } from '../../src/cards/properties.js';
import { InputError } from '../../src/errors.js';
import { Document } from '../../src/formats/document.js';
import { decodeText } from '../../src/formats/text.js';
import { type Sheet, sheetSchema } from '../../src/models/lamination/description.js';
import {
  type SimulatedPoint,
  type Simulation,
  SIMULATION_FORMAT,
  SIMULATION_FORMAT_VERSION,
} from '../../src/models/lamination/result.js';
import { simulatePoint } from '../../src/models/lamination/simulate.js';
import type { Excitation } from '../../src/models/lamination/solve.js';
import { MAX_CARD_BYTES, readCard } from '../cards/card-file.js';
import { readAs } from '../file-kind.js';
import { readBytes } from '../files.js';
import { SOFTWARE } from '../version.js';
import { excitationsOf } from './excitations.js';
import { type SimulationFile, simulationFileSchema } from './schema.js';

const MAX_BYTES = 1e6;

interface SimulateOptions {
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

/** Solves each operating point of a simulation file. Paths in it are relative to it. */
export async function simulateFile(
  path: string,
  { signal, onProgress }: SimulateOptions = {},
): Promise<Simulation> {
  const { document, file } = await readAs(['simulation'], path, async () => {
    const own = new Document(decodeText(await readBytes(path, MAX_BYTES)), path);
    return { document: own, file: own.check(simulationFileSchema) };
  });
  const read = [path];
  const resolve = (named: string): string => {
    const resolved = isAbsolute(named) ? named : join(dirname(path), named);
    read.push(resolved);
    return resolved;
  };
  const { sheet, solve } = await solverOf(file, document, resolve);
  withProperties({ ...sheet, thicknessM: sheet.thicknessMm / 1000 }, {});
  const excitations = await excitationsOf(file, resolve);
  const sources = await Promise.all(read.map(sourceOf));

  const points: SimulatedPoint[] = [];
  for (const excitation of excitations) {
    onProgress?.(points.length, excitations.length);
    await setImmediate();
    signal?.throwIfAborted();
    try {
      points.push(solve(excitation));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
    }
  }
  return {
    format: SIMULATION_FORMAT,
    formatVersion: SIMULATION_FORMAT_VERSION,
    software: SOFTWARE,
    name: file.name ?? basename(path).replace(/\.\w+$/, ''),
    input: file,
    sources,
    sheet,
    points,
  };
}

async function solverOf(
  { material, dynamics, tolerancePercent, maxPeriods, ...file }: SimulationFile,
  document: Document,
  resolve: (path: string) => string,
): Promise<{ sheet: Sheet; solve: (excitation: Excitation) => SimulatedPoint }> {
  const options = { tolerancePercent, maxPeriods };
  if (typeof material !== 'string') {
    const { sheet } = document.check(z.object({ sheet: sheetSchema }));
    const lamination = { sheet, material, dynamics: dynamics ?? { model: 'none' as const } };
    return { sheet, solve: (excitation) => simulatePoint(lamination, excitation, options) };
  }
  try {
    const card = await readCard(resolve(material));
    const sheet = sheetOf(card, file.sheet);
    return { sheet, solve: (at) => exciteCard(card, at, { ...options, sheet, dynamics }) };
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`${document.placeOf(['material'])}, material: ${error.message}`)
      : error;
  }
}

async function sourceOf(path: string): Promise<Simulation['sources'][number]> {
  const bytes = await readBytes(path, MAX_CARD_BYTES);
  return { file: basename(path), sha256: createHash('sha256').update(bytes).digest('hex') };
}
