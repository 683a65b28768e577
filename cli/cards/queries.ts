import { readFluxWaveform, readOperatingPoints } from '../../protocols/inputs/queries.js';
import { InputError } from '../../src/errors.js';
import type { ReadingOptions } from '../../src/formats/options.js';
import type { LossPoint } from '../../src/material-data.js';
import type { FluxWaveform } from '../../src/models/loss/predict.js';
import type { Terminal } from '../terminal.js';
import type { PredictFlags } from './flags.js';

const WARNINGS_SHOWN = 6;

/** Passes on what a reader understood and doubted. */
export function told<Read extends { notes: string[]; warnings: string[] }>(
  read: Read,
  terminal: Terminal,
): Read {
  for (const note of read.notes) terminal.note(note);
  for (const warning of read.warnings) terminal.warn(warning);
  return read;
}

/** The first few different ones: a table of points would repeat them. */
export function warnOfPoints(all: readonly string[], terminal: Terminal): void {
  const warnings = [...new Set(all)];
  for (const warning of warnings.slice(0, WARNINGS_SHOWN)) terminal.warn(warning);
  if (warnings.length > WARNINGS_SHOWN)
    terminal.warn(
      `And ${warnings.length - WARNINGS_SHOWN} more; --json has each point's warnings.`,
    );
}

/** The alternating flux that the flags of `predict` ask about. */
export async function queriesOf(
  { points, waveform, frequencyHz, bPeakT, duty }: PredictFlags,
  reading: ReadingOptions,
  terminal: Terminal,
): Promise<(LossPoint | FluxWaveform)[]> {
  if (points !== undefined)
    return told(await readOperatingPoints(points, reading), terminal).points;
  if (waveform !== undefined) return [told(await readFluxWaveform(waveform, reading), terminal)];
  if (frequencyHz !== undefined && bPeakT !== undefined) return [{ frequencyHz, bPeakT, duty }];
  throw new InputError(
    'Say what to predict: --frequency-hz with --b-peak-t, or --points TABLE, or --waveform FILE.',
  );
}
