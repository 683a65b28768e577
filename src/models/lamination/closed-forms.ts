import { MU0_H_PER_M } from '../../constants.js';
import { classicalKePerVolume, skinFactor } from '../loss/separation.js';
import type { Sheet } from './description.js';

// Energies of one cycle of sinusoidal flux, in J/m³: de la Barrière and others, IEEE Trans. Magn.
// 59(11) (2023). A circular flux loses twice what these give.

interface Sine {
  frequencyHz: number;
  bPeakT: number;
}

/** (π²/6)·σd²B²f, where the flux fills the sheet evenly. */
export function thinSheetEnergy(sheet: Sheet, { frequencyHz, bPeakT }: Sine): number {
  const ke = classicalKePerVolume(sheet.conductivitySPerM, sheet.thicknessMm / 1000);
  return ke * bPeakT ** 2 * frequencyHz;
}

/** (2), for a constant permeability. */
export function linearSkinEnergy(sheet: Sheet, at: Sine, relativePermeability: number): number {
  const muSigma = MU0_H_PER_M * relativePermeability * sheet.conductivitySPerM;
  const gamma = (sheet.thicknessMm / 1000) * Math.sqrt(Math.PI * muSigma * at.frequencyHz);
  return thinSheetEnergy(sheet, at) * skinFactor(gamma);
}

/** (9), for a step-like curve, where saturated fronts move in from both surfaces. */
export function stepLikeEnergy(sheet: Sheet, at: Sine, saturationT: number): number {
  return 1.5 * (at.bPeakT / saturationT) * thinSheetEnergy(sheet, at);
}
