import { MU0_H_PER_M } from '../../../constants.js';
import type { HysteresisModel } from '../model.js';

const MAX_ITERATIONS = 200;
/** No material keeps more, so B lies within this of μ0·H. */
const MOST_POLARISATION_T = 100;

/** The B at which a model driven by B has this field: Newton's method within a bracket. */
export function solveForFlux(model: HysteresisModel, hAPerM: number, guessT: number): number {
  let low = Math.min(guessT, MU0_H_PER_M * hAPerM - MOST_POLARISATION_T);
  let high = Math.max(guessT, MU0_H_PER_M * hAPerM + MOST_POLARISATION_T);
  let bT = guessT;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const missAPerM = hAPerM - model.fieldAt(bT);
    const next = bT + missAPerM / model.slope;
    if (missAPerM === 0 || Math.min(Math.abs(next - bT), high - low) < 1e-13) break;
    if (missAPerM > 0) low = bT;
    else high = bT;
    bT = next > low && next < high && iteration % 8 !== 7 ? next : (low + high) / 2;
  }
  return bT;
}
