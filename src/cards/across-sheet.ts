import { InputError } from '../errors.js';
import type { OperatingPoint } from '../material-data.js';
import { circularLawFrom } from '../models/lamination/circular-law.js';
import type {
  CurveMaterial,
  Dynamics,
  Lamination,
  Sheet,
} from '../models/lamination/description.js';
import { driveAt } from '../models/lamination/fit/samples.js';
import type { SimulatedPoint } from '../models/lamination/result.js';
import { simulatePoint } from '../models/lamination/simulate.js';
import type { Excitation } from '../models/lamination/solve.js';
import type { SolverOptions } from '../models/lamination/solver/refine.js';
import { SAME_KELVIN, SAME_RATIO } from '../models/loss/fit/levels.js';
import { describeSpan } from '../models/loss/points.js';
import { extent } from '../signal/samples.js';
import { rounded } from '../text.js';
import type { Card } from './card.js';
import { normalCurveOf } from './curve/curve.js';

/** What replaces the card's own. */
interface CardOverrides extends SolverOptions {
  sheet?: Partial<Sheet>;
  dynamics?: Dynamics;
  temperatureC?: number;
}

/** The loop and the depth profiles of a card's material, under a sine or, with a duty, a triangle. */
export function simulateCard(card: Card, point: OperatingPoint): SimulatedPoint {
  return exciteCard(card, driveAt(point), { temperatureC: point.temperatureC });
}

export function exciteCard(
  card: Card,
  excitation: Excitation,
  overrides: CardOverrides = {},
): SimulatedPoint {
  const sheet = sheetOf(card, overrides.sheet);
  const { warnings, ...law } = excitation.isCircular
    ? circularLawOf(card, sheet)
    : alternatingLawOf(card);
  const dynamics = overrides.dynamics ?? law.dynamics;
  if (!overrides.dynamics && dynamics.model === 'none' && !card.lamination)
    warnings.push('The card has no lamination section, so the excess loss is left out.');
  const point = simulatePoint({ ...law, sheet, dynamics }, excitation, overrides);
  const reasons = reasonsOutside(card, point, excitation, { ...overrides, sheet });
  return {
    ...point,
    extrapolated: reasons && reasons.length > 0,
    warnings: [...point.warnings, ...warnings, ...(reasons ?? [])],
  };
}

export function sheetOf({ material, lamination }: Card, given: Partial<Sheet> = {}): Sheet {
  const own = lamination?.sheet ?? {
    ...material,
    thicknessMm: material.thicknessM && Number((material.thicknessM * 1000).toPrecision(12)),
  };
  const thicknessMm = given.thicknessMm ?? own.thicknessMm;
  const conductivitySPerM = given.conductivitySPerM ?? own.conductivitySPerM;
  if (thicknessMm === undefined || conductivitySPerM === undefined) {
    throw new InputError(
      "The card lacks the sheet's thickness or conductivity. Fit it again with --thickness-mm and --conductivity-s-per-m, or state them under `sheet` in a simulation file.",
    );
  }
  const densityKgPerM3 = given.densityKgPerM3 ?? own.densityKgPerM3;
  return { thicknessMm, conductivitySPerM, densityKgPerM3 };
}

type CardLaw = Omit<Lamination, 'sheet'> & { warnings: string[] };

function alternatingLawOf(card: Card): CardLaw {
  const { lamination, hysteresis } = card;
  const dynamics = lamination?.dynamics ?? { model: 'none' };
  if (lamination && lamination.material.model !== 'hysteresis') {
    const { material, isCurveAssumed } = lamination;
    return { material, dynamics, isCurveAssumed, warnings: [] };
  }
  if (hysteresis) return { material: hysteresis.law, dynamics, warnings: [] };
  if (lamination) {
    throw new InputError(
      "The card's lamination section rests on a hysteresis section, which is missing. Fit it again.",
    );
  }
  return {
    material: curveMaterialOf(card),
    dynamics,
    warnings: ['The card has only a curve for the sheet, so the hysteresis loss is left out.'],
  };
}

function curveMaterialOf(card: Card): CurveMaterial {
  const curve = card.curve && normalCurveOf(card.curve);
  if (curve) return { model: 'normal-curve', hAPerM: [...curve.hAPerM], bT: [...curve.bT] };
  throw new InputError(
    'The card has no law of H against B for this flux. Fit it again with a curve or loops, or with --model lamination.',
  );
}

function circularLawOf(card: Card, sheet: Sheet): CardLaw {
  const { rotational, lamination, material: own } = card;
  if (!rotational && lamination?.material.model === 'complex') return alternatingLawOf(card);
  const curve = curveMaterialOf(card);
  if (!rotational || 'onlyHz' in rotational.parameters) {
    const warning =
      'The card has no separated rotational loss, so this is the classical loss alone.';
    return { material: curve, dynamics: { model: 'none' }, warnings: [warning] };
  }
  return circularLawFrom(rotational, curve, {
    ...sheet,
    thicknessMm: own.thicknessM === undefined ? sheet.thicknessMm : own.thicknessM * 1000,
    conductivitySPerM: own.conductivitySPerM ?? sheet.conductivitySPerM,
  });
}

/** Undefined where the law was fitted to no range. */
function reasonsOutside(
  card: Card,
  { frequencyHz, bPeakT, formFactor, loop }: SimulatedPoint,
  { isCircular, course }: Excitation,
  { temperatureC, sheet }: CardOverrides,
): string[] | undefined {
  const range = (isCircular ? (card.rotational ?? card.lamination) : card.lamination)?.range;
  if (!range) return undefined;
  const isOutside = (value: number, { min, max }: { min: number; max: number }): boolean =>
    value < min / SAME_RATIO || value > max * SAME_RATIO;
  const { min, max } = extent(loop.bT);
  const meanRate =
    loop.bT.reduce((sum, b, i) => sum + Math.abs(b - (loop.bT.at(i - 1) ?? b)), 0) * frequencyHz;
  const equivalentHz = (formFactor * meanRate) ** 2 / (2 * (Math.PI * bPeakT) ** 2 * frequencyHz);
  const reasons: string[] = [];
  if (isOutside(frequencyHz, range.frequencyHz)) {
    reasons.push(`The frequency is outside the data, ${describeSpan(range.frequencyHz, 'Hz')}.`);
  } else if (course && equivalentHz > range.frequencyHz.max * SAME_RATIO) {
    reasons.push(
      `The flux changes as fast as a sine of ${rounded(equivalentHz, 3)} Hz, and the data reach ${rounded(range.frequencyHz.max, 3)} Hz.`,
    );
  }
  if (isOutside(bPeakT, range.bPeakT))
    reasons.push(`The flux density is outside the data, ${describeSpan(range.bPeakT, 'T')}.`);
  if (Math.abs(max + min) > 0.1 * bPeakT) reasons.push('The data had no DC bias.');
  const fitted = card.lamination?.sheet;
  if (fitted && sheet?.thicknessMm !== fitted.thicknessMm)
    reasons.push(`The local law was fitted to a sheet of ${fitted.thicknessMm} mm.`);
  const fittedC = range.temperatureC?.min ?? NaN;
  if (temperatureC !== undefined && !(Math.abs(temperatureC - fittedC) <= SAME_KELVIN))
    reasons.push('The lamination model does not follow the temperature.');
  return reasons;
}
