import type { Rig, RigAccuracy } from '../drivers/rig.js';
import type { Basis } from '../src/analysis/uncertainty/budget.js';
import { ofRectangular } from '../src/analysis/uncertainty/uncertain.js';

/** Limits of a 16-bit board with simultaneous inputs and a good four-terminal shunt. They stand in for what a rig does not state. */
export const TYPICAL_ACCURACY = {
  inputGainPercent: 0.1,
  conditionerPercent: 0.2,
  shuntPercent: 0.2,
  shuntInductanceH: 20e-9,
  skewS: 50e-9,
  hCoilPercent: 1,
  hCoilAngleDeg: 2,
  inputBits: 16,
  gainDriftPercent: 0.02,
  shuntDriftPercent: 0.05,
  skewDriftS: 2e-9,
  calibrationDays: 365,
} satisfies RigAccuracy;

export interface Doubt {
  /** A standard uncertainty: relative where the limit is in per cent. */
  size: number;
  basis: Basis;
}

export function doubtOf(
  { accuracy }: Pick<Rig, 'accuracy'>,
  key: keyof typeof TYPICAL_ACCURACY,
): Doubt {
  // Calibration does not stop a shunt from heating, so its stated limit holds until its drift is stated.
  const stated =
    accuracy?.[key] ?? (key === 'shuntDriftPercent' ? accuracy?.shuntPercent : undefined);
  const limit = stated ?? TYPICAL_ACCURACY[key];
  return {
    size: ofRectangular(key.endsWith('Percent') ? limit / 100 : limit),
    basis: stated === undefined ? 'typical' : 'stated',
  };
}
