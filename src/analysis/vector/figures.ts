import { MU0_H_PER_M } from '../../constants.js';
import { formFactorOf, THD_HIGHEST_HARMONIC } from '../../signal/distortion.js';
import {
  derivativeOf,
  type Harmonics,
  harmonicsOf,
  magnitudeOf,
  synthesize,
} from '../../signal/harmonics.js';
import { added, extent, mean, tabulate } from '../../signal/samples.js';
import { type LagCurve, lagCurveOf, reluctivityOf } from './lag.js';
import {
  componentOf,
  fundamentalOf,
  radiusOf,
  type Sense,
  sizesOf,
  type VectorPeriod,
} from './period.js';

/** What only flux on several axes has. Those of turning flux need two axes. */
export interface DirectedFigures {
  /** Minor over major axis of B: 0 for alternating flux, 1 for a circle. */
  axisRatio: number;
  /** Of the major axis, from x toward y. */
  angleDeg: number;
  lossByAxisWPerKg?: number[];
  /** From the fundamental on: the loss between the harmonics of H and B of each order. */
  lossByHarmonicWPerKg?: number[];
  /** The mean over the directions of B. */
  lagDeg?: number;
  lag?: LagCurve;
  reluctivityMPerH?: number[][];
  /** Of a circle: the largest less the smallest |B|, over the mean. */
  ripplePercent?: number;
}

export interface VectorFigures extends DirectedFigures {
  frequencyHz: number;
  /** The largest distances from the centres of their loci. */
  bPeakT: number;
  jPeakT: number;
  hPeakAPerM: number;
  sense?: Sense;
  energyJPerM3: number;
  lossWPerM3: number;
  lossWPerKg?: number;
  /** Of dB/dt along the major axis. */
  formFactor: number;
  /** Of dB/dt on all axes together. */
  thdPercent: number;
}

const LISTED_HARMONICS = 15;
const LEAST_CIRCULAR_RATIO = 0.98;

/** The figures of one period on two or three axes. The loss is Σ⟨H·dB/dt⟩ over the axes. */
export function vectorFigures(
  period: VectorPeriod,
  frequencyHz: number,
  densityKgPerM3?: number,
): VectorFigures {
  const { hAPerM, bT } = period;
  const { direction, ...fundamental } = fundamentalOf(bT);
  const rates = bT.map((axis) => derivativeOf(harmonicsOf(axis), frequencyHz));
  const losses = hAPerM.map((axis, i) => lossByOrder(harmonicsOf(axis), rates[i]));
  const byAxis = losses.map((byOrder) => byOrder.reduce((sum, loss) => sum + loss));
  const byOrder = losses.reduce((sum, own) => added(sum, own));
  const lossWPerM3 = byAxis.reduce((sum, loss) => sum + loss);
  const perKg = (perM3: Iterable<number>): number[] | undefined =>
    densityKgPerM3 === undefined ? undefined : [...perM3].map((loss) => loss / densityKgPerM3);
  const inducedTPerS = rates.map((rate) => synthesize(rate, bT[0].length));
  return {
    frequencyHz,
    bPeakT: radiusOf(bT),
    jPeakT: radiusOf(bT.map((axis, i) => added(axis, hAPerM[i], -MU0_H_PER_M))),
    hPeakAPerM: radiusOf(hAPerM),
    ...fundamental,
    energyJPerM3: lossWPerM3 / frequencyHz,
    lossWPerM3,
    lossWPerKg: perKg([lossWPerM3])?.[0],
    formFactor: formFactorOf(componentOf(inducedTPerS, direction)),
    thdPercent: vectorThdPercentOf(rates),
    lossByAxisWPerKg: perKg(byAxis),
    lossByHarmonicWPerKg: perKg(byOrder.subarray(1, 1 + LISTED_HARMONICS)),
    ...(bT.length === 2 && fundamental.sense
      ? turningFigures(period, fundamental.sense, fundamental.axisRatio)
      : {}),
  };
}

export function vectorThdPercentOf(axes: readonly Harmonics[]): number {
  const powers = tabulate(Math.min(THD_HIGHEST_HARMONIC, axes[0].re.length - 1), (i) =>
    axes.reduce((sum, axis) => sum + magnitudeOf(axis, i + 1) ** 2, 0),
  );
  return 100 * Math.sqrt(powers.subarray(1).reduce((sum, power) => sum + power, 0) / powers[0]);
}

function lossByOrder(field: Harmonics, rate: Harmonics): Float64Array {
  return tabulate(rate.re.length, (k) => (field.re[k] * rate.re[k] + field.im[k] * rate.im[k]) / 2);
}

function turningFigures(
  period: VectorPeriod,
  sense: Sense,
  axisRatio: number,
): Partial<DirectedFigures> {
  const lag = lagCurveOf(period, sense);
  const sizesT = sizesOf(period.bT);
  const { min, max } = extent(sizesT);
  return {
    lagDeg: mean(lag.lagDeg),
    lag,
    reluctivityMPerH: reluctivityOf(period),
    ripplePercent:
      axisRatio > LEAST_CIRCULAR_RATIO ? (100 * (max - min)) / mean(sizesT) : undefined,
  };
}
