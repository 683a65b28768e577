import { InputError } from '../../errors.js';
import type { LossPoint, OperatingPoint } from '../../material-data.js';
import { extent, largestMagnitude, median, rms } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import type { FitError, FittedLoss, FittedPoint } from './fitted.js';
import type { Condition, LossUnit, Sample } from './model.js';
import { REFERENCE_TEMPERATURE_C } from './temperature.js';
import { shapeOfPoint } from './waveform/shape.js';

/** No model follows data closer than this, so no point can earn a weight without bound. */
const MODEL_ERROR = 0.005;

/** The factor from one unit of loss to another, or nothing where it takes a missing density. */
export function conversion(from: LossUnit, to: LossUnit, density?: number): number | undefined {
  if (from === to) return 1;
  if (density === undefined) return undefined;
  return to === 'W/m3' ? density : 1 / density;
}

/** Measured points in one unit: per kg wherever that can be had. */
export function inOneUnit(
  losses: readonly LossPoint[],
  density: number | undefined,
): { lossUnit: LossUnit; points: FittedPoint[] } {
  const isPerKg = density !== undefined || losses.every((p) => p.lossWPerKg !== undefined);
  const points = losses.map(({ lossWPerKg, lossWPerM3, lossUncertaintyWPerKg, ...at }) => {
    const loss = isPerKg ? (lossWPerKg ?? (lossWPerM3 ?? NaN) / (density ?? NaN)) : lossWPerM3;
    if (loss === undefined) {
      throw new InputError('The data mix W/kg and W/m³. Pass --density-kg-per-m3 to join them.');
    }
    if (![at.frequencyHz, at.bPeakT, loss].every((value) => value > 0 && value < Infinity)) {
      throw new InputError(
        `The loss point at ${describePoint(at)} has a loss of ${loss}. Frequency, flux density and loss must all be above zero: correct it or take it out.`,
      );
    }
    return {
      ...operatingPointOf(at),
      loss,
      uncertainty: isPerKg ? lossUncertaintyWPerKg : undefined,
    };
  });
  return { lossUnit: isPerKg ? 'W/kg' : 'W/m3', points };
}

export function operatingPointOf(point: OperatingPoint): OperatingPoint {
  const { frequencyHz, bPeakT, temperatureC, duty, fallDuty } = point;
  return { frequencyHz, bPeakT, temperatureC, duty, fallDuty };
}

export function conditionOf(point: OperatingPoint): Condition {
  const { frequencyHz, bPeakT, temperatureC = REFERENCE_TEMPERATURE_C } = point;
  return { frequencyHz, bPeakT, temperatureC, shape: shapeOfPoint(point) };
}

/** The weights have an rms of 1. A point with no uncertainty gets the median of the others'. */
export function samplesOf(points: readonly FittedPoint[]): Sample[] {
  const relative = points.map(({ uncertainty, loss }) =>
    uncertainty === undefined ? undefined : uncertainty / 2 / loss,
  );
  const stated = relative.filter((value) => value !== undefined);
  const typical = stated.length > 0 ? median(stated) : 0;
  const weights = relative.map((value = typical) => 1 / Math.hypot(value, MODEL_ERROR));
  const scale = rms(weights);
  return points.map((point, i) => {
    const { frequencyHz, bPeakT, temperatureC, shape } = conditionOf(point);
    return {
      frequencyHz,
      bPeakT,
      temperatureC,
      shape,
      loss: point.loss,
      weight: weights[i] / scale,
    };
  });
}

export function usedPoints({ points }: Pick<FittedLoss, 'points'>): FittedPoint[] {
  return points.filter(({ outlier }) => outlier !== 'dropped');
}

export function rangeOf(points: readonly OperatingPoint[]): FittedLoss['range'] {
  const hasTemperature = points.some(({ temperatureC }) => temperatureC !== undefined);
  return {
    frequencyHz: extent(points.map(({ frequencyHz }) => frequencyHz)),
    bPeakT: extent(points.map(({ bPeakT }) => bPeakT)),
    temperatureC: hasTemperature
      ? extent(points.map(({ temperatureC }) => temperatureC ?? REFERENCE_TEMPERATURE_C))
      : undefined,
  };
}

export function fitErrorOf(relativeErrors: ArrayLike<number>): FitError {
  return {
    rmsPercent: 100 * rms(relativeErrors),
    maxPercent: 100 * largestMagnitude(relativeErrors),
  };
}

export function describeError({ rmsPercent, maxPercent }: FitError): string {
  return `${rmsPercent.toFixed(2)} % rms, ${maxPercent.toFixed(2)} % at worst`;
}

export function describePoint({ frequencyHz, bPeakT, temperatureC, duty }: OperatingPoint): string {
  return [
    `${rounded(frequencyHz)} Hz`,
    `${rounded(bPeakT, 3)} T`,
    ...(temperatureC === undefined ? [] : [`${rounded(temperatureC, 3)} °C`]),
    ...(duty === undefined ? [] : [`duty ${rounded(duty, 2)}`]),
  ].join(', ');
}

export function describeSpan({ min, max }: { min: number; max: number }, unit: string): string {
  const [low, high] = [rounded(min, 3), rounded(max, 3)];
  return low === high ? `${low} ${unit}` : `${low} to ${high} ${unit}`;
}

export function describeRange({ frequencyHz, bPeakT, temperatureC }: FittedLoss['range']): string {
  const spans = [describeSpan(frequencyHz, 'Hz'), describeSpan(bPeakT, 'T')];
  return [...spans, ...(temperatureC ? [describeSpan(temperatureC, '°C')] : [])].join(', ');
}
