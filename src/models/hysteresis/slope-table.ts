import { z } from 'zod';
import { MU0_H_PER_M } from '../../constants.js';
import { clamp } from '../../signal/samples.js';
import { solveForFlux } from './inverse.js';
import type { TwoWayModel } from './model.js';
import { cellOf, risingSchema } from './tables.js';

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
  const widths = risingAPerM.map((h, i) => h + risingAPerM[last - i]);
  return widths[0] === 0 && widths.every((width) => width >= 0)
    ? undefined
    : 'needs a rising branch that lies right of its mirror image and meets it at the ends';
}

/** Steps across the loop for each column of the table. */
const STEPS_PER_COLUMN = 2;

/**
 * The derivative static hysteresis model (Scorretti and others, Compumag 2011): the slope depends
 * on where the state is and which way it moves, and on nothing else.
 */
export class SlopeTableModel implements TwoWayModel {
  slope = 0;
  private bT = 0;
  private hAPerM = 0;
  private trialBT = 0;
  private trialAPerM = 0;

  constructor(private readonly law: SlopeTableLaw) {
    this.fieldAt(0);
  }

  fieldAt(bT: number): number {
    const sign = bT < this.bT ? -1 : 1;
    this.trialBT = bT;
    return (this.trialAPerM = sign * this.rise(sign * this.bT, sign * this.hAPerM, sign * bT));
  }

  fluxDensityAt(hAPerM: number): number {
    return solveForFlux(this, hAPerM, this.bT);
  }

  moveTo(bT: number): void {
    this.hAPerM = bT === this.trialBT ? this.trialAPerM : this.fieldAt(bT);
    this.bT = bT;
  }

  /** The steps do not depend on the goal, so H is continuous in it. */
  private rise(fromT: number, fromAPerM: number, goalT: number): number {
    const { bT: knotsT, risingAPerM, slopesHPerM } = this.law;
    const last = knotsT.length - 1;
    let bT = Math.max(fromT, knotsT[0]);
    let hAPerM = fromT < knotsT[0] ? risingAPerM[0] : fromAPerM;
    if (!(Math.abs(goalT) < knotsT[last])) {
      this.slope = 1 / MU0_H_PER_M;
      return Math.sign(goalT) * (risingAPerM[last] + (Math.abs(goalT) - knotsT[last]) * this.slope);
    }
    for (let cell = cellOf(knotsT, bT); ;) {
      const row = slopesHPerM[cell];
      const [lowT, highT] = [knotsT[cell], knotsT[cell + 1]];
      const rightSlope = (risingAPerM[cell + 1] - risingAPerM[cell]) / (highT - lowT);
      const leftSlope = (risingAPerM[last - cell] - risingAPerM[last - cell - 1]) / (highT - lowT);
      const right = risingAPerM[cell] + rightSlope * (bT - lowT);
      const left = leftSlope * (bT - lowT) - risingAPerM[last - cell];
      const columns = row.length - 1;
      const place =
        right > left ? columns * clamp((hAPerM - left) / (right - left), 0, 1) : columns;
      const column = Math.min(Math.floor(place), columns - 1);
      const slope = 1 / row[column] + (place - column) * (1 / row[column + 1] - 1 / row[column]);

      const crossing = Math.abs(slope - leftSlope - ((rightSlope - leftSlope) * place) / columns);
      const acrossT = (right - left) / (crossing * columns * STEPS_PER_COLUMN);
      const leastT = (highT - lowT) / 256;
      const endT = place < columns ? Math.min(highT, bT + Math.max(acrossT, leastT)) : highT;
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
