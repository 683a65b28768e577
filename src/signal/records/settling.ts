import { roughnessOf } from './noise.js';
import type { Repetition } from './period-finding.js';
import { median, tabulate } from '../samples.js';

/** The whole periods of a record that agree with each other. Positions are in samples. */
export interface SettledPeriods {
  /** Where each begins, in rising order and all at the same phase. */
  starts: Float64Array;
  period: number;
  /** How many whole periods the record holds in all. */
  available: number;
}

interface Survey {
  start: number;
  /** For each channel the amplitude of its fundamental, then its mean. */
  features: number[];
  phase: number;
}

// Periods agree within this share of the amplitude, or within five times their noise.
const TOLERANCE_SHARE = 1e-3;
const NOISE_FACTOR = 5;
// A period with less than this share of the strongest one's amplitude is silence.
const LIVE_SHARE = 0.3;
const ENOUGH_FOR_STATISTICS = 8;

/**
 * Follows the periods back from the end of the signal, and keeps the longest run that agrees in
 * amplitude, mean and length. That drops a start-up, a ramp down and one side of a splice.
 * The last channel sets the phase.
 */
export function settledPeriods(
  channels: readonly Float64Array[],
  { period, end }: Repetition,
): SettledPeriods {
  const surveys = followPeriods(channels, period, end);
  const strengthOf = ({ features }: Survey): number => features[features.length - 2];
  const strongest = surveys.reduce((most, survey) => Math.max(most, strengthOf(survey)), 0);
  const live = surveys.filter((survey) => !(strengthOf(survey) < LIVE_SHARE * strongest));
  const noises = channels.map((values) => roughnessOf(values) * Math.sqrt(4 / period));
  // The later periods are the measure, unless a fault among them leaves the earlier ones a longer run.
  const [late, all] = [live.slice(live.length < 4 ? -1 : live.length >> 1), live].map((like) =>
    longestRun(surveys, like, noises, period),
  );
  const starts = Float64Array.from(
    all.length > 1.5 * late.length ? all : late,
    ({ start }) => start,
  );
  const measured =
    starts.length > 2 ? (starts[starts.length - 1] - starts[0]) / (starts.length - 1) : period;
  return { starts, period: measured, available: surveys.length };
}

/** The longest run of periods that are like the median of `like`, or else the last one. */
function longestRun(
  surveys: readonly Survey[],
  like: readonly Survey[],
  noises: readonly number[],
  period: number,
): Survey[] {
  const series = like[0].features.map((_, feature) =>
    Float64Array.from(like, ({ features }) => features[feature]),
  );
  const typical = series.map(median);
  const tolerances = series.map((values, feature) =>
    Math.max(
      TOLERANCE_SHARE * typical[feature & ~1],
      NOISE_FACTOR * Math.max(noises[feature >> 1], scatterOf(values)),
    ),
  );
  const lengths = tabulate(like.length - 1, (i) => like[i + 1].start - like[i].start);
  const usualLength = lengths.length > 2 ? median(lengths) : period;
  const phaseTolerance = tolerances[tolerances.length - 2] / typical[typical.length - 2];
  const lengthTolerance = Math.max(
    (phaseTolerance * period) / Math.PI,
    NOISE_FACTOR * scatterOf(lengths),
  );

  let best = { from: surveys.length - 1, to: surveys.length };
  for (let index = 0, from = 0; index < surveys.length; index++) {
    const { features, start } = surveys[index];
    if (features.some((value, feature) => Math.abs(value - typical[feature]) > tolerances[feature]))
      from = index + 1;
    else if (
      index > from &&
      Math.abs(start - surveys[index - 1].start - usualLength) > lengthTolerance
    )
      from = index;
    if (index + 1 - from >= best.to - best.from) best = { from, to: index + 1 };
  }
  return surveys.slice(best.from, best.to);
}

/** The noise from period to period. A second difference leaves out a slow approach. */
function scatterOf(values: Float64Array): number {
  if (values.length < ENOUGH_FOR_STATISTICS) return 0;
  const differences = tabulate(values.length - 2, (i) =>
    Math.abs(values[i] - 2 * values[i + 1] + values[i + 2]),
  );
  return median(differences) / (0.6745 * Math.sqrt(6));
}

/** Each period is moved to the phase of the last, so a wandering frequency smears nothing. */
function followPeriods(channels: readonly Float64Array[], period: number, end: number): Survey[] {
  const surveys = [surveyAt(channels, Math.max(0, end - period), period)];
  const [{ phase }] = surveys;
  for (let start = surveys[0].start - period; start > -0.01; start -= period) {
    const survey = surveyAt(channels, Math.max(0, start), period);
    const turns = (survey.phase - phase) / (2 * Math.PI);
    const shift = turns - Math.round(turns);
    start -= shift * period;
    if (!(start > -0.5)) break;
    // After a large move the survey no longer describes the samples in the period.
    surveys.push({
      ...(Math.abs(shift) > 0.002 ? surveyAt(channels, Math.max(0, start), period) : survey),
      start,
    });
  }
  return surveys.reverse();
}

/** Sample i stands for the time from i to i + 1, so the two end samples count in part. */
function surveyAt(channels: readonly Float64Array[], start: number, period: number): Survey {
  const angle = (2 * Math.PI) / period;
  const [turnCos, turnSin] = [Math.cos(angle), Math.sin(angle)];
  const first = Math.floor(start);
  const features: number[] = [];
  let phase = 0;
  for (const values of channels) {
    const stop = Math.min(values.length, start + period);
    let cos = Math.cos(angle * (first - start));
    let sin = Math.sin(angle * (first - start));
    let [re, im, sum] = [0, 0, 0];
    for (let i = first; i < stop; i++) {
      const value = values[i] * (Math.min(i + 1, stop) - Math.max(i, start));
      sum += value;
      re += value * cos;
      im -= value * sin;
      const next = cos * turnCos - sin * turnSin;
      sin = sin * turnCos + cos * turnSin;
      cos = next;
    }
    features.push((2 * Math.hypot(re, im)) / period, sum / period);
    phase = Math.atan2(im, re);
  }
  return { start, features, phase };
}
