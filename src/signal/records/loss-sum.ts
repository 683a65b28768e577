import { cubicAt } from '../interpolation.js';
import { tabulate, withoutMean } from '../samples.js';

/** The current's channel, and the secondary's or its integral's. */
export interface ChannelPair {
  field: Float64Array;
  flux: Float64Array;
  isIntegral: boolean;
}

/**
 * What the loss is proportional to, between two positions that lie whole periods apart:
 * Σ field·flux for a voltage, and the trapezoid sum of field·d(flux) for an integral.
 */
export function lossSum(
  { field, flux, isIntegral }: ChannelPair,
  from: number,
  to: number,
): number {
  const last = field.length - 1;
  // Past the record's last sample comes the one a whole number of periods earlier.
  const after = (values: Float64Array, i: number): number =>
    i < last ? values[i + 1] : cubicAt(values, i + 1 - (to - from));
  let product = 0;
  let fieldSum = 0;
  let fluxSum = 0;
  let total = 0;
  for (let i = Math.max(0, Math.floor(from)); i < Math.min(to, last + 1); i++) {
    const weight = Math.min(i + 1, to) - Math.max(i, from);
    const x = isIntegral ? (field[i] + after(field, i)) / 2 : field[i];
    const y = isIntegral ? after(flux, i) - flux[i] : flux[i];
    product += weight * x * y;
    fieldSum += weight * x;
    fluxSum += weight * y;
    total += weight;
  }
  return product - (fieldSum * fluxSum) / total;
}

/**
 * The standard deviation that noise and coarsely sampled edges give the loss sum of one period,
 * as a share of it. A fourth difference measures both at each sample.
 */
export function lossScatterOf(period: ChannelPair): number {
  const { length } = period.field;
  const at = (values: Float64Array, i: number): number => values[(i + length) % length];
  const weightOf = (other: Float64Array): Float64Array =>
    period.isIntegral
      ? tabulate(length, (i) => (at(other, i + 2) - at(other, i - 2)) / 4)
      : withoutMean(other);
  let variance = 0;
  for (const [values, other] of [
    [period.field, period.flux],
    [period.flux, period.field],
  ]) {
    weightOf(other).forEach((weight, i) => {
      const difference =
        at(values, i - 2) +
        at(values, i + 2) -
        4 * (at(values, i - 1) + at(values, i + 1)) +
        6 * values[i];
      variance += (weight * difference) ** 2 / 70;
    });
  }
  return Math.sqrt(variance) / Math.abs(lossSum(period, 0, length));
}
