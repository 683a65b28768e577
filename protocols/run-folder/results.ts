import type { Calibration } from '../../calibration/record.js';
import type { AxisPeriod } from '../../src/analysis/period.js';
import type { PointLoci } from '../../src/analysis/vector/senses.js';
import { InputError } from '../../src/errors.js';
import type { Diagnosis } from '../engine/diagnoses.js';
import { Ledger, type RunResults } from '../evaluation/ledger.js';
import { describePoint } from '../plan/points.js';
import type { JournalEntry } from './format.js';
import { readCapture, type StoredRun } from './read.js';

export interface RunAnalysis extends RunResults {
  /** Beside `points`: the averaged period of each, or nothing for a skipped one. */
  periods: (AxisPeriod | undefined)[];
  /** Likewise, on two axes. A point's period is then its loop along the major axis. */
  loci: (PointLoci | undefined)[];
}

/** Recompute every point from its raw volts, with the run's own calibration or another. The run is not altered. */
export async function analyzeRun(
  run: StoredRun,
  calibration = run.header.calibration,
): Promise<RunAnalysis> {
  const shapes = new Map<number, { period: AxisPeriod; loci?: PointLoci }>();
  const { ledger, losses, doubts } = await replay(run, calibration, (index, period, loci) =>
    shapes.set(index, { period, loci }),
  );
  for (const doubt of doubts) ledger.addDiagnosis(doubt);
  const { indices, planned } = ledger;
  const results = ledger.results();
  results.warnings.push(...losses);
  if (indices.length < planned.length) {
    const reason = run.journal.findLast((entry) => entry.type === 'ended')?.reason;
    results.warnings.push(
      `The run holds ${indices.length} of its ${planned.length} points. ${reason === undefined ? '' : `${reason} `}Complete it with run --resume.`,
    );
  }
  return {
    ...results,
    periods: indices.map((index) => shapes.get(index)?.period),
    loci: indices.map((index) => shapes.get(index)?.loci),
  };
}

/** The latest measurement of each point. One damaged waveform is named in `losses`, and does not hide the rest. */
export async function replay(
  run: StoredRun,
  calibration: Calibration | undefined,
  onPeriod?: (index: number, period: AxisPeriod, loci?: PointLoci) => void,
): Promise<{ ledger: Ledger; losses: string[]; doubts: Diagnosis[] }> {
  const ledger = new Ledger(run.header.test, calibration);
  const doubts = ledger.beginOn({ ...run.header, date: run.header.createdAt });
  for (const warning of run.warnings) ledger.warnings.add(warning);
  const latest = new Map<number, Extract<JournalEntry, { index: number }>>();
  for (const entry of run.journal) {
    // Doubts about a calibration are found anew, since it may be another one.
    if (entry.type === 'diagnosis' && !entry.isFatal && entry.code !== 'calibration')
      ledger.addDiagnosis(entry);
    if (
      entry.type === 'point' ||
      (entry.type === 'skipped' && latest.get(entry.index)?.type !== 'point')
    )
      latest.set(entry.index, entry);
  }
  const losses: string[] = [];
  for (const [index, entry] of latest) {
    if (index >= ledger.planned.length)
      throw new InputError(
        `${run.folder}: the journal names point ${index + 1}, which the stored test does not have. Restore run.json.`,
      );
    if (entry.type === 'skipped') {
      ledger.addSkipped(entry);
      continue;
    }
    try {
      const clockwise = entry.clockwise && {
        capture: await readCapture(run.folder, entry.clockwise),
      };
      const capture = await readCapture(run.folder, entry);
      const { period, loci } = ledger.addMeasured({ ...entry, clockwise }, capture);
      onPeriod?.(index, period, loci);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      losses.push(`The point at ${describePoint(ledger.planned[index])} is lost: ${error.message}`);
    }
  }
  return { doubts, ledger, losses };
}
