import { fourierTransform } from '../fft.js';
import { cubicAt } from '../interpolation.js';
import { amplitude, extent, mean, tabulate, withoutMean } from '../samples.js';
import { blockMeans, isRough, smoothedViews } from './smoothing.js';

/** Where a record repeats. All in samples. */
export interface Repetition {
  period: number;
  /** The signal stops here, which is before the end of the record for a burst. */
  end: number;
}

const SPECTRUM_SAMPLES = 2 ** 15;
const SEARCH_SAMPLES_PER_PERIOD = 256;
const FINE_SAMPLES_PER_PERIOD = 4096;
const SEARCHED_PERIODS = 9;
// The mean square difference between two periods, over that between unrelated samples.
const WORST_MATCH = 0.06;
/** A record must pass one period by this share of it to show that it repeats. */
const LEAST_OVERLAP = 0.08;
const EXPECTED_RANGE = 0.04;

/**
 * The shortest lag at which all channels repeat, after de Cheveigné and Kawahara (2002). It holds
 * for any waveform, where counting zero crossings fails on PWM and noise. With `expected`, only
 * lags near it are tried. Undefined if the record does not repeat.
 */
export function findPeriod(
  channels: readonly Float64Array[],
  expected?: number,
): Repetition | undefined {
  const rough = expected ?? strongestPeriod(channels);
  if (!(rough >= 4)) return undefined;
  const end = endOfSignal(channels, rough);
  const from = Math.max(0, Math.floor(end - SEARCHED_PERIODS * rough));
  const tails = channels.map((values) => values.subarray(from, end));
  const step = Math.max(1, Math.floor(rough / SEARCH_SAMPLES_PER_PERIOD));
  // A carrier would pull the lag to a whole number of its own cycles, so it is filtered out.
  const isSwitched = tails.some((values) => isRough(values, Math.ceil(rough / 24)));
  const widths = (period: number, usual: number): number[] => {
    const width = Math.min(period / 8, (end - from - period) / 6);
    return isSwitched && width > period / 72 ? [width, 0.8 * width, 0.6 * width] : [usual];
  };
  const coarse = smoothedViews(tails, step, widths(1.1 * rough, rough / 24));
  const [shortest, longest] =
    expected === undefined
      ? [0.45 * rough, 4.2 * rough]
      : [(1 - EXPECTED_RANGE) * rough, (1 + EXPECTED_RANGE) * rough];
  const range = [shortest / step, Math.min(longest, (end - from) / (1 + LEAST_OVERLAP)) / step];
  // After a long start-up, only the very end repeats.
  const lag = bestLag(coarse, range, 1.5) ?? bestLag(coarse, range, 0.5);
  if (lag === undefined) return undefined;
  const fineStep = Math.max(1, Math.floor(rough / FINE_SAMPLES_PER_PERIOD));
  const fine = smoothedViews(tails, fineStep, widths(lag * step, rough / 48));
  return { period: fineStep * refinedLag(fine, (lag * step) / fineStep), end };
}

/**
 * The length of the period if the record is exactly one: its own, or one less where the last sample
 * repeats the first. Undefined unless the end runs smoothly into the start on every channel.
 * `miss` is by how much it does not, in steps.
 */
export function closedPeriodOf(
  channels: readonly Float64Array[],
): { period: number; miss: number } | undefined {
  const { length } = channels[0];
  const distance = (valueOf: (values: Float64Array) => number): number =>
    Math.hypot(...channels.map((values) => valueOf(values) / amplitude(values)));
  const step = Math.max(
    distance((values) => values[1] - values[0]),
    distance((values) => values[length - 1] - values[length - 2]),
  );
  const asRepeat = distance((values) => values[length - 1] - values[0]);
  const asNext = distance(
    (values) =>
      values[0] -
      values[length - 1] -
      (values[1] - values[0] + values[length - 1] - values[length - 2]) / 2,
  );
  const miss = Math.min(asRepeat, asNext) / (step + 1e-12);
  if (miss > 0.45 || step > 3) return undefined;
  return { period: asRepeat < asNext ? length - 1 : length, miss };
}

/** The period of the line that is strongest in all channels at once, which a PWM carrier is not. */
function strongestPeriod(channels: readonly Float64Array[]): number {
  const { length } = channels[0];
  const levels = channels.map((values) => amplitude(values) || 1);
  let best = { period: NaN, strength: 0 };
  // A long record may hold three periods or a million, so it is looked at on several scales.
  for (let step = Math.ceil(length / SPECTRUM_SAMPLES); ; step = Math.ceil(step / 32)) {
    const count = Math.min(SPECTRUM_SAMPLES, Math.floor(length / step));
    const padded = 2 ** Math.ceil(Math.log2(4 * count));
    const strengths = new Float64Array(padded / 2).fill(1);
    channels.forEach((values, index) => {
      const view = withoutMean(blockMeans(values.subarray(length - count * step), step));
      const interleaved = new Float64Array(2 * padded);
      view.forEach((value, i) => (interleaved[2 * i] = value / (count * levels[index])));
      const spectrum = fourierTransform(interleaved);
      for (let k = 0; k < strengths.length; k++)
        strengths[k] *= Math.hypot(spectrum[2 * k], spectrum[2 * k + 1]);
    });
    const isWhole = count * step > length - step;
    for (let k = Math.ceil(((isWhole ? 0.6 : 4) * padded) / count); k < strengths.length; k++) {
      // The slight tilt favours the fundamental over a harmonic of like strength.
      const period = (padded * step) / k;
      const strength = strengths[k] * period ** 0.25;
      if (strength > best.strength) best = { period, strength };
    }
    if (step === 1) return best.period;
  }
}

function endOfSignal(channels: readonly Float64Array[], period: number): number {
  const { length } = channels[0];
  const lastSwings = channels.map((values) => {
    const [level, { min, max }] = [mean(values), extent(values)];
    const threshold = 0.15 * Math.min(max - level, level - min);
    return values.findLastIndex((value) => Math.abs(value - level) > threshold) + 1;
  });
  const end = Math.max(...lastSwings);
  return length - end > period / 2 ? end : length;
}

/** Compares the last `periods` with what came `lag` before, so a start-up counts little. */
function mismatchAt(views: readonly Float64Array[], lag: number, periods: number): number {
  const { length } = views[0];
  const overlap = length - lag;
  const count =
    overlap >= 2 * lag
      ? Math.round(periods * lag)
      : Math.min(overlap, Math.ceil(Math.max(overlap / 2, lag / 4)));
  let sum = 0;
  for (const view of views) {
    for (let i = length - count; i < length; i++) sum += (view[i] - view[i - lag]) ** 2;
  }
  return count > 0 ? sum / (2 * count * views.length) : Infinity;
}

function bestLag(
  views: readonly Float64Array[],
  [shortest, longest]: readonly number[],
  periods: number,
): number | undefined {
  const first = Math.max(1, Math.floor(shortest) - 1);
  const mismatches = tabulate(Math.max(0, Math.ceil(longest) + 2 - first), (i) =>
    mismatchAt(views, first + i, periods),
  );
  const dips: { lag: number; mismatch: number }[] = [];
  for (let i = 1; i < mismatches.length - 1; i++) {
    const [before, at, after] = mismatches.subarray(i - 1, i + 2);
    if (!(at <= before && at < after && after < Infinity)) continue;
    const shift = (before - after) / (2 * (before - 2 * at + after));
    dips.push({
      lag: first + i + shift,
      mismatch: Math.max(0, at - ((before - after) * shift) / 4),
    });
  }
  const least = Math.min(...dips.map(({ mismatch }) => mismatch));
  const best = dips.find(({ mismatch }) => mismatch === least);
  if (best === undefined) return undefined;
  // A short overlap can match by chance, so it has to match more closely.
  if (least > WORST_MATCH * Math.min(1, periods / 2 + 0.25, views[0].length / best.lag - 1))
    return undefined;
  // A multiple of the period can match a little better, as where a PWM carrier comes round again.
  const candidates = dips.filter(({ mismatch }) => mismatch <= 3 * least + 0.01);
  const near = candidates.filter(({ lag }) => lag < 1.2 * candidates[0].lag);
  return near.reduce((a, b) => (b.mismatch < a.mismatch ? b : a)).lag;
}

/** Gauss-Newton on the difference, weighting each stretch by how well it repeats. */
function refinedLag(views: readonly Float64Array[], start: number): number {
  const { length } = views[0];
  let lag = start;
  for (let iteration = 0; iteration < 12; iteration++) {
    const whole = Math.floor(lag);
    const first = whole + 2;
    const stretch = Math.max(4, Math.round(lag / 16));
    const sums: { square: number; product: number; slope: number }[] = [];
    for (let from = first; from < length - 1; from += stretch) {
      const to = Math.min(from + stretch, length - 1);
      const sum = { square: 0, product: 0, slope: 0 };
      for (const view of views) {
        for (let i = from; i < to; i++) {
          const difference = view[i] - cubicAt(view, i - lag);
          const slope =
            (view[i + 1] - view[i - 1] + cubicAt(view, i - lag + 1) - cubicAt(view, i - lag - 1)) /
            4;
          sum.square += difference ** 2 / (to - from);
          sum.product += difference * slope;
          sum.slope += slope ** 2;
        }
      }
      sums.push(sum);
    }
    const typical =
      sums
        .map(({ square }) => square)
        .sort((a, b) => a - b)
        .at(sums.length >> 3) ?? 0;
    let [product, slope] = [0, 0];
    for (const sum of sums) {
      const weight = 1 / (1 + (sum.square / (8 * typical + 1e-14)) ** 2);
      product += weight * sum.product;
      slope += weight * sum.slope;
    }
    const change = slope > 0 ? -product / slope : 0;
    if (!(Math.abs(lag + change - start) < 0.06 * start + 1)) return start;
    lag += change;
    if (Math.abs(change) < 1e-8 * lag) break;
  }
  return lag;
}
