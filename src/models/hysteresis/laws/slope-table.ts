import { z } from 'zod';
import { MU0_H_PER_M } from '../../../constants.js';
import { cellOf } from '../../../signal/interpolation.js';
import { clamp } from '../../../signal/samples.js';
import type { TwoWayModel } from '../model.js';
import { risingSchema } from '../tables.js';
import { solveForFlux } from './inverse.js';

export const SLOPE_TABLE_EQUATION =
  'dB/dH = table(B, u) rising and table(−B, 1 − u) falling, where u is the place of H between the falling (0) and the rising (1) major branch';

const shapeSchema = z.strictObject({
  model: z.literal('slope-table'),
  bT: risingSchema.describe('Knots, even about 0. Beyond them dB/dH is μ0.'),
  risingAPerM: risingSchema.describe('The rising major branch at the knots.'),
  slopesHPerM: z
    .array(z.array(z.number().positive()).min(2))
    .describe('dB/dH while B rises: a row for each interval of bT, at even steps of u.'),
});

export type SlopeTableLaw = z.infer<typeof shapeSchema>;

export const slopeTableSchema = shapeSchema.check(({ value, issues }) => {
  const message = issues.length > 0 ? undefined : faultOf(value);
  if (message) issues.push({ code: 'custom', input: value, message });
});

function faultOf({ bT, risingAPerM, slopesHPerM }: SlopeTableLaw): string | undefined {
  const last = bT.length - 1;
  if (risingAPerM.length !== bT.length || slopesHPerM.length !== last)
    return 'needs one risingAPerM for each bT, and one row of slopesHPerM fewer';
  if (bT.some((b, i) => b !== -bT[last - i])) return 'needs each bT with its negative';
  if (slopesHPerM.some((row) => row.some((slope, j) => j > 0 && slope < row[j - 1])))
    return 'needs rows of slopesHPerM that never fall, or neighbouring branches would part and loops turn lopsided';
  const widths = risingAPerM.map((h, i) => h + risingAPerM[last - i]);
  return widths[0] === 0 && widths.every((width) => width >= 0)
    ? undefined
    : 'needs a rising branch that lies right of its mirror image and meets it at the ends';
}

/** Steps across the loop for each column of the table. */
const STEPS_PER_COLUMN = 2;
const MOST_STEPS_PER_CELL = 4096;

/**
 * The derivative static hysteresis model (Scorretti and others, Compumag 2011): the slope depends
 * on where the state is and which way it moves, and on nothing else.
 */
export class SlopeTableModel implements TwoWayModel {
  slope = 0;
  private bT = 0;
  private hAPerM = 0;
  /** Where the present branch began its present step. Going on from there, it owes nothing to the sampling of B. */
  private stepStart = { sign: 0, bT: 0, hAPerM: 0 };
  private trialBT = 0;
  private trialAPerM = 0;
  private trialStepStart = this.stepStart;

  constructor(private readonly law: SlopeTableLaw) {
    this.fieldAt(0);
  }

  fieldAt(bT: number): number {
    const sign = Math.sign(bT - this.bT) || this.stepStart.sign || 1;
    const from =
      sign === this.stepStart.sign ? this.stepStart : { bT: this.bT, hAPerM: this.hAPerM };
    this.trialBT = bT;
    return (this.trialAPerM =
      sign * this.rise(sign, sign * from.bT, sign * from.hAPerM, sign * bT));
  }

  fluxDensityAt(hAPerM: number): number {
    return solveForFlux(this, hAPerM, this.bT);
  }

  moveTo(bT: number): void {
    if (bT === this.bT) return;
    this.hAPerM = bT === this.trialBT ? this.trialAPerM : this.fieldAt(bT);
    this.bT = bT;
    this.stepStart = this.trialStepStart;
  }

  /** Midpoint steps, which do not depend on the goal, so H is continuous in it. A falling branch comes mirrored by `sign`. */
  private rise(sign: number, fromT: number, fromAPerM: number, goalT: number): number {
    const { bT: knotsT, risingAPerM, slopesHPerM } = this.law;
    const last = knotsT.length - 1;
    let bT = Math.max(fromT, knotsT[0]);
    let hAPerM = fromT < knotsT[0] ? risingAPerM[0] : fromAPerM;
    if (!(Math.abs(goalT) < knotsT[last])) {
      this.slope = 1 / MU0_H_PER_M;
      this.trialStepStart = { sign, bT: sign * fromT, hAPerM: sign * fromAPerM };
      return Math.sign(goalT) * (risingAPerM[last] + (Math.abs(goalT) - knotsT[last]) * this.slope);
    }
    for (let cell = cellOf(knotsT, bT); ;) {
      const row = slopesHPerM[cell];
      const [lowT, highT] = [knotsT[cell], knotsT[cell + 1]];
      const rightSlope = (risingAPerM[cell + 1] - risingAPerM[cell]) / (highT - lowT);
      const leftSlope = (risingAPerM[last - cell] - risingAPerM[last - cell - 1]) / (highT - lowT);
      const right = risingAPerM[cell] + rightSlope * (bT - lowT);
      const left = leftSlope * (bT - lowT) - risingAPerM[last - cell];
      const place = placeBetween(left, right, hAPerM);
      const firstSlope = slopeIn(row, place);

      const crossing = Math.abs(firstSlope - leftSlope - (rightSlope - leftSlope) * place);
      const columns = row.length - 1;
      // A branch that hardly crosses the loop is held there by the slopes beside it, and must not overshoot.
      const stiffness =
        slopeIn(row, Math.max(0, place - 0.5 / columns)) -
        slopeIn(row, Math.min(1, place + 0.5 / columns));
      const acrossT = (right - left) / ((crossing * STEPS_PER_COLUMN + stiffness) * columns) || 0;
      const isOnBranch = place === 1 && firstSlope >= rightSlope;
      const endT = isOnBranch
        ? highT
        : Math.min(highT, bT + Math.max(acrossT, (highT - lowT) / MOST_STEPS_PER_CELL));
      const halfT = (endT - bT) / 2;
      const slope = slopeIn(
        row,
        placeBetween(
          left + leftSlope * halfT,
          right + rightSlope * halfT,
          hAPerM + firstSlope * halfT,
        ),
      );
      if (goalT <= endT) this.trialStepStart = { sign, bT: sign * bT, hAPerM: sign * hAPerM };
      const stepT = Math.min(endT, goalT) - bT;
      hAPerM += slope * stepT;
      this.slope = slope;
      if (hAPerM > right + rightSlope * stepT) {
        hAPerM = right + rightSlope * stepT;
        this.slope = rightSlope;
      } else if (hAPerM < left + leftSlope * stepT) {
        hAPerM = left + leftSlope * stepT;
        this.slope = leftSlope;
      }
      if (goalT <= endT) return hAPerM;
      bT = endT;
      if (endT === highT) cell++;
    }
  }
}

function placeBetween(leftAPerM: number, rightAPerM: number, hAPerM: number): number {
  return rightAPerM > leftAPerM ? clamp((hAPerM - leftAPerM) / (rightAPerM - leftAPerM), 0, 1) : 1;
}

/** dH/dB, on straight lines between the columns. */
function slopeIn(row: readonly number[], place: number): number {
  const position = place * (row.length - 1);
  const column = Math.min(Math.floor(position), row.length - 2);
  return 1 / row[column] + (position - column) * (1 / row[column + 1] - 1 / row[column]);
}
