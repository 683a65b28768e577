import { MU0_H_PER_M } from '../constants.js';
import { added, amplitude, extent, mean, median, tabulate } from '../signal/samples.js';

const NOISE_DEVIATIONS = 5;

/** One closed turn of a hysteresis loop, in the order that it was traversed. */
export interface Loop {
  readonly hAPerM: Float64Array;
  readonly bT: Float64Array;
}

/** What a loop gives without a time axis. Peaks are half of peak to peak. */
export interface LoopFigures {
  bPeakT: number;
  jPeakT: number;
  hPeakAPerM: number;
  energyJPerM3: number;
  /** Mean magnitude of H where the major loop crosses J = 0. Absent if it never does. */
  coercivityAPerM?: number;
  /** Mean magnitude of J where it crosses H = 0. Absent if it never does, as under a DC bias. */
  remanenceT?: number;
  /** Amplitude permeability, B peak over μ0·H peak. */
  relativePermeability: number;
}

export function polarisationOf({ hAPerM, bT }: Loop): Float64Array {
  return added(bT, hAPerM, -MU0_H_PER_M);
}

export function fluxDensityOf(jT: Float64Array, hAPerM: Float64Array): Float64Array {
  return added(jT, hAPerM, MU0_H_PER_M);
}

/** ∮H dB as a closed trapezoid sum. It is negative for a loop that runs clockwise. */
export function loopEnergyJPerM3({ hAPerM, bT }: Loop): number {
  let energy = 0;
  for (let i = 0, before = bT.length - 1; i < bT.length; before = i++) {
    energy += 0.5 * (hAPerM[i] + hAPerM[before]) * (bT[i] - bT[before]);
  }
  return energy;
}

export function loopFigures(loop: Loop): LoopFigures {
  const jT = polarisationOf(loop);
  const bPeakT = amplitude(loop.bT);
  const hPeakAPerM = amplitude(loop.hAPerM);
  return {
    bPeakT,
    jPeakT: amplitude(jT),
    hPeakAPerM,
    energyJPerM3: loopEnergyJPerM3(loop),
    coercivityAPerM: magnitudeAtZeroOf(jT, loop.hAPerM),
    remanenceT: magnitudeAtZeroOf(loop.hAPerM, jT),
    relativePermeability: bPeakT / (MU0_H_PER_M * hPeakAPerM),
  };
}

/**
 * The mean magnitude on the two branches of the major loop. Each runs from one extreme of `crossing`
 * until that is clear of the noise on the other side, so a minor loop further on does not count.
 */
function magnitudeAtZeroOf(crossing: Float64Array, read: Float64Array): number | undefined {
  const { min, max } = extent(crossing);
  if (!(min < 0 && max >= 0)) return undefined;
  const noiseBand = NOISE_DEVIATIONS * noiseOf(crossing);
  const onBranch = (from: number, to: number): number => {
    const values: number[] = [];
    const clear = Math.min(noiseBand || 0, Math.abs(to));
    const onward = Math.sign(to - from);
    for (let before = crossing.indexOf(from); ;) {
      const i = (before + 1) % crossing.length;
      if (crossing[before] < 0 !== crossing[i] < 0) {
        const share = crossing[before] / (crossing[before] - crossing[i]);
        values.push(read[before] + share * (read[i] - read[before]));
      }
      if (values.length > 0 && onward * crossing[i] >= clear) return Math.abs(mean(values));
      before = i;
    }
  };
  return (onBranch(max, min) + onBranch(min, max)) / 2;
}

/** The standard deviation of white noise, from the median of its second differences. */
function noiseOf(values: Float64Array): number {
  const { length } = values;
  const bends = tabulate(length, (i) =>
    Math.abs(values[i] - 2 * values[(i + 1) % length] + values[(i + 2) % length]),
  );
  return median(bends) / (0.6745 * Math.sqrt(6));
}
