import { InputError } from '../../src/errors.js';
import { materialAbove } from '../../src/formats/headings/conditions.js';
import { columnsOfTables } from '../../src/formats/meaning/content.js';
import { type FileFluxLocus, fluxLociOf } from '../../src/formats/meaning/flux-loci.js';
import { pointsOf } from '../../src/formats/meaning/losses.js';
import { type FluxWaveform, fluxWaveformOf } from '../../src/formats/meaning/waveform.js';
import type { ReadingOptions } from '../../src/formats/options.js';
import type { LossPoint, RotatingPoint } from '../../src/material-data.js';
import { readInputFile } from './input-file.js';
import { lossPointOf, isRotating } from './material-data.js';

interface Remarks {
  notes: string[];
  warnings: string[];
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
