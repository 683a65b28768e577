import { RADIANS_PER_DEGREE } from '../../constants.js';
import { rounded } from '../../text.js';
import { loopEnergyJPerM3 } from '../loop.js';
import { vectorFigures } from '../vector/figures.js';
import type { VectorPeriod } from '../vector/period.js';
import { meanOfSenses, senseDifferencePercent } from '../vector/senses.js';
import type { FilePoint, FileResult } from './file-points.js';

/** A measured locus on two axes that turns. */
type Turning = FileResult & { locus: VectorPeriod };

// Two recordings are of one point within these shares, and these differences.
const SAME = { frequencyShare: 0.01, fluxShare: 0.02, axisRatio: 0.03, angleDeg: 3 };
/** A rounder ellipse has no direction of its own, and is mirrored in the x axis. */
export const CIRCULAR_RATIO = 0.98;
const NOTABLE_DIFFERENCE_PERCENT = 10;

export function isTurning(result: FileResult): result is Turning {
  return result.point.sense !== undefined && result.locus?.hAPerM.length === 2;
}

/** How far two points are from being one in opposite senses. They are one up to 1. */
export function mismatchOf(a: FilePoint, b: FilePoint): number {
  if (a.sense === b.sense || a.temperatureC !== b.temperatureC) return Infinity;
  const [ratioA, ratioB] = [a, b].map(({ axisRatio = NaN }) => axisRatio);
  const turnDeg = Math.abs((a.angleDeg ?? NaN) - (b.angleDeg ?? NaN)) || 0;
  const apart = (x = 0, y = 0): number => (x === y ? 0 : Math.abs(Math.log(x / y)));
  return Math.max(
    apart(a.frequencyHz, b.frequencyHz) / SAME.frequencyShare,
    apart(a.bPeakT, b.bPeakT) / SAME.fluxShare,
    Math.abs(ratioA - ratioB) / SAME.axisRatio,
    Math.min(turnDeg, 180 - turnDeg) / SAME.angleDeg,
  );
}

/** One point with the mean of both losses, in which a turn of the H coils cancels. */
export function joinSenses(a: Turning, b: Turning, densityKgPerM3?: number): FileResult {
  const [left, right] = a.point.sense === 'clockwise' ? [b, a] : [a, b];
  const [one, other] = [left.point, right.point];
  const isEllipse = (one.shape ?? other.shape) === undefined;
  // Another locus need not be its own mirror image.
  const locus = isEllipse ? meanOfSenses(left.locus, right.locus, one.angleDeg) : left.locus;
  const { lagDeg, lag, reluctivityMPerH }: Partial<FilePoint> = isEllipse
    ? vectorFigures(locus, one.frequencyHz ?? 1, densityKgPerM3)
    : {};
  const means = Object.entries(one).flatMap(([key, value]) => {
    const mean = meanOf(value, other[key as keyof FilePoint]);
    return mean === undefined ? [] : [[key, mean] as const];
  });
  const differencePercent = senseDifferencePercent(
    one.energyJPerM3 ?? NaN,
    other.energyJPerM3 ?? NaN,
  );
  const warnings = new Set([...one.warnings, ...other.warnings]);
  if (!((one.energyJPerM3 ?? 0) + (other.energyJPerM3 ?? 0) > 0))
    warnings.add('The mean loss is negative. Check the delay between the channels of H and B.');
  else if (Math.abs(differencePercent) > NOTABLE_DIFFERENCE_PERCENT) {
    warnings.add(
      `The two senses differ by ${rounded(Math.abs(differencePercent), 3)} % of their mean, as misaligned H coils make them. The mean holds; --h-coil-angles-deg corrects each.`,
    );
  }
  const point: FilePoint = {
    ...Object.fromEntries(means),
    ...{ label: a.point.label, shape: one.shape ?? other.shape, angleDeg: one.angleDeg },
    ...{ lagDeg, lag, reluctivityMPerH, warnings: [...warnings] },
    lossClockwiseWPerKg: other.lossWPerKg,
    lossCounterClockwiseWPerKg: one.lossWPerKg,
    senseDifferencePercent: differencePercent,
  };
  return { point, locus, loci: { locus, clockwise: right.locus, counterClockwise: left.locus } };
}

/** Says by how much a turn of both H coils by one degree would move the loss of this very locus. */
export function oneSenseWarning({ point, locus: { hAPerM, bT } }: Turning): string {
  const { energyJPerM3 = NaN, sense } = point;
  const remedy = 'Name a recording of the other sense beside it, and their mean is taken';
  if (!(energyJPerM3 > 0))
    return `The loss is negative, as misaligned H coils can make it in one sense. ${remedy}.`;
  const across =
    loopEnergyJPerM3({ hAPerM: hAPerM[1], bT: bT[0] }) -
    loopEnergyJPerM3({ hAPerM: hAPerM[0], bT: bT[1] });
  const percent = (100 * RADIANS_PER_DEGREE * Math.abs(across)) / energyJPerM3;
  return `The flux turns ${sense} only, so each degree by which the H coils are misaligned moves the loss by ${rounded(percent, 2)} %. ${remedy}.`;
}

function meanOf(a: unknown, b: unknown): number | unknown[] | undefined {
  if (typeof a === 'number' && typeof b === 'number') return (a + b) / 2;
  if (!Array.isArray(a) || !Array.isArray(b)) return undefined;
  return a.slice(0, b.length).map((value, i) => meanOf(value, b[i]));
}
