import { levelsOf, nearestLevel, SAME_KELVIN } from '../../models/loss/fit/levels.js';
import type { FittedLoss } from '../../models/loss/fitted.js';
import { type Sample, totalOf } from '../../models/loss/model.js';
import { samplesOf, usedPoints } from '../../models/loss/points.js';
import { lawOf } from '../../models/loss/predict.js';
import { termsAt } from '../../models/loss/waveform/evaluate.js';

/** What solvers take: sines at one temperature, in rising order of frequency and then of flux. */
export interface SineTable {
  rows: Sample[];
  /** False where the model carried the points over from another waveform or temperature. */
  isMeasured: boolean;
}

/** Fewer sines than this among other waveforms make no table of their own. */
const LEAST_SINES = 8;
/** A refit near a working frequency takes the data within this ratio of it. */
const NEAR_RATIO = 2.5;

/** `factor` converts the loss to the unit that is wanted. */
export function sineTableOf(fit: FittedLoss, temperatureC: number, factor: number): SineTable {
  const all = samplesOf(usedPoints(fit));
  const sines = all.filter(({ shape }) => !shape);
  const temperatures = levelsOf(sines.length >= LEAST_SINES ? sines : all, 'temperatureC');
  const widths = temperatures.map(({ points }) => levelsOf(points, 'frequencyHz').length);
  const { points } = nearestLevel(
    temperatures.filter((_, i) => widths[i] >= 0.7 * Math.max(...widths)),
    (value) => value - temperatureC,
  );
  const law = lawOf(fit);
  let isMeasured = true;
  const rows = levelsOf(points, 'frequencyHz').flatMap((level) => {
    const frequencyHz = Number(level.value.toPrecision(4));
    return level.points
      .toSorted((a, b) => a.bPeakT - b.bPeakT)
      .map((point) => {
        const { bPeakT, weight } = point;
        const ratio =
          totalOf(law.sine(frequencyHz, bPeakT, temperatureC)) / totalOf(termsAt(law, point));
        if (point.shape || Math.abs(point.temperatureC - temperatureC) > SAME_KELVIN)
          isMeasured = false;
        return { frequencyHz, bPeakT, temperatureC, weight, loss: point.loss * ratio * factor };
      });
  });
  return { rows: rows.filter(({ loss }) => loss > 0), isMeasured };
}

/** The rows near a frequency, and never fewer than `leastFrequencies` of the nearest. */
export function rowsNear(
  rows: readonly Sample[],
  frequencyHz: number,
  leastFrequencies: number,
  ratio = NEAR_RATIO,
): Sample[] {
  const distance = (value: number): number => Math.abs(Math.log(value / frequencyHz));
  return levelsOf(rows, 'frequencyHz')
    .sort((a, b) => distance(a.value) - distance(b.value))
    .filter(({ value }, i) => i < leastFrequencies || distance(value) <= Math.log(ratio))
    .sort((a, b) => a.value - b.value)
    .flatMap(({ points }) => points);
}
