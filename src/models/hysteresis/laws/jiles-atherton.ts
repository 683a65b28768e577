import { z } from 'zod';
import { MU0_H_PER_M } from '../../../constants.js';
import { clamp } from '../../../signal/samples.js';
import type { TwoWayModel } from '../model.js';

export interface JilesAthertonParameters {
  msAPerM: number;
  aAPerM: number;
  kAPerM: number;
  c: number;
  alpha: number;
}

export const jilesAthertonSchema = z
  .strictObject({
    model: z.literal('jiles-atherton'),
    msAPerM: z.number().min(1e3).max(1e7),
    aAPerM: z.number().min(1e-3).max(1e7),
    kAPerM: z.number().min(1e-3).max(1e7),
    c: z.number().min(0).lt(1),
    alpha: z.number().min(0).lt(1),
  })
  .check(({ value, issues }) => {
    const limit = issues.length > 0 ? Infinity : largestAlpha(value);
    if (value.alpha < limit) return;
    issues.push({
      code: 'custom',
      input: value.alpha,
      path: ['alpha'],
      message: `must be below ${limit.toPrecision(3)} with these Ms, a, k and c, or the loop leans backward`,
    });
  });

export const JILES_ATHERTON_EQUATION =
  'M = c·Man + (1 − c)·Mirr, Man = Ms·(coth(He/a) − a/He), dMirr/dHe = (Man − Mirr)/(k·δ), He = H + α·M';

const GRID_STEP = 1 / 32;
const GRID_MIDDLE = 720;
const MAX_ITERATIONS = 100;

/**
 * Jiles and Atherton, J. Magn. Magn. Mater. 61, 48 (1986). In He the equation for Mirr is linear,
 * so a branch is the major one plus a decaying exponential: the result owes nothing to step size.
 */
export class JilesAtherton implements TwoWayModel {
  slope = 0;
  private readonly lags: Float64Array;
  /** The accepted state: He/a, Mirr/Ms and M/Ms. */
  private x = 0;
  private irreversible = 0;
  private m = 0;
  /** Where the present branch leaves its reversible start, and how far it is from the major one. */
  private direction = 0;
  private onsetX = 0;
  private onsetGap = 0;
  /** The last state tried, and dm/dx there. */
  private trialX = 0;
  private trialIrreversible = 0;
  private trialM = 0;
  private trialRise = 0;
  private trialIrreversibleRise = 0;
  private trialBT = 0;

  constructor(private readonly parameters: JilesAthertonParameters) {
    this.lags = majorLags(parameters.kAPerM / parameters.aAPerM);
    this.fieldAt(0);
  }

  fieldAt(bT: number): number {
    const { msAPerM, aAPerM, alpha } = this.parameters;
    this.solve(bT / MU0_H_PER_M / aAPerM, ((1 - alpha) * msAPerM) / aAPerM);
    this.trialBT = bT;
    return aAPerM * this.trialX - alpha * msAPerM * this.trialM;
  }

  fluxDensityAt(hAPerM: number): number {
    const { msAPerM, aAPerM, alpha } = this.parameters;
    this.solve(hAPerM / aAPerM, (-alpha * msAPerM) / aAPerM);
    return (this.trialBT = MU0_H_PER_M * (hAPerM + msAPerM * this.trialM));
  }

  moveTo(bT: number): void {
    if (bT !== this.trialBT) this.fieldAt(bT);
    this.x = this.trialX;
    this.irreversible = this.trialIrreversible;
    this.m = this.trialM;
  }

  /** Newton's method on x + weight·m(x) = goal, kept within a bracket. B and H are both such sums. */
  private solve(goal: number, weight: number): void {
    const isRising = goal >= this.x + weight * this.m;
    this.startBranch(isRising ? 1 : -1);
    let low = isRising ? this.x : goal - Math.abs(weight);
    let high = isRising ? goal + Math.abs(weight) : this.x;
    let x = clamp(this.trialX, low, high);
    if (x !== this.trialX || x === this.x) this.evaluate(x);
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const miss = goal - x - weight * this.trialM;
      const step = miss / (1 + weight * this.trialRise);
      if (Math.abs(step) <= 1e-6 * Math.min(1, Math.abs(x - this.x)) + 1e-12 * (1 + Math.abs(x))) {
        this.trialX += step;
        this.trialM += step * this.trialRise;
        this.trialIrreversible += step * this.trialIrreversibleRise;
        break;
      }
      if (miss > 0) low = x;
      else high = x;
      x = x + step > low && x + step < high ? x + step : (low + high) / 2;
      this.evaluate(x);
    }
    const { msAPerM, aAPerM, alpha } = this.parameters;
    const chi = (this.trialRise * msAPerM) / aAPerM;
    this.slope = (1 - alpha * chi) / (MU0_H_PER_M * (1 + (1 - alpha) * chi));
  }

  /** Mirr rests after a reversal, until the anhysteretic passes it. */
  private startBranch(direction: number): void {
    if (direction === this.direction) return;
    const resting = direction * this.irreversible;
    const x = direction * this.x;
    this.direction = direction;
    this.onsetX = langevin(x) >= resting ? x : inverseLangevin(resting);
    this.onsetGap = resting - langevin(this.onsetX) + this.lagAt(this.onsetX);
  }

  private evaluate(signedX: number): void {
    const { aAPerM, kAPerM, c } = this.parameters;
    const { direction, onsetX } = this;
    const x = direction * signedX;
    const anhysteretic = langevin(x);
    let irreversible = direction * this.irreversible;
    this.trialIrreversibleRise = 0;
    if (x >= onsetX) {
      const decay = Math.exp(((onsetX - x) * aAPerM) / kAPerM);
      const lag = Math.max(0, this.lagAt(x) - this.onsetGap * decay);
      irreversible = Math.max(irreversible, anhysteretic - lag);
      this.trialIrreversibleRise = (lag * aAPerM) / kAPerM;
    }
    this.trialX = signedX;
    this.trialIrreversible = direction * irreversible;
    this.trialM = direction * (c * anhysteretic + (1 - c) * irreversible);
    this.trialRise = c * langevinSlope(x, anhysteretic) + (1 - c) * this.trialIrreversibleRise;
  }

  private lagAt(x: number): number {
    const { lags } = this;
    const size = Math.abs(x);
    const u = Math.sign(x) * Math.log(size + Math.sqrt(size * size + 1));
    const position = clamp(GRID_MIDDLE + u / GRID_STEP, 1, lags.length - 3);
    const i = Math.floor(position);
    const t = position - i;
    const [before, from, to, after] = [lags[i - 1], lags[i], lags[i + 1], lags[i + 2]];
    const cubic = 3 * (from - to) + after - before;
    return (
      from + 0.5 * t * (to - before + t * (2 * before - 5 * from + 4 * to - after + t * cubic))
    );
  }
}

/** Past this α the major loop, which has the largest susceptibility of all, has dH/dB < 0. */
export function largestAlpha(parameters: Omit<JilesAthertonParameters, 'alpha'>): number {
  const { msAPerM, aAPerM, kAPerM, c } = parameters;
  const lags = majorLags(kAPerM / aAPerM);
  let steepest = 0;
  for (let i = 0; i < lags.length; i++) {
    const rise = (c * GRID.slopes[2 * i]) / aAPerM + ((1 - c) * lags[i]) / kAPerM;
    steepest = Math.max(steepest, rise);
  }
  return 0.999 / (steepest * msAPerM);
}

/** He/a and the anhysteretic's slope, at the table's nodes and halfway between them. */
const GRID = (() => {
  const x = new Float64Array(4 * GRID_MIDDLE + 1).map((_, i) =>
    Math.sinh((i / 2 - GRID_MIDDLE) * GRID_STEP),
  );
  for (let i = 1; i < x.length; i += 2) x[i] = (x[i - 1] + x[i + 1]) / 2;
  return { x, slopes: x.map((at) => langevinSlope(at, langevin(at))) };
})();

let lastTable = { pinning: NaN, lags: new Float64Array() };

/** (Man − Mirr)/Ms on the rising major branch: dL/dx = Man′ − L/pinning, with Man′ a parabola in each step. */
function majorLags(pinning: number): Float64Array {
  if (pinning === lastTable.pinning) return lastTable.lags;
  const { x, slopes } = GRID;
  const lags = new Float64Array(2 * GRID_MIDDLE + 1);
  for (let i = 1; i < lags.length; i++) {
    const step = x[2 * i] - x[2 * i - 2];
    const r = step / pinning;
    const decay = Math.exp(-r);
    // The moments of e^(−r·s) over s in [0, 1], s counting back from the step's end.
    const m0 = -Math.expm1(-r) / r;
    const m1 = r < 1e-3 ? 1 / 2 - r / 3 : (m0 - decay) / r;
    const m2 = r < 1e-3 ? 1 / 3 - r / 4 : (2 * m1 - decay) / r;
    const gain =
      slopes[2 * i] * (m0 - 3 * m1 + 2 * m2) +
      slopes[2 * i - 1] * 4 * (m1 - m2) +
      slopes[2 * i - 2] * (2 * m2 - m1);
    lags[i] = lags[i - 1] * decay + step * gain;
  }
  lastTable = { pinning, lags };
  return lags;
}

function langevin(x: number): number {
  const size = Math.abs(x);
  if (size < 0.03) return x * (1 / 3 - x * x * (1 / 45 - (2 * x * x) / 945));
  const coth = size > 20 ? 1 : 1 + 2 / (Math.exp(2 * size) - 1);
  return Math.sign(x) * (coth - 1 / size);
}

function langevinSlope(x: number, value: number): number {
  if (Math.abs(x) > 20) return 1 / (x * x);
  return x === 0 ? 1 / 3 : 1 - value * value - (2 * value) / x;
}

function inverseLangevin(value: number): number {
  const y = clamp(value, -1 + 1e-15, 1 - 1e-15);
  let x = (y * (3 - y * y)) / (1 - y * y);
  for (let iteration = 0; iteration < 4; iteration++) {
    const reached = langevin(x);
    x += (y - reached) / langevinSlope(x, reached);
  }
  return x;
}
