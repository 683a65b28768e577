import { amplitude, extent } from '../../signal/samples.js';
import { WALL_DAMPING } from '../loss/separation.js';
import type { Dynamics } from './description.js';
import { meanRatePower } from './drive.js';
import { powerLawAt } from './laws/tables.js';
import { meanOverLayers } from './solver/mesh.js';
import type { SheetSolution } from './solver/solution.js';

export type ExcessModel = Extract<Dynamics, { v0: unknown }>;

/**
 * Adds the statistical theory's field √(σ·G·S·V0·|Ḃ|) of the mean flux: de la Barrière and others,
 * IEEE Trans. Magn. 59(11) (2023), (7). Model 1 takes V0 at the mean peak, Model 2 at the largest local
 * one. The theory has no depth in it, so the layers share the loss as their peaks to the power 1.5.
 */
export function withExcess(
  solution: SheetSolution,
  { model, crossSectionMm2, v0 }: ExcessModel,
  conductivitySPerM: number,
  frequencyHz: number,
  isCircular: boolean,
): SheetSolution {
  const { timeS, bT, peaksT, widthsM } = solution;
  const peakT = model === 'excess-1' ? amplitude(bT) : extent(peaksT).max;
  const v0APerM = powerLawAt(v0.bPeakT, v0.fieldAPerM, peakT);
  const factor = Math.sqrt(conductivitySPerM * WALL_DAMPING * crossSectionMm2 * 1e-6 * v0APerM);
  const time = Float64Array.from([...timeS, timeS[0] + 1 / frequencyHz]);
  const flux = Float64Array.from([...bT, bT[0]]);
  const rateAfter = (i: number): number => (flux[i + 1] - flux[i]) / (time[i + 1] - time[i]);
  const circleTPerS = 2 * Math.PI * frequencyHz * amplitude(bT);
  const meanPower = isCircular ? circleTPerS ** 1.5 : meanRatePower(time, flux, 1.5);
  const energyJPerM3 = (factor * meanPower) / frequencyHz;
  const shares = peaksT.map((peak) => peak ** 1.5);
  const meanShare = meanOverLayers(shares, widthsM);
  return {
    ...solution,
    hAPerM: solution.hAPerM.map((h, i) => {
      const rate = (rateAfter((i || bT.length) - 1) + rateAfter(i)) / 2;
      return h + (factor * rate) / Math.sqrt(isCircular ? circleTPerS : Math.abs(rate) || 1);
    }),
    energyJPerM3: solution.energyJPerM3 + energyJPerM3,
    excessJPerM3: shares.map((share) => (energyJPerM3 * share) / meanShare),
  };
}
