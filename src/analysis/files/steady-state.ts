import { InputError } from '../../errors.js';
import { cubicAt } from '../../signal/cubic.js';
import { meanPeriod } from '../../signal/records/folding.js';
import { harmonicsOf, magnitudeOf } from '../../signal/harmonics.js';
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

export function steadyStateOf(recording: Recording, statedHz: number | undefined): SteadyState {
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
  const { starts, period } = settled;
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

  const { folded, isAveraged } = foldedPeriod(record, settled);
  const hasFundamental = [folded.field, folded.flux].some(
    (values) => magnitudeOf(harmonicsOf(values), 1) > 0.15 * rms(withoutMean(values)),
  );
  if (statedHz !== undefined && intervalS !== undefined && !hasFundamental)
    throw wrongFrequency(name, statedHz);
  const clean = { ...folded, field: withoutNoise(folded.field), flux: withoutNoise(folded.flux) };
  const { length } = clean.field;
  const end = starts[starts.length - 1] + period;
  const perPeriod =
    lossSum(record, starts[0], end) /
    (record.isIntegral ? starts.length : (end - starts[0]) / length);

  const warnings = settlingWarnings(name, record, settled);
  const scatter = lossScatterOf(folded) / (isAveraged ? 1 : Math.sqrt(starts.length));
  if (scatter > NOTABLE_SCATTER_SHARE) {
    warnings.push(
      `Noise or coarse sampling leaves the loss uncertain by about ${rounded(200 * scatter, 1)} %. Record more periods, at a higher rate or on a smaller range.`,
    );
  }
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
  return {
    frequencyHz,
    field: clean.field,
    flux: clean.flux,
    span: { from: Math.max(0, Math.floor(starts[0])), to: Math.ceil(end), periods: starts.length },
    lossFactor: perPeriod / lossSum(clean, 0, length),
    notes: [
      `${name}: ${rounded(frequencyHz, 6)} Hz; ${usageOf(settled, field.values.length, isAveraged)}.`,
    ],
    warnings,
  };
}

/** The mean of the periods, or the last where a free-running PWM carrier would average away. */
function foldedPeriod(
  record: ChannelPair,
  { starts, period }: SettledPeriods,
): { folded: ChannelPair; isAveraged: boolean } {
  const length = Math.min(Math.round(period), POINTS.most);
  const [field, flux] = [record.field, record.flux].map((values) => {
    const average = meanPeriod(values, starts, period, length);
    const last = meanPeriod(values, starts.subarray(-1), period, length);
    const ripple = rms(added(last, average, -1)) - 2 * noiseOf(values);
    return { average, last, hasRipple: ripple > RIPPLE_SHARE * rms(withoutMean(last)) };
  });
  const kind = field.hasRipple || flux.hasRipple ? 'last' : 'average';
  return {
    folded: { ...record, field: field[kind], flux: flux[kind] },
    isAveraged: kind === 'average',
  };
}

function usageOf(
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
