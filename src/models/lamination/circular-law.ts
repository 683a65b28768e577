import { InputError } from '../../errors.js';
import { extent, tabulate } from '../../signal/samples.js';
import { describeSpan } from '../loss/points.js';
import { excessFieldAPerM } from '../loss/separation.js';
import { perTurnOf } from '../rotational/circular.js';
import type { RotationalSection } from '../rotational/section.js';
import { thinSheetEnergy } from './closed-forms.js';
import type { CurveMaterial, Dynamics, Sheet } from './description.js';

/** ⟨|dB/dt|^1.5⟩ of a sine over that of a circle of the same peak. */
const SINE_OVER_CIRCLE = 0.55642;
const LARGEST_SINE = Math.sin(1.5);
const LAG_PIECES = 16;
const V0_PEAKS_T = [0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1, 1.25, 1.5, 1.8, 2.2];
/** Only V0·S counts, so any cross-section serves. */
const CROSS_SECTION_MM2 = 1;

/**
 * The local law of a sheet whose circular loss was fitted. Its lag loses the hysteresis term in a
 * turn, W = 2π·b·h·sin θ. The fitted eddy term need not be the classical loss, so the excess loss is
 * whatever the two dynamic terms hold beyond that at the highest frequency of the data.
 */
export function circularLawFrom(
  { model, parameters, lossUnit, range }: RotationalSection,
  curve: CurveMaterial,
  sheet: Sheet,
): { material: CurveMaterial; dynamics: Dynamics; warnings: string[] } {
  const toVolume = lossUnit === 'W/m3' ? 1 : sheet.densityKgPerM3;
  if (toVolume === undefined)
    throw new InputError('The card has no density. State densityKgPerM3 under `sheet`.');
  const perTurn = perTurnOf(model, parameters);
  const [bT, hAPerM] = [subdivided(curve.bT), subdivided(curve.hAPerM)];
  const sines = bT.map((_, row) => {
    const [b, h] = [bT[row || 1], hAPerM[row || 1]];
    return (perTurn(b) * toVolume) / (2 * Math.PI * b * h);
  });
  const classical = 2 * thinSheetEnergy(sheet, { frequencyHz: 1, bPeakT: 1 });
  const beyondClassical = parameters.cer * toVolume - classical;
  const coefficients = V0_PEAKS_T.map(
    (b) => parameters.car * toVolume + beyondClassical * Math.sqrt(range.frequencyHz.max * b),
  );
  const fieldAPerM = coefficients.map((coefficient) => {
    const ka = Math.max(coefficient, 1e-12) * SINE_OVER_CIRCLE;
    return excessFieldAPerM(ka, sheet.conductivitySPerM, CROSS_SECTION_MM2 * 1e-6);
  });

  const isMeasured = (b: number): boolean => b >= range.bPeakT.min && b <= range.bPeakT.max;
  const tooSteepT = bT.filter((b, row) => isMeasured(b) && sines[row] > LARGEST_SINE);
  const tooLowT = V0_PEAKS_T.filter((b, row) => isMeasured(b) && coefficients[row] < 0);
  const warnings: string[] = [];
  if (tooSteepT.length > 0) {
    warnings.push(
      `At ${describeSpan(extent(tooSteepT), 'T')} the curve's H is too low to carry the card's rotational hysteresis loss, which is cut short there.`,
    );
  }
  if (tooLowT.length > 0) {
    warnings.push(
      `At ${describeSpan(extent(tooLowT), 'T')} the classical loss exceeds the card's dynamic rotational loss, so the result lies above the card's there.`,
    );
  }
  return {
    material: {
      model: 'normal-curve',
      bT,
      hAPerM,
      lagRad: sines.map((sine) => Math.asin(Math.min(sine, LARGEST_SINE))),
    },
    dynamics: {
      model: 'excess-1',
      crossSectionMm2: CROSS_SECTION_MM2,
      v0: { bPeakT: V0_PEAKS_T, fieldAPerM },
    },
    warnings,
  };
}

/** The lag goes as 1/H, which straight lines between the curve's own points would overstate. */
function subdivided(values: readonly number[]): number[] {
  const between = (from: number, to: number): number[] =>
    Array.from(tabulate(LAG_PIECES, (k) => from + ((to - from) * (k + 1)) / LAG_PIECES));
  return values.flatMap((value, i) => (i > 0 ? between(values[i - 1], value) : value));
}
