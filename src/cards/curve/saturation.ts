import { InputError } from '../../errors.js';
import { clamp } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import type { CurvePoint } from './points.js';

export interface SaturationHints {
  /** Where the continued curve levels off. Estimated unless given. */
  saturationT?: number;
  densityKgPerM3?: number;
}

export interface Saturation {
  jT: number;
  /** The part of the rise to `jT` that comes slowly, over `ROTATION_A_PER_M`. */
  rotationT: number;
  basis: 'given' | 'reached' | 'steel' | 'last slope' | 'before the knee';
}

/**
 * Past its knee a steel magnetises by rotation against its crystals' anisotropy, which takes about
 * this field. No slope measured below it shows the saturation: Fröhlich's law is a quarter too low.
 */
export const ROTATION_A_PER_M = 9000;

/** Electrical steels saturate between about 1.95 and 2.15 T. */
const STEEL = { usualT: 2, mostRiseT: 0.2, leastKgPerM3: 7450, mostKgPerM3: 7950 };
/** Above that of any alloy: more is a slip of the unit. */
const MAX_SATURATION_T = 3;
/** In d ln J / d ln H, which is near 0 in saturation and near 1 before the knee. */
const ELASTICITY = { saturated: 0.03, knee: 0.25, most: 0.5 };

/** `tangentT` is dJ/d ln H at the curve's last point. */
export function saturationOf(
  last: CurvePoint,
  tangentT: number,
  { saturationT, densityKgPerM3 }: SaturationHints,
): Saturation {
  const elasticity = tangentT / last.j;
  const isFlat = elasticity <= ELASTICITY.saturated;
  const isSteel = isUnsaturatedSteel(last, isFlat, densityKgPerM3);
  const toward = (jT: number, basis: Saturation['basis']): Saturation => {
    // Any more rotation would leave the rest of the rise no slope to start with.
    const mostT = isSteel ? tangentT * Math.max(0, ROTATION_A_PER_M / last.h - 1) : 0;
    return { jT, rotationT: clamp(jT - last.j - tangentT, 0, mostT), basis };
  };

  if (saturationT !== undefined) {
    if (saturationT > last.j && saturationT < MAX_SATURATION_T) return toward(saturationT, 'given');
    throw new InputError(
      `The saturation of ${saturationT} T must lie between the curve's last polarisation, ${rounded(last.j)} T, and ${MAX_SATURATION_T} T. Correct --saturation-t.`,
    );
  }
  if (isSteel) {
    return toward(Math.max(STEEL.usualT, last.j + Math.min(tangentT, STEEL.mostRiseT)), 'steel');
  }
  // Fröhlich's law, J = H/(a + H/Js), through the last point with its slope.
  const jT = last.j / (1 - Math.min(elasticity, ELASTICITY.most));
  if (isFlat) return toward(jT, 'reached');
  return toward(jT, elasticity > ELASTICITY.knee ? 'before the knee' : 'last slope');
}

/** The bounds leave out ferrites, and amorphous, nanocrystalline and nickel alloys. */
function isUnsaturatedSteel({ h, j }: CurvePoint, isFlat: boolean, density?: number): boolean {
  if (density !== undefined && (density < STEEL.leastKgPerM3 || density > STEEL.mostKgPerM3)) {
    return false;
  }
  // A grain-oriented steel passes 1.65 T in a weak field, and is flat long before it saturates.
  if (j > 1.65 && h < ROTATION_A_PER_M) return true;
  return !isFlat && (density === undefined ? j > 1.15 && h > 120 : j > 0.9);
}
