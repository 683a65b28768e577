import { powerLawAt } from '../../signal/interpolation.js';
import { amplitude, clamp, extent } from '../../signal/samples.js';
import { WALL_DAMPING } from '../loss/separation.js';
import type { Dynamics } from './description.js';
import { meanRatePower } from './drive.js';
import { meanOverLayers } from './solver/mesh.js';
import type { SheetSolution } from './solver/solution.js';

// The statistical theory's field √(σ·G·S·V0·|Ḃ|) of the mean flux: de la Barrière and others, IEEE
// Trans. Magn. 59(11) (2023), (7).

type ExcessModel = Extract<Dynamics, { v0: unknown }>;

const MAX_V0_TRIALS = 12;
/** The excess loss goes as the root of V0, so it errs by half of this. */
const V0_TOLERANCE = 1e-3;

/** Under an imposed B the excess field changes nothing inside the sheet, and is added afterward. */
export function withExcess(
  solution: SheetSolution,
  excess: ExcessModel,
  conductivitySPerM: number,
  { frequencyHz, isCircular }: { frequencyHz: number; isCircular?: boolean },
): SheetSolution {
  const { timeS, bT } = solution;
  const factor = factorOf(excess, conductivitySPerM, v0Of(excess, solution));
  const time = Float64Array.from([...timeS, timeS[0] + 1 / frequencyHz]);
  const flux = Float64Array.from([...bT, bT[0]]);
  const circleTPerS = 2 * Math.PI * frequencyHz * amplitude(bT);
  const fieldAfter = (i: number): number => {
    const rate = (flux[i + 1] - flux[i]) / (time[i + 1] - time[i]);
    return (factor * rate) / Math.sqrt(isCircular ? circleTPerS : Math.abs(rate) || 1);
  };
  const meanPower = isCircular ? circleTPerS ** 1.5 : meanRatePower(time, flux, 1.5);
  const energyJPerM3 = (factor * meanPower) / frequencyHz;
  return {
    ...solution,
    hAPerM: solution.hAPerM.map((h, i) => {
      // Weighted by the flux of the two steps, so that the loop gains just the excess loss.
      const before = (i || bT.length) - 1;
      const [first, second] = [before, i].map((k) => Math.abs(flux[k + 1] - flux[k]));
      return h + (first * fieldAfter(before) + second * fieldAfter(i)) / (first + second || 1);
    }),
    energyJPerM3: solution.energyJPerM3 + energyJPerM3,
    excessJPerM3: spreadOverLayers(energyJPerM3, solution),
  };
}

/** Under an imposed H the flux depends on V0, and V0 on the flux: the secant method, in ln V0. */
export function solveWithExcess(
  solve: (excessFactor: number) => SheetSolution,
  excess: ExcessModel,
  conductivitySPerM: number,
): SheetSolution {
  const { min, max } = extent(excess.v0.fieldAPerM.map(Math.log));
  let [lnV0, earlierLnV0, earlierMiss] = [(min + max) / 2, NaN, NaN];
  for (let trial = 1; ; trial++) {
    const solution = solve(factorOf(excess, conductivitySPerM, Math.exp(lnV0)));
    const miss = Math.log(v0Of(excess, solution)) - lnV0;
    const isFound = Math.abs(miss) <= V0_TOLERANCE;
    if (isFound || solution.failure || trial === MAX_V0_TRIALS) {
      const energyJPerM3 = meanOverLayers(solution.excessJPerM3, solution.widthsM);
      const unsettled = 'V0 and the flux density did not settle. Impose the mean B instead.';
      return {
        ...solution,
        excessJPerM3: spreadOverLayers(energyJPerM3, solution),
        failure: solution.failure ?? (isFound ? undefined : unsettled),
      };
    }
    const slope = (earlierMiss - miss) / (lnV0 - earlierLnV0);
    [earlierLnV0, earlierMiss] = [lnV0, miss];
    lnV0 = clamp(lnV0 + miss / (slope > 0 ? slope : 1), min, max);
  }
}

/** Model 1 takes V0 at the mean peak, Model 2 at the largest local one. */
function v0Of({ model, v0 }: ExcessModel, { bT, peaksT }: SheetSolution): number {
  const peakT = model === 'excess-1' ? amplitude(bT) : extent(peaksT).max;
  return powerLawAt(v0.bPeakT, v0.fieldAPerM, peakT);
}

/** In A/m per √(T/s). */
function factorOf(excess: ExcessModel, conductivitySPerM: number, v0APerM: number): number {
  return Math.sqrt(conductivitySPerM * WALL_DAMPING * excess.crossSectionMm2 * 1e-6 * v0APerM);
}

/** The theory has no depth in it, so the layers share the loss as their peaks to the power 1.5. */
function spreadOverLayers(energyJPerM3: number, { peaksT, widthsM }: SheetSolution): Float64Array {
  const shares = peaksT.map((peak) => peak ** 1.5);
  const meanShare = meanOverLayers(shares, widthsM);
  return shares.map((share) => (energyJPerM3 * share) / meanShare);
}
