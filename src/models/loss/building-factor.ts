import { InputError } from '../../errors.js';
import type { OperatingPoint } from '../../material-data.js';
import { clamp, extent, mean } from '../../signal/samples.js';
import { coverageOf } from './coverage.js';
import { levelsOf, SAME_KELVIN, SAME_RATIO } from './fit/levels.js';
import type { FittedLoss, FittedPoint } from './fitted.js';
import { type LossUnit, totalOf } from './model.js';
import { conditionOf, conversion, describeRange, operatingPointOf, rangeOf } from './points.js';
import { lawOf } from './predict.js';
import { REFERENCE_TEMPERATURE_C } from './temperature.js';
import { termsAt } from './waveform/evaluate.js';
import { shapeOfPoint } from './waveform/shape.js';

/** One side of a comparison. A card's points carry its model's loss, a table's their own. */
export interface LossSource {
  lossUnit: LossUnit;
  densityKgPerM3?: number;
  points: FittedPoint[];
  /** Gives the loss between the points. Absent where they are too few to fit. */
  fit?: FittedLoss;
}

export interface ComparedPoint extends OperatingPoint {
  loss: number;
  referenceLoss: number;
  buildingFactor: number;
  /** The reference has no point here, and its model stands in. */
  interpolated: boolean;
}

export interface Comparison {
  lossUnit: LossUnit;
  points: ComparedPoint[];
  buildingFactor: { mean: number; min: number; max: number };
  byFrequency: { frequencyHz: number; mean: number; min: number; max: number }[];
  warnings: string[];
}

/** The specimen's loss over the reference's, at each of its points that the reference covers. */
export function compareLosses(specimen: LossSource, reference: LossSource): Comparison {
  const density = reference.densityKgPerM3 ?? specimen.densityKgPerM3;
  const toUnit = conversion(reference.lossUnit, specimen.lossUnit, density);
  if (toUnit === undefined) {
    throw new InputError('One side is in W/kg and the other in W/m³. Pass --density-kg-per-m3.');
  }
  const referenceAt = lookUpIn(reference);
  const points = specimen.points.flatMap((point): ComparedPoint[] => {
    const found = referenceAt(point);
    if (!found) return [];
    const { loss } = point;
    const referenceLoss = found.loss * toUnit;
    const buildingFactor = loss / referenceLoss;
    const { interpolated } = found;
    return [{ ...operatingPointOf(point), loss, referenceLoss, buildingFactor, interpolated }];
  });
  const [own, other] = [rangeOf(specimen.points), rangeOf(reference.points)];
  if (points.length === 0) {
    throw new InputError(
      `The two have no operating point in common: one covers ${describeRange(own)}, the other ${describeRange(other)}. Compare data that overlap.`,
    );
  }
  const warnings: string[] = [];
  const skipped = specimen.points.length - points.length;
  if (skipped > 0) {
    warnings.push(
      `Left out, as outside the reference's data (${describeRange(other)}): ${skipped} of ${specimen.points.length} points.`,
    );
  }
  if (!own.temperatureC !== !other.temperatureC) {
    warnings.push('Only one side states its temperature, so the factor includes any difference.');
  }
  const summaryOf = (some: ComparedPoint[]): Comparison['buildingFactor'] => {
    const factors = some.map(({ buildingFactor }) => buildingFactor);
    return { mean: mean(factors), ...extent(factors) };
  };
  return {
    lossUnit: specimen.lossUnit,
    points,
    buildingFactor: summaryOf(points),
    byFrequency: levelsOf(points, 'frequencyHz').map((level) => ({
      frequencyHz: level.value,
      ...summaryOf(level.points),
    })),
    warnings,
  };
}

function lookUpIn({
  points,
  fit,
}: LossSource): (at: OperatingPoint) => { loss: number; interpolated: boolean } | undefined {
  const law = fit && lawOf(fit);
  const reasonsOutside = fit && coverageOf(fit);
  // Without a model, usual exponents bridge the last per cent to a matching point.
  const modelAt = (at: OperatingPoint): number =>
    law ? totalOf(termsAt(law, conditionOf(at))) : at.frequencyHz ** 1.5 * at.bPeakT ** 2;
  const temperatures = rangeOf(points).temperatureC;
  const levels = levelsOf(points, 'frequencyHz');

  return (asked) => {
    // A point with no temperature meets the reference's that is nearest to the room's.
    const temperatureC =
      temperatures &&
      (asked.temperatureC ?? clamp(REFERENCE_TEMPERATURE_C, temperatures.min, temperatures.max));
    const at = { ...asked, temperatureC };
    const matches = levels
      .filter(({ value }) => isNear(value, at.frequencyHz))
      .flatMap((level) => level.points.filter((point) => isSamePoint(point, at)));
    if (matches.length > 0) {
      const losses = matches.map((point) => (point.loss * modelAt(at)) / modelAt(point));
      return { loss: mean(losses), interpolated: false };
    }
    if (reasonsOutside?.({ ...at, shape: shapeOfPoint(at) }).length !== 0) return undefined;
    const loss = modelAt(at);
    return loss > 0 ? { loss, interpolated: true } : undefined;
  };
}

function isNear(a: number, b: number): boolean {
  return a < b * SAME_RATIO && b < a * SAME_RATIO;
}

function isSamePoint(a: OperatingPoint, b: OperatingPoint): boolean {
  const sharesOf = ({ duty, fallDuty }: OperatingPoint): number[] =>
    duty === undefined ? [-1, -1] : [duty, fallDuty ?? 1 - duty];
  if (!isNear(a.bPeakT, b.bPeakT)) return false;
  const others = sharesOf(b);
  const { temperatureC = REFERENCE_TEMPERATURE_C } = b;
  return (
    sharesOf(a).every((share, i) => Math.abs(share - others[i]) < 0.01) &&
    Math.abs((a.temperatureC ?? temperatureC) - temperatureC) <= SAME_KELVIN
  );
}
