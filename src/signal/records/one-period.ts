import { rounded } from '../../text.js';
import { evenlySampled } from './even-sampling.js';
import { noiseOf } from './noise.js';
import { findPeriod } from './period-finding.js';
import { amplitude, tabulate } from '../samples.js';

/** One period of a piecewise-linear wave, from time zero and without its closing point. */
interface OnePeriod {
  time: Float64Array;
  values: Float64Array;
  duration: number;
  /** How many the whole wave holds. */
  periods: number;
}

const SEARCH_POINTS = 16_384;
// Shares of the wave's range and of its period within which printed numbers are equal.
const SAME_VALUE = 1e-4;
const SAME_TIME = 1e-4;
const WORST_REPEAT = 0.01;

/**
 * Cuts the last period out of a wave that holds one, with or without its closing point, or several.
 * Its corners are kept as they are. Where it cannot, it returns the cause and the remedy.
 */
export function onePeriodOf(
  instants: Float64Array,
  values: Float64Array,
  stated?: number,
): OnePeriod | string {
  const last = values.length - 1;
  const range = 2 * amplitude(values);
  const time = instants.map((instant) => instant - instants[0]);
  const span = time[last];
  if (!(range > 0 && span > 0)) return 'B never changes, or no time passes. Give one whole period.';
  const jump = time.findIndex(
    (instant, i) =>
      instant === time[i - 1] && Math.abs(values[i] - values[i - 1]) > SAME_VALUE * range,
  );
  const isEven =
    evenlySampled([{ values, timeS: time }])?.isResampled === false ||
    time.every((instant, i) => Math.abs(instant - (i * span) / last) < (1e-3 * span) / last);
  if (isEven) time.set(tabulate(time.length, (i) => (i * span) / last));
  else if (jump >= 0)
    return `B jumps at ${rounded(instants[jump])} s, which would take an infinite voltage. Give the step a duration.`;

  const valueAt = interpolator(time, values);
  const noise = isEven && last >= 64 ? 6 * noiseOf(values) : 0;
  const largestStep = values.reduce(
    (largest, value, i) => Math.max(largest, i > 0 ? Math.abs(value - values[i - 1]) : 0),
    0,
  );
  const repeatsAfter = (period: number): boolean => {
    const allowed = noise + WORST_REPEAT * range + (isEven && last >= 32 ? largestStep / 2 : 0);
    const from = Math.max(period, span - period);
    return time.every(
      (at, i) =>
        (at < from || Math.abs(values[i] - valueAt(at - period)) <= allowed) &&
        (at + period < from ||
          at + period > span ||
          Math.abs(values[i] - valueAt(at + period)) <= allowed),
    );
  };
  const cut = (duration: number, periods: number): OnePeriod => {
    const start = periods > 1 ? span - duration : 0;
    const margin = SAME_TIME * Math.min(duration, (100 * span) / last);
    const inside = Array.from(time.keys()).filter(
      (i) =>
        time[i] > start + margin && time[i] < start + duration - margin && time[i] > time[i - 1],
    );
    return {
      time: Float64Array.from([start, ...inside.map((i) => time[i])], (at) => at - start),
      values: Float64Array.from([valueAt(start), ...inside.map((i) => values[i])]),
      duration,
      periods,
    };
  };
  const gap = Math.abs(values[last] - values[0]);
  const step = span / last;
  const isClosed = gap <= SAME_VALUE * range;

  if (stated !== undefined) {
    if (span > (1 + SAME_TIME) * stated && repeatsAfter(stated)) return cut(stated, span / stated);
    const isWhole =
      isEven && last >= 8 ? stated - span < 1.5 * step && gap <= 1.5 * largestStep + noise : true;
    const isExact = Math.abs(span / stated - 1) <= SAME_TIME;
    if (isExact ? gap <= WORST_REPEAT * range + noise : span < stated && isWhole)
      return cut(stated, 1);
    return `B does not repeat after 1/${rounded(1 / stated, 6)} s; the file spans ${rounded(span)} s. Correct or leave out --frequency-hz, or the unit of time (--time-unit).`;
  }
  const repeat = repeatOf(time, valueAt);
  // A flat stretch at both ends of one period matches itself, and is no repeat.
  if (repeat !== undefined && span >= (isClosed ? 1.5 : 1.1) * repeat && repeatsAfter(repeat))
    return cut(repeat, span / repeat);
  const endsFlat =
    Math.abs(values[last] - values[last - 1]) <= SAME_VALUE * range ||
    Math.abs(values[1] - values[0]) <= SAME_VALUE * range;
  const endStep = Math.min(
    Math.abs(values[last] - values[last - 1]),
    Math.abs(values[1] - values[0]),
  );
  if (
    isClosed &&
    !(isEven && last >= 8 && (endsFlat ? isRounder(span + step, span) : gap > endStep / 4))
  )
    return cut(span, 1);
  if (isEven && gap <= 1.5 * largestStep + noise) return cut(span + step, 1);
  return 'B does not come back to where it starts, so the file is too short or not periodic. End it with the first row of the next period, or pass --frequency-hz.';
}

function interpolator(time: Float64Array, values: Float64Array): (at: number) => number {
  return (at) => {
    let [low, high] = [0, time.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (time[middle] <= at) low = middle;
      else high = middle;
    }
    const share = time[high] > time[low] ? (at - time[low]) / (time[high] - time[low]) : 0;
    return values[low] + share * (values[high] - values[low]);
  };
}

/** The period of a wave that repeats, moved onto a corner where one lies that far before the end. */
function repeatOf(time: Float64Array, valueAt: (at: number) => number): number | undefined {
  const span = time[time.length - 1];
  const count = Math.max(SEARCH_POINTS, time.length);
  const found = findPeriod([tabulate(count + 1, (i) => valueAt((i * span) / count))]);
  if (found === undefined) return undefined;
  const period = (found.period * span) / count;
  const corner = time.find((at) => Math.abs(span - at - period) < SAME_TIME * period);
  return corner === undefined ? period : span - corner;
}

/** On a flat stretch the values cannot show whether the last row closes the period. A round period does. */
function isRounder(a: number, b: number): boolean {
  const digitsOf = (value: number): number =>
    Math.min(
      ...[value, 1 / value].map(
        (x) =>
          [1, 2, 3, 4, 5].find(
            (digits) => Math.abs(Number(x.toPrecision(digits)) / x - 1) < 1e-6,
          ) ?? 6,
      ),
    );
  return digitsOf(a) < digitsOf(b);
}
