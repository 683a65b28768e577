import { TooFewData } from './fit/levels.js';
import type { FitContext } from './model.js';

/** Bertotti's damping constant of a domain wall. */
export const WALL_DAMPING = 0.1356;
/** ⟨|dB/dt|^1.5⟩ of a sine, over (f·B)^1.5. */
const SINE_EXCESS_MEAN = 8.7634;
const PRY_BEAN_SLOPE = 1.63;

/** ke of the classical eddy loss ke·f²·B², in W/m³. */
export function classicalKePerVolume(conductivitySPerM: number, thicknessM: number): number {
  return (Math.PI ** 2 * conductivitySPerM * thicknessM ** 2) / 6;
}

export function classicalKeOf(context: FitContext): number {
  if (context.classicalKe !== undefined) return context.classicalKe;
  if (context.thicknessM === undefined || context.conductivitySPerM === undefined) {
    throw new TooFewData("the sheet's --thickness-mm and --conductivity-s-per-m");
  }
  throw new TooFewData('--density-kg-per-m3, to give the classical loss per kg');
}

/** Classical loss with skin effect over that without, for γ = thickness over skin depth. */
export function skinFactor(gamma: number): number {
  if (gamma < 0.1) return 1 - gamma ** 4 / 630;
  if (gamma > 40) return 3 / gamma;
  return (
    ((3 / gamma) * (Math.sinh(gamma) - Math.sin(gamma))) / (Math.cosh(gamma) - Math.cos(gamma))
  );
}

/** Bertotti's V0, from ka = 8.7634·√(σ·G·S·V0) per volume. S is the cross-section of one sheet. */
export function excessFieldAPerM(
  kaPerVolume: number,
  conductivitySPerM: number,
  crossSectionM2: number,
): number {
  return (
    (kaPerVolume / SINE_EXCESS_MEAN) ** 2 / (conductivitySPerM * WALL_DAMPING * crossSectionM2)
  );
}

/** Dynamic over classical loss, and the domain width 2L/d that Pry and Bean's 1.63·2L/d gives. */
export function pryBean(
  classicalLoss: number,
  excessLoss: number,
): { pryBeanFactor: number; domainWidthOverThickness: number } {
  const pryBeanFactor = 1 + excessLoss / classicalLoss;
  return { pryBeanFactor, domainWidthOverThickness: pryBeanFactor / PRY_BEAN_SLOPE };
}
