import { InputError } from '../../errors.js';
import { cubicAt } from '../../signal/interpolation.js';
import { meanPeriod } from '../../signal/records/folding.js';
import { harmonicsOf, integrate, magnitudeOf } from '../../signal/harmonics.js';
import { type ChannelPair, lossScatterOf, lossSum } from '../../signal/records/loss-sum.js';
import { noiseOf, roughnessOf, withoutNoise } from '../../signal/records/noise.js';
import {
  added,
  amplitude,
  largestMagnitude,
  mean,
  rms,
  tabulate,
  withoutMean,
} from '../../signal/samples.js';
import { type SettledPeriods, settledPeriods } from '../../signal/records/settling.js';
import { isRough } from '../../signal/records/smoothing.js';
import { rounded } from '../../text.js';
import type { Recording } from './recording.js';
import { repetitionOf, wrongFrequency } from './repetition.js';

/** The part of a recording that repeats, as one period of each channel. */
export interface SteadyState {
  frequencyHz: number;
  field: Float64Array;
  flux: Float64Array;
  /** The samples that were used, and the number of periods in them. */
  span: { from: number; to: number; periods: number };
  /** The loss summed over all those samples, over that of the one period. */
  lossFactor: number;
  notes: string[];
  warnings: string[];
}

const POINTS = { fewest: 8, coarse: 40, most: 16_384 };
const SAME_FREQUENCY_SHARE = 1e-4;
const UNSETTLED_SHARE = { warn: 0.005, refuse: 0.1 };
const NOTABLE_SCATTER_SHARE = 0.005;
const NOTABLE_CLOSING_STEPS = 0.1;
// A period that differs from the mean by more than this, beyond noise, has a ripple of its own.
const RIPPLE_SHARE = 0.15;
const FEWEST_PWM_PERIODS = 4;
const DRIFT_SHARE = { note: 0.005, warn: 0.05 };

export function steadyStateOf(recording: Recording, statedHz: number | undefined): SteadyState {
  const { name, field, flux } = recording;
  const { frequencyHz, record, settled, warnings } = periodsOf(recording, statedHz);
  const { starts, period } = settled;
  const { periods, isAveraged } = foldedPeriods([record.field, record.flux], settled);
  const folded = { ...record, field: periods[0], flux: periods[1] };
  checkFundamental(recording, periods, statedHz);
  const clean = { ...folded, field: withoutNoise(folded.field), flux: withoutNoise(folded.flux) };
  const { length } = clean.field;
  const end = starts[starts.length - 1] + period;
  const perPeriod =
    lossSum(record, starts[0], end) /
    (record.isIntegral ? starts.length : (end - starts[0]) / length);

  const scatter = lossScatterOf(folded) / (isAveraged ? 1 : Math.sqrt(starts.length));
  warnings.push(...scatterWarnings(scatter), ...carrierWarnings(record, settled, isAveraged));
  const drift = driftOf(recording, record, folded, settled);
  const driftText = `drift that would leave the loop open by ${rounded(100 * drift, 2)} % of its height in each period`;
  if (drift > DRIFT_SHARE.warn) {
    warnings.push(
      `An offset in ${flux.name} was removed, a ${driftText}. The figures hold only if it is steady; zero that channel.`,
    );
  }
  const removed =
    drift > DRIFT_SHARE.note && drift <= DRIFT_SHARE.warn ? `; removed a ${driftText}` : '';
  return {
    frequencyHz,
    field: clean.field,
    flux: clean.flux,
    span: spanOf(settled),
    lossFactor: perPeriod / lossSum(clean, 0, length),
    notes: [
      `${name}: ${rounded(frequencyHz, 6)} Hz; ${usageOf(settled, field.values.length, isAveraged)}${removed}.`,
    ],
    warnings,
  };
}

/** The frequency of a recording and its settled periods. `record` has no integrator's drift. */
export function periodsOf(
  recording: Recording,
  statedHz: number | undefined,
): { frequencyHz: number; record: ChannelPair; settled: SettledPeriods; warnings: string[] } {
  const { name, field, flux, intervalS, labelledFrequencyHz } = recording;
  const idle = [field, flux].find(({ values }) => !(amplitude(values) > 0));
  if (idle !== undefined) {
    throw new InputError(
      `${name}: ${idle.name} never changes. Check its wiring, or choose another column.`,
    );
  }
  const repetition = repetitionOf(recording, statedHz);
  const record = {
    field: field.values,
    flux: repetition.flux,
    isIntegral: flux.kind !== 'secondary',
  };
  const settled = settledPeriods([record.field, record.flux], repetition);
  const { period } = settled;
  if (period < POINTS.fewest) {
    throw new InputError(
      `${name} has only ${rounded(period, 2)} samples in a period. Record it at a higher rate.`,
    );
  }
  const nominalHz = statedHz ?? labelledFrequencyHz;
  const measuredHz = intervalS === undefined ? (nominalHz ?? NaN) : 1 / (period * intervalS);
  const isAsStated =
    statedHz !== undefined && Math.abs(measuredHz / statedHz - 1) < SAME_FREQUENCY_SHARE;
  const frequencyHz = isAsStated ? statedHz : measuredHz;

  const warnings = settlingWarnings(name, record, settled);
  if (period < POINTS.coarse) {
    warnings.push(
      `With ${rounded(period, 2)} samples in a period, the peaks and the high harmonics are coarse.`,
    );
  }
  if ((repetition.closingMiss ?? 0) > NOTABLE_CLOSING_STEPS) {
    warnings.push(
      'The record was taken as one whole period, although its ends meet only roughly. Pass --frequency-hz, or record for longer.',
    );
  }
  if (
    nominalHz !== undefined &&
    Math.abs(frequencyHz / nominalHz - 1) > (statedHz === undefined ? 0.05 : 1e-3)
  ) {
    warnings.push(
      `The record repeats at ${rounded(frequencyHz, 6)} Hz, which was used, and not at the stated ${nominalHz} Hz.`,
    );
  }
  return { frequencyHz, record, settled, warnings };
}

/** A record also repeats at a half or a third of its frequency, where it has no fundamental. */
export function checkFundamental(
  { name, intervalS }: Recording,
  periods: readonly Float64Array[],
  statedHz: number | undefined,
): void {
  const hasFundamental = periods.some(
    (values) => magnitudeOf(harmonicsOf(values), 1) > 0.15 * rms(withoutMean(values)),
  );
  if (statedHz !== undefined && intervalS !== undefined && !hasFundamental)
    throw wrongFrequency(name, statedHz);
}

export function spanOf({ starts, period }: SettledPeriods): SteadyState['span'] {
  const to = Math.ceil(starts[starts.length - 1] + period);
  return { from: Math.max(0, Math.floor(starts[0])), to, periods: starts.length };
}

/** `scatter` is the standard deviation of the loss, as a share of it. */
export function scatterWarnings(scatter: number): string[] {
  return scatter > NOTABLE_SCATTER_SHARE
    ? [
        `Noise or coarse sampling leaves the loss uncertain by about ${rounded(200 * scatter, 1)} %. Record more periods, at a higher rate or on a smaller range.`,
      ]
    : [];
}

/**
 * The mean of each channel's periods, or the last where a free-running PWM carrier would average
 * away. The channels in `judged` decide which.
 */
export function foldedPeriods(
  channels: readonly Float64Array[],
  { starts, period }: SettledPeriods,
  judged = channels,
): { periods: Float64Array[]; isAveraged: boolean } {
  const length = Math.min(Math.round(period), POINTS.most);
  const folded = new Map(
    [...new Set([...channels, ...judged])].map((values) => {
      const average = meanPeriod(values, starts, period, length);
      const last = meanPeriod(values, starts.subarray(-1), period, length);
      const ripple = rms(added(last, average, -1)) - 2 * noiseOf(values);
      return [values, { average, last, hasRipple: ripple > RIPPLE_SHARE * rms(withoutMean(last)) }];
    }),
  );
  const isAveraged = !judged.some((values) => folded.get(values)?.hasRipple);
  const periods = channels.flatMap(
    (values) => folded.get(values)?.[isAveraged ? 'average' : 'last'] ?? [],
  );
  return { periods, isAveraged };
}

export function usageOf(
  { starts, period, available }: SettledPeriods,
  samples: number,
  isAveraged: boolean,
): string {
  const dropped = available - starts.length;
  return [
    `of ${Number((samples / period).toFixed(2))} periods ${starts.length > 1 ? `${starts.length} were averaged` : 'one was used'}`,
    ...(dropped > 0
      ? [`${dropped} that had not settled ${dropped > 1 ? 'were' : 'was'} left out`]
      : []),
    ...(isAveraged ? [] : ['their ripple differs, so the loop is the last one']),
  ].join('; ');
}

/** A carrier that is not locked to the fundamental gives each period another loss. One period cannot show which it is. */
export function carrierWarnings(
  { field, flux }: ChannelPair,
  { starts, period }: SettledPeriods,
  isAveraged: boolean,
): string[] {
  const mayRunFree =
    starts.length > 1
      ? !isAveraged
      : [field, flux].some((values) => isRough(values, Math.ceil(period / 24)));
  return mayRunFree && starts.length < FEWEST_PWM_PERIODS
    ? [
        `The loss is that of ${starts.length > 1 ? `${starts.length} periods` : 'one period'} of a switched wave, which is off by up to a few per cent if its carrier runs free. Record ${FEWEST_PWM_PERIODS} periods or more.`,
      ]
    : [];
}

/** By what share of its height the loop would miss its start after a period, had no offset been removed. */
function driftOf(
  { flux: { values } }: Recording,
  record: ChannelPair,
  { flux, isIntegral }: ChannelPair,
  { starts, period }: SettledPeriods,
): number {
  if (!isIntegral) {
    const [from, to] = [starts[0], starts[starts.length - 1] + period].map(Math.round);
    const offset = mean(values.subarray(Math.max(0, from), to));
    return Math.abs(offset) / (2 * amplitude(integrate(flux, 1)));
  }
  const last = values.length - 1;
  const rise = values[last] - record.flux[last] - (values[0] - record.flux[0]);
  return Math.abs((rise * period) / last) / (2 * amplitude(flux));
}

/** A lone period shows that it has settled only by how its end matches the period before. */
function settlingWarnings(
  name: string,
  { field, flux }: ChannelPair,
  settled: SettledPeriods,
): string[] {
  const { starts, period } = settled;
  if (starts.length > 1) return [];
  const [start] = starts;
  const count = Math.floor(Math.min(period / 4, start - 2));
  const changeOf = (values: Float64Array): number => {
    const last = Math.min(values.length, Math.floor(start + period)) - 1;
    const differences = tabulate(
      count,
      (i) => values[last - i] - cubicAt(values, last - i - period),
    );
    const level = amplitude(values.subarray(Math.floor(start), last + 1));
    // An edge that falls one sample later is no change, and neither is noise.
    const allowed =
      (largestMagnitude(differences) + 4 * roughnessOf(values) * Math.sqrt(count)) / count;
    return (Math.abs(mean(differences)) - allowed) / level;
  };
  const change = Math.max(0, ...(count < period / 20 ? [] : [field, flux].map(changeOf)));
  const cause = `has not settled: its last period differs from the one before by ${rounded(100 * change, 2)} %`;
  if (change > UNSETTLED_SHARE.refuse)
    throw new InputError(`${name} ${cause}. Record for longer, or after the start-up.`);
  return change > UNSETTLED_SHARE.warn ? [`The record ${cause}.`] : [];
}
