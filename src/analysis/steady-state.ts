import { InputError } from '../errors.js';
import { cubicAt } from '../signal/cubic.js';
import { periodAt } from '../signal/folding.js';
import { harmonicsOf, magnitudeOf } from '../signal/harmonics.js';
import { noiseOf } from '../signal/noise.js';
import { closedPeriodOf, findPeriod, type Repetition } from '../signal/period-finding.js';
import {
  amplitude,
  mean,
  meanProduct,
  median,
  rms,
  tabulate,
  withoutMean,
} from '../signal/samples.js';
import { settledPeriods } from '../signal/settling.js';
import { rounded } from '../text.js';
import type { Recording } from './recording.js';

/** The part of a recording that repeats, averaged into one period. */
export interface SteadyState {
  frequencyHz: number;
  /** The field channel and the flux channel. */
  means: Float64Array[];
  /** The samples that were used. */
  span: { from: number; to: number };
  /** The loss summed over those samples, over the loss of one period of the two channels. */
  lossOver: (field: Float64Array, flux: Float64Array) => number;
  notes: string[];
  warnings: string[];
}

const MOST_POINTS = 16_384;
const FEWEST_POINTS = 8;
const COARSE_POINTS = 40;
const SAME_FREQUENCY_SHARE = 1e-4;
const UNSETTLED = { warn: 0.005, refuse: 0.1 };

export function steadyStateOf(recording: Recording, statedHz: number | undefined): SteadyState {
  const { name, field, flux, intervalS, labelledFrequencyHz } = recording;
  const said = { notes: [] as string[], warnings: [] as string[] };
  for (const channel of [field, flux]) {
    if (amplitude(channel.values) > 0) continue;
    throw new InputError(
      `${name}: ${channel.name} never changes. Check its wiring, or choose another column.`,
    );
  }
  const isIntegral = flux.kind !== 'secondary';
  const expected =
    statedHz === undefined || intervalS === undefined ? undefined : 1 / (statedHz * intervalS);
  const repetition = repetitionOf(recording, expected, said.notes);
  const fluxValues = isIntegral ? withoutDrift(flux.values, repetition) : flux.values;
  const channels = [field.values, fluxValues];
  const { starts, period, available, unsettledShare } = settledPeriods(channels, repetition);
  if (period < FEWEST_POINTS) {
    throw new InputError(
      `${name} has only ${rounded(period, 2)} samples in a period. Record it at a higher rate.`,
    );
  }
  const measuredHz =
    intervalS === undefined ? (labelledFrequencyHz ?? NaN) : 1 / (period * intervalS);
  const frequencyHz =
    statedHz !== undefined && Math.abs(measuredHz / statedHz - 1) < SAME_FREQUENCY_SHARE
      ? statedHz
      : measuredHz;

  const length = Math.min(Math.round(period), MOST_POINTS);
  const means = channels.map((values) => {
    const sum = new Float64Array(length);
    for (const start of starts) {
      const one = periodAt(values, start, period, length);
      for (let i = 0; i < length; i++) sum[i] += one[i] / starts.length;
    }
    return sum;
  });
  if (expected !== undefined && !hasFundamental(means[0])) throw notAt(name, statedHz);

  const end = starts[starts.length - 1] + period;
  const span = {
    from: Math.max(0, Math.floor(starts[0])),
    to: Math.min(field.values.length, Math.ceil(end)),
  };
  const dropped = available - starts.length;
  said.notes.push(
    `${name}: ${rounded(frequencyHz, 6)} Hz, ${rounded(field.values.length / period, 3)} periods; ${starts.length > 1 ? `averaged ${starts.length}` : 'used 1'}${dropped > 0 ? `, and left out ${dropped} that had not settled` : ''}.`,
  );
  const change =
    starts.length > 1 ? 0 : Math.max(unsettledShare, changeAtEnd(channels, end, period));
  if (change > UNSETTLED.refuse) {
    throw new InputError(
      `${name} has not settled: its last period differs from the one before by ${rounded(100 * change, 2)} %. Record for longer, or after the start-up.`,
    );
  }
  if (change > UNSETTLED.warn) {
    said.warnings.push(
      `The record has not settled: its last period differs from the one before by ${rounded(100 * change, 2)} %.`,
    );
  }
  if (period < COARSE_POINTS) {
    said.warnings.push(
      `With ${rounded(period, 2)} samples in a period, the peaks and the high harmonics are coarse.`,
    );
  }
  const nominalHz = statedHz ?? labelledFrequencyHz;
  if (
    nominalHz !== undefined &&
    Math.abs(frequencyHz / nominalHz - 1) > (statedHz === undefined ? 0.05 : 1e-3)
  ) {
    said.warnings.push(
      `The record repeats at ${rounded(frequencyHz, 6)} Hz, which was used, and not at the stated ${nominalHz} Hz.`,
    );
  }
  const summed = lossSum(channels, starts[0], end, isIntegral) / starts.length;
  const lossOver = (fieldPeriod: Float64Array, fluxPeriod: Float64Array): number => {
    if (!isIntegral) return summed / (period * meanProduct(withoutMean(fieldPeriod), fluxPeriod));
    const closed = [fieldPeriod, fluxPeriod].map((values) =>
      tabulate(length + 1, (i) => values[i % length]),
    );
    return summed / lossSum(closed, 0, length, true);
  };
  return { frequencyHz, means, span, lossOver, ...said };
}

function repetitionOf(
  { name, field, flux, intervalS }: Recording,
  expected: number | undefined,
  notes: string[],
): Repetition {
  const channels = [field.values, flux.values];
  const { length } = field.values;
  // An integrator may drift, but its rate of change repeats.
  const rate = (): Float64Array =>
    tabulate(length, (i) => flux.values[Math.max(i, 1)] - flux.values[Math.max(i, 1) - 1]);
  const found =
    findPeriod(channels, expected) ??
    (flux.kind === 'secondary' ? undefined : findPeriod([field.values, rate()], expected));
  const closed = closedPeriodOf(channels);
  if (found !== undefined) return found;
  if (expected !== undefined && length >= expected - 0.51 && length < 1.2 * expected) {
    return { period: Math.min(expected, length), end: length };
  }
  if (expected === undefined && closed !== undefined) {
    notes.push(`${name}: its end runs into its start, so it was taken as exactly one period.`);
    return { period: closed, end: closed };
  }
  if (expected === undefined) {
    throw new InputError(
      `${name} is too short or not periodic: no whole period repeats in its ${length} samples. Record at least two periods${intervalS === undefined ? '' : ', or pass --frequency-hz if it holds one whole period'}.`,
    );
  }
  if (length >= expected) throw notAt(name, 1 / (expected * (intervalS ?? NaN)));
  throw new InputError(
    `${name} is too short: it holds ${rounded(length / expected, 2)} periods. Record at least one whole period, and better several.`,
  );
}

function notAt(name: string, frequencyHz = NaN): InputError {
  return new InputError(
    `${name} does not have a period of 1/${rounded(frequencyHz, 6)} s. Leave out --frequency-hz to have it found, or check the unit of time (--time-unit).`,
  );
}

function hasFundamental(period: Float64Array): boolean {
  return magnitudeOf(harmonicsOf(period), 1) > 0.15 * rms(withoutMean(period));
}

/** Removes the ramp that an offset at an integrator's input adds, keeping the mean. */
function withoutDrift(values: Float64Array, { period, end }: Repetition): Float64Array {
  const overlap = Math.floor(end - period) - 1;
  if (overlap < 0.05 * period) return values;
  const [count, stride] = [Math.min(overlap >> 1, 4096), Math.max(1, (overlap >> 1) / 4096)];
  const rises = tabulate(
    count,
    (k) => cubicAt(values, end - 1 - k * stride) - cubicAt(values, end - 1 - k * stride - period),
  );
  const slope = (count > 16 ? mean(rises) : median(rises)) / period;
  return Number.isFinite(slope)
    ? values.map((value, i) => value - slope * (i - values.length / 2))
    : values;
}

/** How much the end of a lone period differs from the period before, beyond noise. */
function changeAtEnd(channels: readonly Float64Array[], end: number, period: number): number {
  const count = Math.floor(Math.min(period / 4, end - period - 2));
  if (count < period / 20) return 0;
  const changes = channels.map((values) => {
    const last = Math.min(values.length, Math.floor(end)) - 1;
    const differences = tabulate(
      count,
      (i) => values[last - i] - cubicAt(values, last - i - period),
    );
    const halves = [differences.subarray(0, count >> 1), differences.subarray(count >> 1)];
    const noise = (4 * noiseOf(values) * 2) / Math.sqrt(count);
    const level = amplitude(values.subarray(Math.max(0, Math.floor(end - period)), last + 1));
    return (Math.max(...halves.map((half) => Math.abs(mean(half)))) - noise) / level;
  });
  return Math.max(0, ...changes);
}

/** Σ field·flux for a voltage, or the trapezoid sum of field·d(flux) for an integral. */
function lossSum(
  [field, flux]: readonly Float64Array[],
  from: number,
  to: number,
  isIntegral: boolean,
): number {
  const last = field.length - 1;
  let [product, fieldSum, fluxSum, total] = [0, 0, 0, 0];
  for (let i = Math.max(0, Math.floor(from)); i < Math.min(to, last + 1); i++) {
    const weight = Math.min(i + 1, to) - Math.max(i, from);
    // Past the record's last sample comes the one a whole number of periods earlier.
    const next = (values: Float64Array): number =>
      i < last ? values[i + 1] : cubicAt(values, i + 1 - (to - from));
    const x = isIntegral ? (field[i] + next(field)) / 2 : field[i];
    const y = isIntegral ? next(flux) - flux[i] : flux[i];
    product += weight * x * y;
    fieldSum += weight * x;
    fluxSum += weight * y;
    total += weight;
  }
  return product - (fieldSum * fluxSum) / total;
}
