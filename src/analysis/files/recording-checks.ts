import { SINE_FORM_FACTOR } from '../../constants.js';
import { InputError } from '../../errors.js';
import { topsOf } from '../../signal/records/flat-tops.js';
import { meanProduct, rms, withoutMean } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import type { AxisPeriod, PeriodFigures } from '../period.js';
import type { Channel } from './recording.js';
import type { SteadyState } from './steady-state.js';

// Cobalt iron saturates at 2.4 T, and nothing higher.
const POLARISATION_T = { warn: 2.5, refuse: 25 };
// IEC 60404 accepts a flux as a sine while its form factor is within 1 %.
const FORM_FACTOR_SHARE = 0.01;
export const DISTORTED_PERCENT = 10;
// The correlation of H with B that noise can take below zero in a very lossy specimen.
const LEAST_CORRELATION = -0.02;

export function isSine(formFactor: number, thdPercent = 0): boolean {
  return (
    Math.abs(formFactor / SINE_FORM_FACTOR - 1) <= FORM_FACTOR_SHARE &&
    thdPercent < DISTORTED_PERCENT
  );
}

/** Refuses a clipped channel. Returns the warnings. */
export function checkTops(
  name: string,
  channel: Channel,
  { from, to, periods }: SteadyState['span'],
  isAllowed = false,
): string[] {
  const tops = topsOf(channel.values.subarray(from, to), channel.resolution, periods);
  if (tops.kind !== 'clipped') return [];
  const cause = `${channel.name} is clipped: ${rounded(100 * tops.share, 2)} % of its samples lie at ${rounded(tops.level)}`;
  // H and B are computed already, and a computed wave may well be flat.
  if (isAllowed || ['H', 'B', 'J'].includes(channel.kind))
    return [`${cause}. If that flat top is not real, every figure is wrong.`];
  throw new InputError(
    `${name}: ${cause}. Record it again on a larger range, or pass --allow-clipping if the flat top is real.`,
  );
}

/** A specimen both stores and loses energy. Each wrong connection breaks that in its own way. */
export function checkWiring(
  name: string,
  { hAPerM, bT, inducedTPerS }: AxisPeriod,
  flux: Channel,
): void {
  const h = withoutMean(hAPerM);
  const correlation = (values: Float64Array): number =>
    meanProduct(h, values) / (rms(h) * rms(values));
  const loses = correlation(inducedTPerS) > 0;
  const storage = correlation(withoutMean(bT));
  if (loses && storage > LEAST_CORRELATION) return;
  const isIntegrator = flux.kind === 'integrator';
  let problem = `the loss is negative and B falls as H rises: one channel has reversed polarity. Reverse that connection, or pass --secondary-scale -1${isIntegrator ? ', as for an inverting integrator' : ''}`;
  if (loses) {
    problem = `B falls as H rises, although the loss is positive. Either the channels are swapped (name them with --current and --secondary)${flux.kind === 'secondary' ? `, or ${flux.name} is an integrator's output (pass --integrator-s RC)` : ', or one has reversed polarity and lags'}`;
  } else if (storage > -LEAST_CORRELATION) {
    problem = `the loss is negative although B rises with H. Either the current's channel lags (correct its delay)${isIntegrator ? `, or ${flux.name} is not an integrator's output` : ''}, or the channels are swapped and one has reversed polarity (check --current and --secondary)`;
  }
  throw new InputError(`${name}: ${problem}.`);
}

/** Refuses a flux that no material carries. Returns the warnings. */
export function checkPlausible(
  name: string,
  { jPeakT, formFactor, thdPercent }: PeriodFigures,
): string[] {
  const excess = `J reaches ${rounded(jPeakT, 3)} T, more than any material has. Check the specimen's area and turns, the probe (--secondary-scale) and the units (--time-unit, --secondary-unit).`;
  if (!(jPeakT < POLARISATION_T.refuse)) throw new InputError(`${name}: ${excess}`);

  return [
    ...(jPeakT > POLARISATION_T.warn ? [excess] : []),
    ...(isSine(formFactor, thdPercent)
      ? []
      : [
          `The flux is not a sine (form factor ${rounded(formFactor)}, THD ${rounded(thdPercent, 3)} %), so the loss is that of this waveform alone.`,
        ]),
  ];
}
