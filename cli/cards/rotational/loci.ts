import { stat } from 'node:fs/promises';
import { writeOutput } from '../../../protocols/files.js';
import { isRotating } from '../../../protocols/inputs/material-data.js';
import { readEllipticalPoints, readFluxLoci } from '../../../protocols/inputs/queries.js';
import type { Card } from '../../../src/cards/card.js';
import { InputError } from '../../../src/errors.js';
import type { ReadingOptions } from '../../../src/formats/options.js';
import type { LossPoint, RotatingPoint } from '../../../src/material-data.js';
import { describeError } from '../../../src/models/loss/points.js';
import { lossPredictor, type Prediction } from '../../../src/models/loss/predict.js';
import {
  predictRotating,
  type RotatingPrediction,
} from '../../../src/models/rotational/predict.js';
import type { Terminal } from '../../terminal.js';
import type { PredictFlags } from '../flags.js';
import { checkedAgainst, errorOf, predictionCsv } from '../predict-report.js';
import { warnOfPoints } from '../queries.js';
import { harmonicsTable, lociTable } from './loci-report.js';

export interface LocusFlags extends PredictFlags {
  axisRatio?: number;
  harmonics?: number;
}

export type Row = Prediction &
  Partial<RotatingPrediction> & { name?: string; errorPercent?: number };

interface Found {
  rows: Row[];
  notes?: string[];
  warnings?: string[];
}

/** Resolves with false where the flux does not rotate, and is thus for another model. */
export async function predictLoci(
  card: Card,
  flags: LocusFlags,
  reading: ReadingOptions,
  terminal: Terminal,
): Promise<boolean> {
  const found = await rowsOf(card, flags, reading);
  if (found === undefined) return false;
  const { rows, notes = [], warnings = [] } = found;
  for (const note of notes) terminal.note(note);
  if (flags.out !== undefined) {
    const flat = rows.map((row) => ({ ...row, harmonics: undefined }));
    await writeOutput(flags.out, predictionCsv(flat), flags.force);
  }
  const error = errorOf(rows);
  if (flags.json) terminal.json({ points: rows, error });
  else {
    const against = error && `Against the table's own losses: ${describeError(error)}`;
    const harmonics = rows.map((row) => harmonicsTable(row, flags.harmonics));
    terminal.result([lociTable(rows), ...harmonics, against].filter(Boolean).join('\n\n'));
  }
  warnOfPoints([...warnings, ...rows.flatMap((row) => row.warnings)], terminal);
  return true;
}

async function rowsOf(
  card: Card,
  flags: LocusFlags,
  reading: ReadingOptions,
): Promise<Found | undefined> {
  const { points, waveform, frequencyHz, bPeakT, axisRatio } = flags;
  const isAsked = flags.model === 'rotational' || axisRatio !== undefined;
  const path = points ?? waveform;
  if (!isAsked && !(path !== undefined && (await canReadTwice(path)))) return undefined;
  if (waveform !== undefined) {
    const { loci, ...remarks } = await readFluxLoci(waveform, reading);
    if (loci.length === 0 && !isAsked) return undefined;
    if (loci.length === 0 || flags.method !== undefined) {
      throw new InputError(
        `${waveform}: ${loci.length > 0 ? 'a locus is summed by harmonics. Leave out --method, or pick one axis with --b-column' : 'the rotational model needs B on two or three axes. Head the columns Bx and By, or list them in --b-column'}.`,
      );
    }
    const rows = loci.map(({ name, ...locus }) => ({
      name,
      ...predictRotating(card, { ...locus, temperatureC: flags.temperatureC }),
    }));
    return { rows, ...remarks };
  }
  if (points !== undefined) {
    const { points: table, ...remarks } = await readEllipticalPoints(points, reading);
    if (!isAsked && !table.some(isRotating)) return undefined;
    if (axisRatio !== undefined && table.some(isRotating)) {
      throw new InputError(`${points} gives its own axis ratios. Leave out --axis-ratio.`);
    }
    const predictAt = pointPredictor(card, flags);
    // Under --axis-ratio the table's losses are those of another flux.
    const rows = table.map((point) =>
      axisRatio ? predictAt(point) : checkedAgainst(predictAt(point), point),
    );
    return { rows, ...remarks };
  }
  if (frequencyHz === undefined || bPeakT === undefined || axisRatio === undefined) {
    throw new InputError(
      'Say what to predict: --frequency-hz with --b-peak-t and --axis-ratio, or --points TABLE, --waveform FILE or --field FILE.',
    );
  }
  return { rows: [pointPredictor(card, flags)({ frequencyHz, bPeakT })] };
}

/** Another model reads the file again if it does not rotate, which a pipe would not survive. */
function canReadTwice(path: string): Promise<boolean> {
  return stat(path).then(
    (found) => found.isFile(),
    () => false,
  );
}

function pointPredictor(card: Card, flags: LocusFlags): (point: LossPoint | RotatingPoint) => Row {
  const alternating = card.loss && lossPredictor(card.loss, card.material, flags.method);
  return (point) => {
    const axisRatio = isRotating(point) ? point.axisRatio : (flags.axisRatio ?? 0);
    const at = { ...point, temperatureC: point.temperatureC ?? flags.temperatureC };
    if (axisRatio === 0 && alternating) return { ...alternating(at), axisRatio };
    if (point.duty === undefined) return predictRotating(card, { ...at, axisRatio });
    throw new InputError(
      'An ellipse is a sine, and has no duty. Give any other rotating flux with --waveform.',
    );
  };
}
