import { MU0_H_PER_M } from '../../constants.js';
import { InputError } from '../../errors.js';
import { ODD_SHARES } from '../../formats/meaning/flux-loci.js';
import { differentiate } from '../../signal/harmonics.js';
import { lossScatterOf, lossSum } from '../../signal/records/loss-sum.js';
import { withoutNoise } from '../../signal/records/noise.js';
import { amplitude, meanProduct, scaled, withoutMean } from '../../signal/samples.js';
import { listOf, rounded } from '../../text.js';
import { fluxDensityOf } from '../loop.js';
import { correctedForAngles } from '../vector/alignment.js';
import { componentOf, fluxOfBCoil, type VectorPeriod } from '../vector/period.js';
import { CLOSING_STEPS } from './branches.js';
import { checkTops } from './recording-checks.js';
import type { Channel, Recording, RecordingSetup } from './recording.js';
import { NotPeriodicError, withoutDrift } from './repetition.js';
import * as steady from './steady-state.js';

/** B on two or three axes, and H on the same or on none. A coil has the kind `secondary`. */
export interface LocusRecording extends Omit<Recording, 'field' | 'flux'> {
  /** Tells it from the file's other loci. */
  label?: string;
  field: Channel[];
  flux: Channel[];
}

interface LocusPeriod {
  period: VectorPeriod;
  /** Absent for rows that have no time and no stated frequency. */
  frequencyHz?: number;
  notes: string[];
  warnings: string[];
}

const FEWEST_REPEATING_ROWS = 32;
/** The ends of a locus may miss by this share of its size, beyond the steps beside them. */
const GAP_SHARE = { warn: 0.01, refuse: 0.1 };

/** One period of H and B: the mean of those that have settled, or rows with no time as they stand. */
export function locusPeriodOf(recording: LocusRecording, setup: RecordingSetup): LocusPeriod {
  const { name, field, flux, intervalS } = recording;
  const coils = coilsOf(recording, setup);
  const { periods, ...found } =
    intervalS === undefined ? untimedPeriods(recording, setup) : settledPeriods(recording, setup);
  const inSi = [...flux, ...field].map(({ kind }, index) => {
    if (kind !== 'secondary') return periods[index];
    const { integratorS } = setup;
    const frequencyHz = found.frequencyHz ?? NaN;
    const volts =
      integratorS === undefined
        ? periods[index]
        : scaled(differentiate(periods[index], frequencyHz), integratorS);
    return fluxOfBCoil(volts, coils.voltSecondsPerUnit[index], frequencyHz);
  });
  const hAPerM = aligned(name, inSi.slice(flux.length), setup);
  const bT = inSi
    .slice(0, flux.length)
    .map((axis, i) =>
      flux[i].kind === 'J' && hAPerM.length > 0 ? fluxDensityOf(axis, hAPerM[i]) : axis,
    );
  return { ...found, period: { hAPerM, bT }, notes: [...coils.notes, ...found.notes] };
}

type Periods = Omit<LocusPeriod, 'period'> & { periods: Float64Array[] };

function settledPeriods(recording: LocusRecording, setup: RecordingSetup): Periods {
  const { name, field, flux } = recording;
  const mix = mixOf(recording, setup);
  const { frequencyHz, record, settled, warnings } = steady.periodsOf(mix, setup.frequencyHz);
  const span = steady.spanOf(settled);
  const repetition = { period: settled.period, end: Math.min(span.to, record.flux.length) };
  const channels = [...flux, ...field].map(({ kind, values }, index) => {
    const mayDrift = kind === 'secondary' ? setup.integratorS !== undefined : index < flux.length;
    return mayDrift && repetition.end > settled.period + 2
      ? withoutDrift(values, repetition)
      : values;
  });
  const { periods, isAveraged } = steady.foldedPeriods(channels, settled, [record.flux]);
  steady.checkFundamental(mix, periods, setup.frequencyHz);
  warnings.push(...steady.carrierWarnings(record, settled, isAveraged));
  for (const vector of [flux, field]) {
    const largest = Math.max(...vector.map(({ values }) => amplitude(values)));
    // An axis at rest toggles between a few codes, which looks like clipping.
    for (const channel of vector.filter(({ values }) => amplitude(values) > 0.1 * largest))
      warnings.push(...checkTops(name, channel, span, setup.allowClipping));
  }
  if (field.length > 0 && [...flux, ...field].every(({ kind }) => kind !== 'secondary'))
    warnings.push(...steady.scatterWarnings(scatterOf(periods)));
  const usage = steady.usageOf(settled, record.flux.length, isAveraged);
  const isKnown = !Number.isNaN(frequencyHz);
  return {
    periods: recording.intervalS === undefined ? periods : periods.map(withoutNoise),
    frequencyHz: isKnown ? frequencyHz : undefined,
    notes: [`${name}: ${isKnown ? `${rounded(frequencyHz, 6)} Hz; ` : ''}${usage}.`],
    warnings,
  };
}

/** Rows with no time are several equal turns, or else one turn that comes back to its start. */
function untimedPeriods(recording: LocusRecording, setup: RecordingSetup): Periods {
  const { name, field, flux, labelledFrequencyHz: frequencyHz } = recording;
  const axes = flux.map(({ values }) => values);
  const last = axes[0].length - 1;
  const size = 2 * Math.max(...axes.map(amplitude));
  if (!(size > 0)) throw new InputError(`${name}: B never changes. Check its columns.`);
  try {
    const turns = last >= FEWEST_REPEATING_ROWS ? settledPeriods(recording, setup) : undefined;
    if (turns && turns.periods[0].length < 0.95 * last) return turns;
  } catch (error) {
    if (!(error instanceof NotPeriodicError)) throw error;
  }
  const between = (a: number, b: number): number =>
    Math.hypot(...axes.map((axis) => axis[a] - axis[b])) / size;
  const gap = between(0, last) - CLOSING_STEPS * Math.max(between(0, 1), between(last - 1, last));
  const cause = `does not close: its ends lie ${rounded(100 * gap, 2)} % of its size apart`;
  if (gap > GAP_SHARE.refuse)
    throw new InputError(`${name}: the locus ${cause}. Give one whole turn.`);
  const rows = between(0, last) < 1e-6 ? last : last + 1;
  return {
    periods: [...flux, ...field].map(({ values }) => values.subarray(0, rows)),
    frequencyHz,
    notes: [],
    warnings: gap > GAP_SHARE.warn ? [`The locus ${cause}, and were joined by a line.`] : [],
  };
}

/** H and B along one oblique direction, as the search for a period needs them. */
function mixOf(recording: LocusRecording, { integratorS }: RecordingSetup): Recording {
  const { field, flux } = recording;
  const sizes = flux.map(({ values }) => amplitude(values));
  const order = [...flux.keys()].sort((a, b) => sizes[b] - sizes[a]);
  const strongest = withoutMean(flux[order[0]].values);
  const shares = flux.map(
    ({ values }, axis) =>
      ODD_SHARES[order.indexOf(axis)] * (meanProduct(values, strongest) < 0 ? -1 : 1),
  );
  const [mixedField, mixedFlux] = [field.length > 0 ? field : flux, flux].map((vector) => ({
    ...vector[order[0]],
    values: componentOf(
      vector.map(({ values }) => values),
      shares,
    ),
  }));
  if (mixedFlux.kind === 'secondary' && integratorS !== undefined) mixedFlux.kind = 'integrator';
  return { ...recording, field: mixedField, flux: mixedFlux };
}

/** Of the sum of the axes' losses. The periods of B come first, and then those of H. */
function scatterOf(periods: readonly Float64Array[]): number {
  const axes = periods.length / 2;
  let [loss, variance] = [0, 0];
  for (let axis = 0; axis < axes; axis++) {
    const pair = { flux: periods[axis], field: periods[axes + axis], isIntegral: true };
    const own = lossSum(pair, 0, pair.flux.length);
    loss += own;
    if (own !== 0) variance += (own * lossScatterOf(pair)) ** 2;
  }
  return Math.sqrt(variance) / Math.abs(loss);
}

/** Asks for what is missing before any long work. For each channel, its volt-seconds per T or per A/m. */
function coilsOf(
  { name, field, flux, intervalS, labelledFrequencyHz }: LocusRecording,
  { geometry, hCoilAreaTurnsM2, bCoilGain = [1], hCoilGain = [1] }: RecordingSetup,
): { voltSecondsPerUnit: number[]; notes: string[] } {
  const [hasBCoils, hasHCoils] = [flux, field].map((vector) => vector.at(0)?.kind === 'secondary');
  const isRotational = geometry !== undefined && geometry.primaryTurns === undefined;
  const missing = [
    hasBCoils && !isRotational && 'a rotational specimen with its B coils (--specimen FILE)',
    hasHCoils && !hCoilAreaTurnsM2 && "the H coils' constant (--h-coil-area-turns-m2 A)",
    (hasBCoils || hasHCoils) &&
      (intervalS ?? labelledFrequencyHz) === undefined &&
      'a time (--sample-rate-hz or --frequency-hz)',
  ].filter((what) => what !== false);
  if (missing.length > 0) {
    throw new InputError(
      `${name} cannot be turned into H and B without ${listOf(missing, 'and')}. Give any preamplifiers with --b-coil-gain and --h-coil-gain.`,
    );
  }
  const onAxis = (values: readonly number[], axis: number): number => {
    if (values.length === 1 || values.length === flux.length) return values.at(axis) ?? values[0];
    throw new InputError(
      `${name} has ${flux.length} axes, and a coil's flag lists ${values.length} values. Give one for all, or one for each.`,
    );
  };
  const bCoilM2 = geometry ? geometry.secondaryTurns * geometry.areaM2 : NaN;
  const said = (areasM2: readonly number[], gains: readonly number[]): string =>
    `${areasM2.map((area) => rounded(area)).join(' and ')} m²·turns behind a gain of ${gains.join(' and ')}`;
  const uses = [
    ...(hasBCoils ? [`B coils of ${said([bCoilM2], bCoilGain)}`] : []),
    ...(hasHCoils ? [`H coils of ${said(hCoilAreaTurnsM2 ?? [], hCoilGain)}`] : []),
  ];
  return {
    voltSecondsPerUnit: [
      ...flux.map((_, axis) => bCoilM2 * onAxis(bCoilGain, axis)),
      ...field.map(
        (_, axis) =>
          MU0_H_PER_M * onAxis(hCoilAreaTurnsM2 ?? [NaN], axis) * onAxis(hCoilGain, axis),
      ),
    ],
    notes: uses.length > 0 ? [`${name}: ${uses.join('; ')}.`] : [],
  };
}

function aligned(
  name: string,
  hAPerM: Float64Array[],
  { hCoilAnglesDeg: angles }: RecordingSetup,
): Float64Array[] {
  if (angles === undefined || hAPerM.length === 0) return hAPerM;
  if (angles.length === 2 && hAPerM.length === 2 && angles.every((deg) => Math.abs(deg) < 45))
    return correctedForAngles(hAPerM, { xDeg: angles[0], yDeg: angles[1] });
  throw new InputError(
    `${name}: --h-coil-angles-deg takes two angles under 45°, for H on two axes. Correct it or leave it out.`,
  );
}
