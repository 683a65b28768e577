import { inverse, Matrix } from 'ml-matrix';
import { derivativeOf, type Harmonics, harmonicsOf } from '../../signal/harmonics.js';
import { cellOf, interpolate } from '../../signal/interpolation.js';
import { added, evenSteps, geometricSteps, mean, scaled, shifted } from '../../signal/samples.js';
import { NormalEquations } from '../identification/normal-equations.js';
import { sizeOf, type VectorObservation } from './drive-model.js';
import { GRID, mixOf, productOf, sampled, type Spectra } from './locus.js';

/** Close enough for the knee of a ferrite and that of a steel. */
const KNOTS_T = [...evenSteps(0, 0.175, 7), ...geometricSteps(0.2, 3, 108)];
const COARSE_KNOTS_T = [0, ...geometricSteps(0.2, 3, 36)];
const STOP_WIDTHS_T = [0.04, 0.25];

/** The first column of each group of unknowns. */
const [LINEAR, EDDY, EXCESS, STOPS] = [0, 4, 5, 6];
const SATURATION = STOPS + STOP_WIDTHS_T.length;
const DIRECTIONAL = SATURATION + KNOTS_T.length;
const SIZE = DIRECTIONAL + 2 * COARSE_KNOTS_T.length;

/** Against the weight of one observation, for a curve that has risen by its size at low flux. */
const SMOOTHNESS = 0.1;
const ISOTROPY = 3e-3;
const LEAST_RISE = 0.03;
const PASSES = 2;
const RIDGE = 1e-8;
const NUDGE_T = 0.005;
const PLACING_STEPS = 3;
const PLACED_T = 2e-5;
/** Below this, the curve is too straight for even harmonics to show DC flux. */
const LEAST_BEND = 0.15;

type RowVisitor = (axis: number, sample: number, count: number) => void;

/**
 * The currents that a locus of B needs: the yokes, the gaps and the sheet together. The currents are
 * first mixed into two, which at low flux equal Bx and By. Each of those is a sum of a linear part,
 * loss terms, a curve over |B|, and two terms by which that curve varies with the direction.
 */
export class LoadModel {
  /** Tesla on each axis for an ampere in each winding, at low flux. */
  private readonly toAxes: number[][];
  /** The smallest currents that give a flux. */
  private readonly toWindings: number[][];
  private readonly equations = new NormalEquations(SIZE);
  private weights: Float64Array = new Float64Array(SIZE);
  private isSolved = false;
  private readonly columns = new Int32Array(16);
  private readonly values = new Float64Array(16);

  /** From one probe on each drive. */
  constructor(probes: readonly VectorObservation[]) {
    const fundamentals = (key: 'currentsA' | 'bT'): Matrix =>
      new Matrix(
        probes.flatMap((probe) => [
          probe[key].map(({ re }) => re[1]),
          probe[key].map(({ im }) => im[1]),
        ]),
      );
    const toAxes = inverse(fundamentals('currentsA'), true).mmul(fundamentals('bT')).transpose();
    this.toAxes = toAxes.to2DArray();
    this.toWindings = inverse(toAxes.transpose(), true).transpose().to2DArray();
    for (const column of [SATURATION, DIRECTIONAL, DIRECTIONAL + 1]) this.equations.pin(column);
  }

  learn({ currentsA, bT }: VectorObservation, frequencyHz: number): void {
    const mixed = mixOf(this.toAxes, currentsA);
    const goals = sampled(mixed);
    const weight = sizeOf(mixed) ** -2 / GRID;
    this.visitRows(sampled(bT), ratesOf(bT, frequencyHz), (axis, sample, count) =>
      this.equations.add(this.columns, this.values, count, goals[axis][sample], weight),
    );
    this.isSolved = false;
  }

  /** The flux of small steady currents. */
  lowFluxOf(currentsA: readonly number[]): number {
    return Math.hypot(...productOf(this.toAxes, currentsA));
  }

  /** For a centred locus, with the means that keep it so. With `meansA`, for the locus wherever those put it. */
  currentsFor(bT: Spectra, frequencyHz: number, meansA?: readonly number[]): Harmonics[] {
    const rates = ratesOf(bT, frequencyHz);
    const path = meansA ? this.placed(sampled(bT), rates, meansA) : sampled(bT);
    return mixOf(this.toWindings, this.mixedFor(path, rates).map(harmonicsOf));
  }

  /**
   * The DC flux that bends the currents to one side, beyond that of the known `meansA`, and the DC
   * currents that cause it. Nothing where the locus stays below the knee.
   */
  dcOf(
    { currentsA, bT }: VectorObservation,
    frequencyHz: number,
    meansA: readonly number[],
  ): { fluxT: number; currentsA: number[] } | undefined {
    const rates = ratesOf(bT, frequencyHz);
    const path = this.placed(sampled(bT), rates, meansA);
    const evenOf = (spectra: Spectra): number[] =>
      spectra.flatMap(({ re, im }) => [re[2], im[2], re[4], im[4]]);
    const slopes = this.slopesOf(path, rates).map((slope) => ({
      even: evenOf(slope.map(harmonicsOf)),
      level: slope.map((values) => mean(values)),
    }));
    const isBent = slopes.map(
      ({ even, level }) => Math.hypot(...even) > LEAST_BEND * Math.hypot(...level),
    );
    if (!isBent.includes(true)) return undefined;
    const expected = evenOf(this.mixedFor(path, rates).map(harmonicsOf));
    const equations = new NormalEquations(2);
    evenOf(mixOf(this.toAxes, currentsA)).forEach((measured, row) => {
      const values = slopes.map(({ even }, axis) => (isBent[axis] ? even[row] : 0));
      equations.add([0, 1], values, 2, measured - expected[row], 1);
    });
    const [xT, yT] = equations.factor(1e-3)(equations.rightSide);
    const mixed = [0, 1].map((axis) => slopes[0].level[axis] * xT + slopes[1].level[axis] * yT);
    return { fluxT: Math.hypot(xT, yT), currentsA: productOf(this.toWindings, mixed) };
  }

  /** A coil cannot see DC flux. The locus floats to where its mean currents are those that flow. */
  private placed(
    centred: Float64Array[],
    rates: Float64Array[],
    meansA: readonly number[],
  ): Float64Array[] {
    const goals = productOf(this.toAxes, meansA);
    let path = centred;
    for (let step = 0; step < PLACING_STEPS; step++) {
      const [missX, missY] = this.mixedFor(path, rates).map((own, axis) => goals[axis] - mean(own));
      if (Math.hypot(missX, missY) < PLACED_T) break;
      const [[xx, yx], [xy, yy]] = this.slopesOf(path, rates).map((slope) =>
        slope.map((values) => mean(values)),
      );
      const determinant = xx * yy - xy * yx;
      if (!(determinant > 0 && xx > 0)) break;
      const shiftsT = [yy * missX - xy * missY, xx * missY - yx * missX];
      path = path.map((axis, i) => shifted(axis, shiftsT[i] / determinant));
    }
    return path;
  }

  /** The change of both mixed currents at each sample for a shift of the locus along x, and along y. */
  private slopesOf(path: Float64Array[], rates: Float64Array[]): Float64Array[][] {
    return [0, 1].map((axis) => {
      const [above, below] = [NUDGE_T, -NUDGE_T].map((shiftT) =>
        this.mixedFor(path.with(axis, shifted(path[axis], shiftT)), rates),
      );
      return above.map((high, i) => scaled(added(high, below[i], -1), 0.5 / NUDGE_T));
    });
  }

  /** The curve may bend in proportion to how far it has risen, which each pass takes from the one before. */
  private solve(): void {
    for (let pass = 0; pass < PASSES; pass++) {
      let highest = 0;
      const risen = this.weights
        .subarray(SATURATION, DIRECTIONAL)
        .map((rise) => (highest = Math.max(highest, rise)));
      this.restrain(risen, 1);
      this.weights = this.equations.factor(RIDGE)(this.equations.rightSide);
      this.restrain(risen, -1);
    }
    this.isSolved = true;
  }

  /** Ask for smooth curves and little anisotropy, or with a `sign` of minus one, take that back. */
  private restrain(risen: Float64Array, sign: 1 | -1): void {
    const { equations } = this;
    const firmnessAt = (fluxT: number): number =>
      sign / (LEAST_RISE + interpolate(KNOTS_T, risen, fluxT)) ** 2;
    const smooth = (first: number, knotsT: readonly number[], stride: number): void => {
      for (let knot = 0; knot + 2 < knotsT.length; knot++) {
        const [a, b, c] = knotsT.slice(knot, knot + 3);
        const columns = [0, 1, 2].map((step) => first + stride * (knot + step));
        const bend = [(2 * (c - b)) / (c - a), -2, (2 * (b - a)) / (c - a)];
        equations.add(columns, bend, 3, 0, SMOOTHNESS * firmnessAt(c));
      }
    };
    smooth(SATURATION, KNOTS_T, 1);
    for (const term of [0, 1]) {
      smooth(DIRECTIONAL + term, COARSE_KNOTS_T, 2);
      COARSE_KNOTS_T.forEach((fluxT, knot) =>
        equations.pull(DIRECTIONAL + 2 * knot + term, 0, ISOTROPY * firmnessAt(fluxT)),
      );
    }
  }

  private mixedFor(path: Float64Array[], rates: Float64Array[]): Float64Array[] {
    if (!this.isSolved) this.solve();
    const { columns, values, weights } = this;
    const mixed = [new Float64Array(GRID), new Float64Array(GRID)];
    this.visitRows(path, rates, (axis, sample, count) => {
      for (let i = 0; i < count; i++) mixed[axis][sample] += weights[columns[i]] * values[i];
    });
    return mixed;
  }

  /** Fills `columns` and `values` with the terms of each axis at each sample. */
  private visitRows(path: Float64Array[], rates: Float64Array[], visit: RowVisitor): void {
    const { columns, values } = this;
    const stops = STOP_WIDTHS_T.map((widthT) => stopAlong(path, widthT));
    let count = 0;
    const put = (column: number, value: number): void => {
      columns[count] = column;
      values[count++] = value;
    };
    for (let sample = 0; sample < GRID; sample++) {
      const [x, y] = [path[0][sample], path[1][sample]];
      const square = x * x + y * y || 1e-30;
      const sizeT = Math.sqrt(square);
      const rootOfSpeed = Math.sqrt(Math.sqrt(rates[0][sample] ** 2 + rates[1][sample] ** 2)) || 1;
      const fine = cellOf(KNOTS_T, sizeT);
      const fineShare = (sizeT - KNOTS_T[fine]) / (KNOTS_T[fine + 1] - KNOTS_T[fine]);
      const coarse = cellOf(COARSE_KNOTS_T, sizeT);
      const coarseShare =
        (sizeT - COARSE_KNOTS_T[coarse]) / (COARSE_KNOTS_T[coarse + 1] - COARSE_KNOTS_T[coarse]);
      for (let axis = 0; axis < 2; axis++) {
        const own = path[axis][sample];
        // B mirrored in x, and B at three times its angle: a hard axis gives both.
        const mirrored = axis === 0 ? x : -y;
        const tripled = ((axis === 0 ? 1 : -1) * own * (4 * own * own - 3 * square)) / square;
        count = 0;
        put(LINEAR + 2 * axis, x);
        put(LINEAR + 2 * axis + 1, y);
        put(EDDY, rates[axis][sample]);
        put(EXCESS, rates[axis][sample] / rootOfSpeed);
        for (let k = 0; k < stops.length; k++) put(STOPS + k, stops[k][axis][sample]);
        put(SATURATION + fine, (1 - fineShare) * own);
        put(SATURATION + fine + 1, fineShare * own);
        put(DIRECTIONAL + 2 * coarse, (1 - coarseShare) * mirrored);
        put(DIRECTIONAL + 2 * coarse + 1, (1 - coarseShare) * tripled);
        put(DIRECTIONAL + 2 * coarse + 2, coarseShare * mirrored);
        put(DIRECTIONAL + 2 * coarse + 3, coarseShare * tripled);
        visit(axis, sample, count);
      }
    }
  }
}

function ratesOf(bT: Spectra, frequencyHz: number): Float64Array[] {
  return sampled(bT.map((harmonics) => derivativeOf(harmonics, frequencyHz)));
}

/** A vector that follows the changes of B but stays within a circle, in its second turn. */
function stopAlong([xT, yT]: Float64Array[], widthT: number): Float64Array[] {
  const stop = [new Float64Array(GRID), new Float64Array(GRID)];
  let [x, y] = [(xT[GRID - 1] - xT[GRID / 2 - 1]) / 2, (yT[GRID - 1] - yT[GRID / 2 - 1]) / 2];
  for (let step = 0, before = GRID - 1; step < 2 * GRID; step++) {
    const sample = step % GRID;
    x += xT[sample] - xT[before];
    y += yT[sample] - yT[before];
    const share = Math.min(1, widthT / Math.sqrt(x * x + y * y));
    stop[0][sample] = x *= share;
    stop[1][sample] = y *= share;
    before = sample;
  }
  return stop;
}
