import { z } from 'zod';
import { MU0_H_PER_M } from '../../../constants.js';
import { cellOf } from '../../../signal/interpolation.js';
import type { TwoWayModel } from '../model.js';
import { oncePerLaw, risingFromZeroSchema, risingSchema } from '../tables.js';
import { solveForFlux } from './inverse.js';

export const PLAY_EQUATION =
  'H = midline(B) + Σ wk(|B|)·(B − pk), where the hysteron pk follows B at a distance of at most rk';

const shapeSchema = z.strictObject({
  model: z.literal('play'),
  widthsT: risingSchema.refine(([first]) => first > 0, 'must be above 0').describe('The rk.'),
  bT: risingFromZeroSchema.describe('Knots, joined by straight lines. Beyond them dB/dH is μ0.'),
  midlineAPerM: risingFromZeroSchema,
  weightsAPerMT: z
    .array(z.array(z.number().nonnegative()))
    .describe('The wk: a row for each knot, a column for each width.'),
});

export type PlayLaw = z.infer<typeof shapeSchema>;

export const playSchema = shapeSchema.check(({ value, issues }) => {
  const message = issues.length > 0 ? undefined : faultOf(value);
  if (message) issues.push({ code: 'custom', input: value, message });
});

function faultOf({ widthsT, bT, midlineAPerM, weightsAPerMT }: PlayLaw): string | undefined {
  if (midlineAPerM.length !== bT.length || weightsAPerMT.length !== bT.length)
    return 'needs one midlineAPerM and one row of weightsAPerMT for each bT';
  if (weightsAPerMT.some((row) => row.length !== widthsT.length))
    return 'needs one weight for each width in every row of weightsAPerMT';
  const steep = bT.findIndex(
    (_, i) =>
      i > 0 &&
      midlineAPerM[i] - midlineAPerM[i - 1] <=
        widthChangeAPerM(widthsT, weightsAPerMT[i - 1], weightsAPerMT[i]),
  );
  return steep < 0
    ? undefined
    : `has weights that change faster than the midline rises below ${bT[steep]} T, so its loops would lean backward`;
}

/** The most that the hysterons' field can change between two knots. A midline that rises more keeps dH/dB > 0. */
export function widthChangeAPerM(
  widthsT: readonly number[],
  from: ArrayLike<number>,
  to: ArrayLike<number>,
): number {
  return widthsT.reduce((sum, widthT, k) => sum + widthT * Math.abs(to[k] - from[k]), 0);
}

/** The law with its slopes in each cell. The last cell is the open one past the last knot. */
export const playTablesOf = oncePerLaw(({ widthsT, bT, midlineAPerM, weightsAPerMT }: PlayLaw) => {
  const last = bT.length - 1;
  const slopeOf = (i: number, from: number, to: number): number =>
    (to - from) / (bT[i + 1] - bT[i]);
  return {
    widthsT: Float64Array.from(widthsT),
    knotsT: Float64Array.from([...bT, Infinity]),
    midlineAPerM: Float64Array.from(midlineAPerM),
    midlineSlopes: Float64Array.from(midlineAPerM, (h, i) =>
      i === last ? 1 / MU0_H_PER_M : slopeOf(i, h, midlineAPerM[i + 1]),
    ),
    weights: Float64Array.from(weightsAPerMT.flat()),
    weightSlopes: Float64Array.from(
      weightsAPerMT.flatMap((row, i) =>
        row.map((weight, k) => (i === last ? 0 : slopeOf(i, weight, weightsAPerMT[i + 1][k]))),
      ),
    ),
  };
});

export type PlayTables = ReturnType<typeof playTablesOf>;

/**
 * Play hysterons on B, with shape functions that depend on the input as well (Matsuo, Terada and
 * Shimasaki, IEEE Trans. Magn. 40, 1776, 2004). Minor loops close, dissipate and are wiped out.
 */
export class PlayModel implements TwoWayModel {
  slope = 0;
  private bT = 0;
  private cell = 0;
  private readonly tables: PlayTables;
  private readonly hysteronsT: Float64Array;

  constructor(law: PlayLaw) {
    this.tables = playTablesOf(law);
    this.hysteronsT = new Float64Array(law.widthsT.length);
    this.fieldAt(0);
  }

  fieldAt(bT: number): number {
    const { widthsT, knotsT, midlineAPerM, midlineSlopes, weights, weightSlopes } = this.tables;
    const { hysteronsT } = this;
    const sizeT = Math.abs(bT);
    if (!(sizeT >= knotsT[this.cell] && sizeT < knotsT[this.cell + 1]))
      this.cell = cellOf(knotsT, sizeT);
    const { cell } = this;
    const pastKnotT = sizeT - knotsT[cell];
    let loopAPerM = 0;
    let restingSlope = 0;
    let wideningSlope = 0;
    for (let k = 0, at = cell * widthsT.length; k < widthsT.length; k++, at++) {
      const weight = weights[at] + weightSlopes[at] * pastKnotT;
      let lagT = bT - hysteronsT[k];
      if (lagT > widthsT[k]) lagT = widthsT[k];
      else if (lagT < -widthsT[k]) lagT = -widthsT[k];
      else restingSlope += weight;
      loopAPerM += weight * lagT;
      wideningSlope += weightSlopes[at] * lagT;
    }
    const sign = bT < 0 ? -1 : 1;
    this.slope = midlineSlopes[cell] + restingSlope + sign * wideningSlope;
    return sign * (midlineAPerM[cell] + midlineSlopes[cell] * pastKnotT) + loopAPerM;
  }

  fluxDensityAt(hAPerM: number): number {
    return solveForFlux(this, hAPerM, this.bT);
  }

  moveTo(bT: number): void {
    dragHysterons(this.hysteronsT, this.tables.widthsT, bT);
    this.bT = bT;
  }
}

export function dragHysterons(hysteronsT: Float64Array, widthsT: Float64Array, bT: number): void {
  for (let k = 0; k < widthsT.length; k++) {
    if (hysteronsT[k] < bT - widthsT[k]) hysteronsT[k] = bT - widthsT[k];
    else if (hysteronsT[k] > bT + widthsT[k]) hysteronsT[k] = bT + widthsT[k];
  }
}
