import { InputError } from '../../errors.js';
import { cubicAt } from '../../signal/interpolation.js';
import { noiseOf } from '../../signal/records/noise.js';
import {
  closedPeriodOf,
  findPeriod,
  type Repetition,
} from '../../signal/records/period-finding.js';
import { amplitude, mean, tabulate } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import type { Recording } from './recording.js';

interface FoundRepetition extends Repetition {
  /** The flux channel, without the drift of an integrator. */
  flux: Float64Array;
  /** Set where the record was taken as exactly one period: by how many steps its ends miss. */
  closingMiss?: number;
}

/** No period repeats in a record, and the user stated none. */
export class NotPeriodicError extends InputError {}

const DRIFT_SAMPLES = 4096;

/** The period of a recording in samples, or the reason why it has none. */
export function repetitionOf(recording: Recording, statedHz: number | undefined): FoundRepetition {
  const { name, field, flux, intervalS } = recording;
  const { length } = field.values;
  const expected =
    statedHz === undefined || intervalS === undefined ? undefined : 1 / (statedHz * intervalS);
  const isIntegral = flux.kind !== 'secondary';
  const found = isIntegral
    ? withIntegral(field.values, flux.values, expected)
    : findPeriod([field.values, flux.values], expected);
  if (found !== undefined) return { flux: flux.values, ...found };

  if (expected === undefined) {
    const closed = closedPeriodOf([field.values, flux.values]);
    if (closed !== undefined) {
      return {
        period: closed.period,
        end: closed.period,
        flux: flux.values,
        closingMiss: closed.miss,
      };
    }
    throw new NotPeriodicError(
      `${name} is too short or not periodic: no whole period repeats in its ${length} samples. Record at least two periods${intervalS === undefined ? '' : ', or pass --frequency-hz if it holds one whole period'}.`,
    );
  }
  if (length < expected - 0.51) {
    throw new InputError(
      `${name} is too short: it holds ${rounded(length / expected, 3)} periods. Record at least one whole period, and better several.`,
    );
  }
  const whole = { period: Math.min(expected, length), end: length };
  const values = isIntegral ? withoutDrift(flux.values, whole) : flux.values;
  if (
    length > 1.25 * expected ||
    ![field.values, values].every((channel) => comesRound(channel, whole.period))
  ) {
    throw wrongFrequency(name, statedHz);
  }
  return { ...whole, flux: values };
}

export function wrongFrequency(name: string, statedHz: number | undefined): InputError {
  return new InputError(
    `${name} does not repeat at ${statedHz} Hz. Leave out --frequency-hz to have the frequency found, or check the unit of time (--time-unit).`,
  );
}

/** An integrator may drift, but its rate of change repeats, and then so does the levelled signal. */
function withIntegral(
  field: Float64Array,
  integral: Float64Array,
  expected: number | undefined,
): FoundRepetition | undefined {
  const rate = tabulate(integral.length, (i) => integral[i || 1] - integral[(i || 1) - 1]);
  const rough = findPeriod([field, rate], expected) ?? findPeriod([field, integral], expected);
  if (rough === undefined) return undefined;
  const found = findPeriod([field, withoutDrift(integral, rough, rate)], rough.period) ?? rough;
  return { ...found, flux: withoutDrift(integral, found, rate) };
}

/** Removes the ramp that an offset at an integrator's input adds, keeping the mean. */
export function withoutDrift(
  values: Float64Array,
  { period, end }: Repetition,
  into: Float64Array = new Float64Array(values.length),
): Float64Array {
  const overlap = Math.max(0, end - 1 - period) / 2;
  const count = Math.max(1, Math.min(Math.floor(overlap), DRIFT_SAMPLES));
  const last = Math.max(end - 1, period);
  const rises = tabulate(count, (k) => {
    const at = last - (k * overlap) / count;
    return cubicAt(values, at) - cubicAt(values, at - period);
  });
  const isSignificant =
    Math.abs(mean(rises)) > (noiseOf(values) * (count > 1 ? 4 : 25)) / Math.sqrt(count);
  const slope = isSignificant ? mean(rises) / period : 0;
  for (let i = 0; i < values.length; i++) into[i] = values[i] - slope * (i - values.length / 2);
  return into;
}

/** After `period` the signal is near where it began, give or take its noise and its steepest step. */
function comesRound(values: Float64Array, period: number): boolean {
  const steepest = values.reduce(
    (largest, value, i) => Math.max(largest, i > 0 ? Math.abs(value - values[i - 1]) : 0),
    0,
  );
  const last = Math.min(Math.round(period), values.length - 1);
  return Math.abs(values[last] - values[0]) <= 2 * steepest + 0.05 * amplitude(values);
}
