import { interpolate } from '../../../signal/interpolation.js';
import { clamp, evenSteps } from '../../../signal/samples.js';
import { PlayModel } from '../laws/play.js';
import type { SlopeTableLaw } from '../laws/slope-table.js';
import { stored } from '../tables.js';
import { reachOf } from './observations.js';
import { isConcentric, type StaticEvidence } from './static-loops.js';

const COLUMNS = 24;
const CURVES = 120;

/** A rising curve, as H at each B from where it starts. */
interface Branch {
  fromT: number;
  toT: number;
  fieldAt: (bT: number) => number;
}

/**
 * The table needs a curve through every point of the major loop, far more than anyone measures, so
 * the play model draws them: first-order reversal curves or, where the data are concentric loops
 * and these reach, the rising branches of such loops.
 */
export function fitSlopeTable({ loops, play }: StaticEvidence): SlopeTableLaw {
  const topT = reachOf(loops);
  const branchAfter = (turnsT: number[], toT: number): Branch => {
    const model = new PlayModel(play);
    for (const bT of turnsT) model.moveTo(bT);
    return { fromT: turnsT[turnsT.length - 1], toT, fieldAt: (bT) => model.fieldAt(bT) };
  };
  const endT = play.bT[play.bT.length - 1];
  const halves = play.bT.flatMap((bT, i) =>
    i === 0 ? [] : [stored((bT + play.bT[i - 1]) / 2, 10), bT],
  );
  const knotsT = [...halves.map((bT) => -bT).toReversed(), 0, ...halves];
  const major = branchAfter([-endT], endT);
  const widest = branchAfter([-topT], topT);
  const risingAPerM = knotsT.map((bT) => stored(major.fieldAt(bT), 10));
  const reversals = evenSteps(-topT, topT, CURVES).map((bT) => branchAfter([endT, bT], endT));
  const concentric = loops.every(isConcentric)
    ? evenSteps(0, topT, CURVES).map((bT) => branchAfter([-bT], bT))
    : [];

  const slopesHPerM = knotsT.slice(1).map((highT, cell) => {
    const stepT = highT - knotsT[cell];
    const bT = highT - stepT / 2;
    const [left, right] = [-major.fieldAt(-bT), major.fieldAt(bT)];
    const pointsOf = (branches: Branch[]): { place: number; slope: number }[] =>
      branches
        .filter(({ fromT, toT }) => fromT <= bT && bT <= toT)
        .map(({ fromT, fieldAt }) => {
          // A chord, since a play model's slope falls in steps.
          const reachT = Math.max(Math.min(stepT / 2, (bT - fromT) / 4), 1e-6);
          const slope =
            (fieldAt(bT + reachT) - fieldAt(Math.max(fromT, bT - reachT))) /
            (bT + reachT - Math.max(fromT, bT - reachT));
          return { place: (fieldAt(bT) - left) / (right - left), slope };
        });
    const majorSlope = (risingAPerM[cell + 1] - risingAPerM[cell]) / stepT;
    if (!(right > left)) return [stored(1 / majorSlope), stored(1 / majorSlope)];
    const nearT = evenSteps(0, 1, 12).map((share) => bT - 0.05 * topT * share ** 2);
    const near =
      concentric.length > 0 && Math.abs(bT) < topT
        ? nearT.map((b) => branchAfter([-Math.abs(bT) + b - bT], Infinity))
        : [];
    const own = pointsOf([...concentric, ...near]);
    const leftmost = Math.min(...own.map(({ place }) => place));
    const others = pointsOf([...reversals, ...nearT.map((b) => branchAfter([endT, b], endT))]);
    const points = [...own, ...others.filter(({ place }) => place < leftmost - 1 / COLUMNS)]
      .filter(({ place }) => place < 1 - 1e-6)
      .concat({ place: 1, slope: majorSlope })
      .sort((a, b) => a.place - b.place)
      .filter(({ place }, i, all) => i === 0 || place > all[i - 1].place);
    const [places, slopes] = [points.map(({ place }) => place), points.map(({ slope }) => slope)];
    const row = evenSteps(0, 1, COLUMNS).map((place) =>
      points.length > 1 ? interpolate(places, slopes, place) : majorSlope,
    );
    const measured = Math.round(COLUMNS * (pointsOf([widest]).at(0)?.place ?? 1));
    return neverRising(row, clamp(measured, 0, COLUMNS)).map((slope) => stored(1 / slope, 4));
  });
  return { model: 'slope-table', bT: knotsT, risingAPerM, slopesHPerM };
}

/** Where the curves disagree, those nearer the column `kept` decide. */
function neverRising(slopes: readonly number[], kept: number): number[] {
  return slopes.map((_, i) =>
    i < kept ? Math.max(...slopes.slice(i, kept + 1)) : Math.min(...slopes.slice(kept, i + 1)),
  );
}
