import { z } from 'zod';
import { MU0_H_PER_M } from '../../../constants.js';
import { cellOf } from '../../../signal/interpolation.js';
import { clamp } from '../../../signal/samples.js';
import type { TwoWayModel } from '../model.js';
import { oncePerLaw, risingFromZeroSchema } from '../tables.js';
import { EverettTable } from './everett.js';

export const PREISACH_EQUATION =
  'From the last turning point (H0, B0): B = B0 + 2·E(H, H0) rising, and B0 − 2·E(H0, H) falling';

const shapeSchema = z.strictObject({
  model: z.literal('preisach'),
  levelsAPerM: risingFromZeroSchema.describe('Beyond the last, dB/dH is μ0.'),
  everettT: z
    .array(z.array(z.number().positive()))
    .describe('A row for each level α above 0: E(α, β) at the levels β from −α to just below α.'),
});

export type PreisachLaw = z.infer<typeof shapeSchema>;

export const preisachSchema = shapeSchema.check(({ value, issues }) => {
  const message = issues.length > 0 ? undefined : faultOf(value);
  if (message) issues.push({ code: 'custom', input: value, path: ['everettT'], message });
});

function faultOf({ levelsAPerM, everettT }: PreisachLaw): string | undefined {
  const hasShape = everettT.every((row, i) => row.length === 2 * (i + 1));
  if (!hasShape || everettT.length !== levelsAPerM.length - 1)
    return 'needs a row for each level above 0, with 2, 4, 6 and so on values';
  const falls = everettT.every((row) => row.every((value, j) => j === 0 || value < row[j - 1]));
  const rises = everettT.every(
    (row, i) => i === 0 || everettT[i - 1].every((below, j) => row[j + 1] > below),
  );
  return falls && rises
    ? undefined
    : 'must rise with α and fall with β, or B would fall as H rises';
}

export const everettOf = oncePerLaw(
  ({ levelsAPerM, everettT }: PreisachLaw) =>
    new EverettTable(levelsAPerM, (alpha, beta) => everettT[alpha - 1][alpha + beta]),
);

/** The classical Preisach model on a stack of turning points (Mayergoyz, IEEE Trans. Magn. 22, 603, 1986). */
export class PreisachModel implements TwoWayModel {
  slope = 0;
  /** The turning points that are not yet wiped out, and last the present state, if it has left the origin. */
  private readonly fieldsAPerM: number[] = [];
  private readonly fluxesT: number[] = [];
  private trial = { depth: 0, hAPerM: 0, bT: 0 };

  constructor(private readonly everett: EverettTable) {
    this.fieldAt(0);
  }

  fieldAt(bT: number): number {
    const { everett, fieldsAPerM, fluxesT } = this;
    const { levels, topAPerM } = everett;
    const depth = this.depthFor(fluxesT, bT);
    const sign = (depth === 0 ? bT : bT - fluxesT[depth - 1]) < 0 ? -1 : 1;
    let hAPerM: number;
    if (depth === 0) hAPerM = this.initialField(sign * bT);
    else {
      // A falling branch is the mirror image of a rising one.
      const fromAPerM = sign * fieldsAPerM[depth - 1];
      const goalT = (sign * (bT - fluxesT[depth - 1])) / 2;
      const from = cellOf(levels, fromAPerM);
      let [low, high] = [from, levels.length - 1];
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (everett.inCells(middle, levels[middle], from, fromAPerM) <= goalT) low = middle;
        else high = middle;
      }
      const lowT = everett.inCells(low, levels[low], from, fromAPerM);
      const riseT = everett.inCells(low, levels[high], from, fromAPerM) - lowT;
      this.slope = (levels[high] - levels[low]) / (2 * riseT);
      hAPerM = levels[low] + 2 * this.slope * (goalT - lowT);
    }
    const topT = this.topT();
    const beyondT = Math.abs(bT) - topT;
    if (beyondT >= 0) {
      this.slope = 1 / MU0_H_PER_M;
      this.trial = { depth: 0, hAPerM: Math.sign(bT) * topAPerM, bT };
      return Math.sign(bT) * (topAPerM + beyondT / MU0_H_PER_M);
    }
    this.trial = { depth, hAPerM: sign * hAPerM, bT };
    return sign * hAPerM;
  }

  fluxDensityAt(fieldAPerM: number): number {
    const { everett, fieldsAPerM, fluxesT } = this;
    const hAPerM = clamp(fieldAPerM, -everett.topAPerM, everett.topAPerM);
    const depth = this.depthFor(fieldsAPerM, hAPerM);
    let bT = MU0_H_PER_M * (fieldAPerM - hAPerM);
    if (depth === 0) bT += Math.sign(hAPerM) * everett.at(Math.abs(hAPerM), -Math.abs(hAPerM));
    else {
      const fromAPerM = fieldsAPerM[depth - 1];
      const sign = hAPerM < fromAPerM ? -1 : 1;
      bT += fluxesT[depth - 1] + 2 * sign * everett.at(sign * hAPerM, sign * fromAPerM);
    }
    this.trial = { depth, hAPerM, bT };
    return bT;
  }

  moveTo(bT: number): void {
    if (bT !== this.trial.bT) this.fieldAt(bT);
    const { fieldsAPerM, fluxesT, trial } = this;
    fieldsAPerM.length = fluxesT.length = trial.depth;
    if (trial.hAPerM === (fieldsAPerM.at(-1) ?? 0)) return;
    fieldsAPerM.push(trial.hAPerM);
    const isAtTop = Math.abs(trial.hAPerM) === this.everett.topAPerM;
    fluxesT.push(isAtTop ? Math.sign(trial.hAPerM) * this.topT() : bT);
  }

  /** How many of the stored points outlast a move to `goal`. With none, it is on the initial curve. */
  private depthFor(stack: readonly number[], goal: number): number {
    let depth = stack.length;
    if (depth === 0) return 0;
    const lastMove = stack[depth - 1] - (depth > 1 ? stack[depth - 2] : 0);
    const direction = Math.sign(goal - stack[depth - 1]) || Math.sign(lastMove);
    if (direction * lastMove >= 0) depth--;
    while (depth > 0 && direction * (goal - (depth > 1 ? stack[depth - 2] : -stack[0])) >= 0)
      depth -= 2;
    return Math.max(0, depth);
  }

  private topT(): number {
    const { levels, topAPerM } = this.everett;
    return this.everett.inCells(levels.length - 2, topAPerM, 0, -topAPerM);
  }

  /** The initial curve is E(H, −H), a parabola in each cell. */
  private initialField(bT: number): number {
    const { everett } = this;
    const { levels } = everett;
    const last = levels.length - 1;
    const fluxAt = (cell: number, h: number): number =>
      everett.inCells(cell, h, last - 1 - cell, -h);
    let [low, high] = [last / 2, last];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (fluxAt(middle, levels[middle]) <= bT) low = middle;
      else high = middle;
    }
    const stepAPerM = levels[high] - levels[low];
    const lowT = fluxAt(low, levels[low]);
    const riseT = fluxAt(low, levels[high]) - lowT;
    const linearT = 4 * (fluxAt(low, levels[low] + stepAPerM / 2) - lowT) - riseT;
    const tangentT = Math.sqrt(Math.max(0, linearT ** 2 + 4 * (riseT - linearT) * (bT - lowT)));
    this.slope = stepAPerM / tangentT;
    return levels[low] + (2 * stepAPerM * (bT - lowT)) / (linearT + tangentT);
  }
}
