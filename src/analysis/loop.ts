import { MU0_H_PER_M } from '../constants.js';
import { added, amplitude, mean } from '../signal/samples.js';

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
  /** Mean magnitude of H where J crosses zero. Absent if it never does. */
  coercivityAPerM?: number;
  /** Mean magnitude of J where H crosses zero. Absent if it never does, as under a DC bias. */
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

/** Noise can cross zero several times on one branch, so each branch is averaged on its own first. */
function magnitudeAtZeroOf(crossing: Float64Array, read: Float64Array): number | undefined {
  const values: number[] = [];
  for (let i = 0, before = read.length - 1; i < read.length; before = i++) {
    if (crossing[before] < 0 === crossing[i] < 0) continue;
    const share = crossing[before] / (crossing[before] - crossing[i]);
    values.push(read[before] + share * (read[i] - read[before]));
  }
  const branches = [values.filter((value) => value >= 0), values.filter((value) => value < 0)]
    .filter((branch) => branch.length > 0)
    .map((branch) => Math.abs(mean(branch)));
  return branches.length > 0 ? mean(branches) : undefined;
}
