import { cellOf, interpolate } from '../../../signal/interpolation.js';
import { clamp, extent, tabulate } from '../../../signal/samples.js';
import type { HysteresisModel } from '../../hysteresis/model.js';
import { completed, type NormalCurve, saturationOf } from '../../normal-curve.js';

/** The area of a slow symmetric loop against its peak. */
type LoopEnergy =
  | { kJPerM3: number; alpha: number }
  | { bPeakT: readonly number[]; energyJPerM3: readonly number[] };

/** Of the skeleton, whose rows go as the cube of their number to resolve the smallest loops. */
const ROWS = 256;
/** Loops smaller than the table follow Rayleigh's law, W ∝ b³, from this share of its first peak. */
const RAYLEIGH_BELOW = 0.5;
/** No branch is steeper than the normal curve by more than the inverse of this. */
const LEAST_SLOPE_SHARE = 0.15;

/** An odd function of straight pieces. It remembers its piece, as the next value is seldom far. */
class OddLine {
  slope = 0;
  private row = 0;

  constructor(private readonly table: { xs: Float64Array; ys: Float64Array }) {}

  at(x: number): number {
    const { xs, ys } = this.table;
    const size = Math.abs(x);
    if (size < xs[this.row] || size > xs[this.row + 1]) this.row = cellOf(xs, size);
    const { row } = this;
    this.slope = (ys[row + 1] - ys[row]) / (xs[row + 1] - xs[row]);
    const y = ys[row] + this.slope * (size - xs[row]);
    return x < 0 ? -y : y;
  }
}

class SingleValued implements HysteresisModel {
  slope = 0;

  constructor(private readonly curve: OddLine) {}

  fieldAt(bT: number): number {
    const hAPerM = this.curve.at(bT);
    this.slope = this.curve.slope;
    return hAPerM;
  }

  moveTo(): void {
    // It has no memory.
  }
}

/** h = reversible(b) + y, where y leaves each turning point along the skeleton, doubled: Masing's rule. */
class Masing implements HysteresisModel {
  slope = 0;
  /** The open turning points, and last the present state. */
  private readonly turnsT = [0];
  private readonly turnsAPerM = [0];
  private trialTurns = 0;
  private trialAPerM = 0;
  private trialT = NaN;

  constructor(
    private readonly reversible: OddLine,
    private readonly skeleton: OddLine,
  ) {}

  fieldAt(bT: number): number {
    const { turnsT, turnsAPerM, skeleton, reversible } = this;
    const last = turnsT.length - 1;
    const direction = Math.sign(bT - turnsT[last]);
    const isTurning = direction * (turnsT[last] - (last > 0 ? turnsT[last - 1] : 0)) < 0;
    let open = isTurning ? last + 1 : last;
    // Passing an earlier turning point wipes out its loop; the first one's partner is its mirror.
    while (open > 0 && direction * (bT - (open > 1 ? turnsT[open - 2] : -turnsT[0])) > 0) open -= 2;
    this.trialTurns = Math.max(open, 0);
    this.trialT = bT;
    this.trialAPerM =
      open > 0
        ? turnsAPerM[open - 1] + 2 * skeleton.at((bT - turnsT[open - 1]) / 2)
        : skeleton.at(bT);
    const hAPerM = reversible.at(bT) + this.trialAPerM;
    this.slope = reversible.slope + skeleton.slope;
    return hAPerM;
  }

  moveTo(bT: number): void {
    if (bT !== this.trialT) this.fieldAt(bT);
    const { turnsT, turnsAPerM, trialTurns } = this;
    if (turnsT.length > trialTurns + 1) turnsT.length = turnsAPerM.length = trialTurns + 1;
    turnsT[trialTurns] = bT;
    turnsAPerM[trialTurns] = this.trialAPerM;
  }
}

/**
 * Makes models whose symmetric loops have their tips on a normal curve, and the given areas. Where
 * a loop is too wide for the curve, the area holds and the tip moves to a higher field.
 */
export function curveLawOf(curve: NormalCurve, energy?: LoopEnergy): () => HysteresisModel {
  const whole = completed(curve);
  if (!energy) {
    const table = { xs: Float64Array.from(whole.bT), ys: Float64Array.from(whole.hAPerM) };
    return () => new SingleValued(new OddLine(table));
  }
  const skeleton = skeletonOf(energy, Math.max(saturationOf(curve), 1e-3));
  const xs = Float64Array.from(new Set([...skeleton.xs.subarray(0, -1), ...whole.bT])).sort();
  const tips = xs.map((b) => interpolate(whole.bT, whole.hAPerM, b));
  const ys = new Float64Array(xs.length);
  for (let i = 1; i < xs.length; i++) {
    const least = ys[i - 1] + LEAST_SLOPE_SHARE * (tips[i] - tips[i - 1]);
    ys[i] = Math.max(least, tips[i] - interpolate(skeleton.xs, skeleton.ys, xs[i]));
  }
  return () => new Masing(new OddLine({ xs, ys }), new OddLine(skeleton));
}

export function loopEnergyAt(energy: LoopEnergy, bT: number): number {
  if ('alpha' in energy) return energy.kJPerM3 * bT ** energy.alpha;
  const { bPeakT: xs, energyJPerM3: ys } = energy;
  const least = RAYLEIGH_BELOW * xs[0];
  if (bT < least) return loopEnergyAt(energy, least) * (bT / least) ** 3;
  if (xs.length === 1) return ys[0] * (bT / xs[0]) ** 2;
  const i = cellOf(xs, bT);
  const exponent = Math.log(ys[i + 1] / ys[i]) / Math.log(xs[i + 1] / xs[i]);
  if (bT > xs[i + 1]) return ys[i + 1] * (bT / xs[i + 1]) ** Math.min(exponent, 2);
  return ys[i] * (bT / xs[i]) ** (bT < xs[0] ? clamp(exponent, 1.5, 3) : exponent);
}

/** A skeleton F encloses W(b) = 8·∫F − 4·b·F, which gives each of its slopes from the one before. */
function skeletonOf(
  energy: LoopEnergy,
  saturationT: number,
): { xs: Float64Array; ys: Float64Array } {
  const xs = tabulate(ROWS + 2, (i) => saturationT * (i > ROWS ? 1e4 : (i / ROWS) ** 3));
  // No loop grows past saturation.
  const areas = xs.map((b) => loopEnergyAt(energy, Math.min(b, saturationT)));
  const secants = new Float64Array(xs.length);
  for (let i = ROWS; i > 0; i--)
    secants[i] = secants[i + 1] + (areas[i + 1] - areas[i]) / (4 * xs[i] * xs[i + 1]);
  const ys = secants.map((secant, i) => secant * xs[i]);
  // A straight line added to F changes no area; this one keeps F rising.
  const { min } = extent(tabulate(ROWS + 1, (i) => (ys[i + 1] - ys[i]) / (xs[i + 1] - xs[i])));
  return { xs, ys: ys.map((y, i) => y - min * xs[i]) };
}
