import { MeasurementError } from '../errors.js';
import type { MagnetisationCurve, MaterialProperties } from '../material-data.js';
import {
  type Cycle,
  type ObservedLoop,
  reachOf,
  sineCycle,
} from '../models/hysteresis/identify/observations.js';
import { conversion } from '../models/loss/points.js';
import { REFERENCE_TEMPERATURE_C } from '../models/loss/temperature.js';
import type { NormalCurve } from '../models/normal-curve.js';
import { amplitude, evenSteps, extent } from '../signal/samples.js';
import type { Card } from './card.js';
import { conditionCurve } from './curve/condition.js';
import { type Curve, lastMeasured, normalCurveOf } from './curve/curve.js';
import { sineTableOf } from './export/sine-table.js';

const MAX_LOSS_POINTS = 300;

export function classicalEddyOf({
  thicknessM,
  conductivitySPerM,
}: MaterialProperties): number | undefined {
  return thicknessM && conductivitySPerM && (conductivitySPerM * thicknessM ** 2) / 12;
}

export function measuredTipsOf({ curve }: Card): Curve['points'] {
  return (curve?.points ?? []).filter(
    ({ origin, bT }) => bT > 0 && (origin === 'measured' || origin === 'smoothed'),
  );
}

/** The card's loss points as sines near room temperature. Undefined where they cannot be had per volume. */
export function lossCyclesOf({ loss, material }: Card): Cycle[] | undefined {
  const perVolume = loss && conversion(loss.lossUnit, 'W/m3', material.densityKgPerM3);
  if (!loss || perVolume === undefined) return undefined;
  const { min = -Infinity, max = Infinity } = loss.range.temperatureC ?? {};
  const { rows } = sineTableOf(
    loss,
    Math.min(max, Math.max(min, REFERENCE_TEMPERATURE_C)),
    perVolume,
  );
  const stride = Math.ceil(rows.length / MAX_LOSS_POINTS);
  return rows
    .filter((_, i) => i % stride === 0)
    .map(({ frequencyHz, bPeakT, loss: lossWPerM3 }) =>
      sineCycle(frequencyHz, bPeakT, lossWPerM3 / frequencyHz),
    );
}

/** Along the middle of the widest loop, which shows a knee that a few tips hide, unless the card's curve goes further. */
export function curveForLoops(
  card: Card,
  loops: readonly ObservedLoop[],
  saturationT: number | undefined,
): { curve: NormalCurve; warnings: string[] } {
  const widest = loops.reduce((a, b) => (amplitude(b.bT) > 1.01 * amplitude(a.bT) ? b : a));
  const curveT = card.curve ? lastMeasured(card.curve).bT : 0;
  if (card.curve && curveT >= 0.97 * reachOf(loops) && curveT > 1.02 * amplitude(widest.bT))
    return { curve: normalCurveOf(card.curve), warnings: [] };
  const { curve, warnings } = conditionCurve([midlineOf(widest)], {
    ...card.material,
    saturationT,
  });
  if (!curve) {
    throw new MeasurementError(
      'The middle of the widest loop does not rise faster than μ0·H. Check the columns and units of H and B.',
    );
  }
  return {
    curve: normalCurveOf(curve),
    warnings:
      card.curve && card.warnings.some(isOnSaturation) ? [] : warnings.filter(isOnSaturation),
  };
}

function isOnSaturation(warning: string): boolean {
  return warning.includes('--saturation-t');
}

/** Halfway between the outermost branches, and between the two halves of the loop. */
function midlineOf({ hAPerM, bT }: ObservedLoop): MagnetisationCurve {
  const { min, max } = extent(bT);
  const middleAt = (levelT: number): number => {
    const crossings: number[] = [];
    for (let i = 0, before = bT.length - 1; i < bT.length; before = i++) {
      if (bT[before] < levelT === bT[i] < levelT) continue;
      const share = (levelT - bT[before]) / (bT[i] - bT[before]);
      crossings.push(hAPerM[before] + share * (hAPerM[i] - hAPerM[before]));
    }
    const outermost = extent(crossings);
    return (outermost.min + outermost.max) / 2;
  };
  const levelsT = evenSteps(0.95, 0.02, 23).map((gap) => ((max - min) / 2) * (1 - gap ** 2));
  const middleT = (max + min) / 2;
  return {
    bT: levelsT,
    hAPerM: levelsT.map((b) => (middleAt(middleT + b) - middleAt(middleT - b)) / 2),
  };
}
