import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import {
  coercivityNotes,
  type FileResult,
  resultsOf,
} from '../../src/analysis/files/file-points.js';
import { InputError, MeasurementError } from '../../src/errors.js';
import {
  capturesOf,
  type LoneChannel,
  loneChannelOf,
  tableOfCapture,
} from '../../src/formats/meaning/channel-files.js';
import { contentOf } from '../../src/formats/meaning/content.js';
import { type Reading, type ReadingOptions, startReading } from '../../src/formats/options.js';
import type { TableFile } from '../../src/formats/table.js';
import type { DataSource, MagnetisationCurve, NamedMaterial } from '../../src/material-data.js';
import { type InputFile, readInputFile } from './input-file.js';
import { joinOppositeSenses } from './opposite-senses.js';

/** What came of one input: a file, a run folder, or the files that hold one capture's channels. */
export interface InputAnalysis {
  /** As it was named. */
  file: string;
  results: FileResult[];
  curves: MagnetisationCurve[];
  /** A run at a set rate of change of B: its loops stand for zero frequency. */
  isQuasiStatic?: boolean;
  material: NamedMaterial;
  sources: DataSource[];
  /** Sentences on what was understood: columns, units, rows skipped. */
  notes: string[];
  warnings: string[];
  /** Why it gave no results. */
  error?: InputError | MeasurementError;
}

type Waiting = LoneChannel & { input: InputFile; slot: number };

/** Analyses each input in turn. One that fails carries its error, and does not stop the rest. */
export async function analyzeFiles(
  paths: readonly string[],
  options: ReadingOptions = {},
): Promise<InputAnalysis[]> {
  const analyses: (InputAnalysis | undefined)[] = [];
  const waiting: Waiting[] = [];
  for (const [slot, path] of paths.entries()) {
    try {
      if (await isFolder(path)) {
        analyses[slot] = await analysisOfFolder(path, options);
        continue;
      }
      if (options.calibrations !== undefined) {
        throw new InputError(
          `${path} is not a run folder, and a calibration applies only to runs. Leave out --calibration.`,
        );
      }
      const input = await readInputFile(path, options, paths.length > 1);
      const lone = input.tables.map((table) => loneChannelOf(path, table, options));
      if (lone.every((channel) => channel !== undefined)) {
        waiting.push(...lone.map((channel) => ({ ...channel, input, slot })));
      } else analyses[slot] = analysisOf(input, input.reading, [input]);
    } catch (error) {
      analyses[slot] = failed(startReading(path, options), error);
    }
  }
  for (const channels of capturesOf(waiting)) {
    const inputs = [...new Set(channels.map(({ input }) => input))];
    const reading = startReading(inputs.map((input) => input.reading.file).join(' + '), options);
    reading.notes.push(...inputs.flatMap((input) => input.reading.notes));
    reading.warnings.push(...inputs.flatMap((input) => input.reading.warnings));
    const capture = { layout: inputs[0].layout, tables: [tableOfCapture(channels)] };
    analyses[channels[0].slot] = analysisOf(capture, reading, inputs);
  }
  const found = analyses.filter((analysis) => analysis !== undefined);
  joinOppositeSenses(found);
  const { shuntOhm, integratorS, currentScale, secondaryScale } = options;
  const hasWaveforms = found.some(
    ({ results, error }) => error ?? results.some(({ loop, locus }) => loop ?? locus),
  );
  if ((shuntOhm ?? integratorS ?? currentScale ?? secondaryScale) !== undefined && !hasWaveforms)
    found
      .at(0)
      ?.warnings.push(
        'No input is a recording, so the shunt, the integrator and the scales have no effect.',
      );
  return found;
}

function isFolder(path: string): Promise<boolean> {
  return stat(path).then(
    (found) => found.isDirectory(),
    () => false,
  );
}

/** What reads runs is loaded only for a folder, which keeps the start-up for a file quick. */
async function analysisOfFolder(path: string, options: ReadingOptions): Promise<InputAnalysis> {
  const { analysisOfRun } = await import('./run-input.js');
  return analysisOfRun(path, options);
}

function analysisOf(
  tables: TableFile,
  reading: Reading,
  inputs: readonly InputFile[],
): InputAnalysis {
  const { file, options, notes, warnings } = reading;
  try {
    const content = contentOf(tables, reading);
    const { geometry } = options;
    const own = content.material.densityKgPerM3;
    // The specimen describes the recordings. A workbook or a table beside them keeps its own density.
    const ofSpecimen =
      own === undefined || content.recordings.length + content.loci.length > 0
        ? geometry?.densityKgPerM3
        : undefined;
    const densityKgPerM3 = options.densityKgPerM3 ?? ofSpecimen ?? own;
    if (own !== undefined) {
      notes.push(
        `${file}: density ${own} kg/m³${densityKgPerM3 === own ? '' : `, replaced by the stated ${densityKgPerM3}`}.`,
      );
    }
    const results = resultsOf(content, { ...options, densityKgPerM3 }, notes);
    if (results.length === 1) notes.push(...coercivityNotes(file, results[0].point));
    return {
      file,
      results,
      curves: content.curves,
      material: {
        ...content.material,
        densityKgPerM3,
        thicknessM: geometry?.thicknessM ?? content.material.thicknessM,
      },
      sources: inputs.map(({ reading: { file: path }, sha256, layout }) => ({
        file: basename(path),
        sha256,
        description: layout,
      })),
      notes,
      warnings,
    };
  } catch (error) {
    return failed(reading, error);
  }
}

function failed({ file, notes, warnings }: Reading, error: unknown): InputAnalysis {
  if (!(error instanceof InputError || error instanceof MeasurementError)) throw error;
  return { file, results: [], curves: [], material: {}, sources: [], notes, warnings, error };
}
