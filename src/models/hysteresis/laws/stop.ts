import { MU0_H_PER_M } from '../../../constants.js';
import { interpolate } from '../../../signal/interpolation.js';
import { clamp, scaled, tabulate } from '../../../signal/samples.js';
import { knotsAlong } from '../identify/knots.js';
import type { HysteresisModel } from '../model.js';
import { oncePerLaw } from '../tables.js';
import type { PlayLaw } from './play.js';

export interface StopParameters {
  /** The loop's midline: J = Σ jT·x/(1 + xⁿ)^(1/n), with x = H/kneeAPerM and n the sharpness. */
  midline: readonly { jT: number; kneeAPerM: number; sharpness: number }[];
  /** Half the width of the major loop at B = 0. */
  coercivityAPerM: number;
  /** How much wider the loop grows toward the knee, as a share of its width at B = 0. */
  widening: number;
  /** The travel of B after a reversal over which the loop opens: the range of the stops' widths. */
  opensOverT: readonly [number, number];
  /** Each stop's share of the coercivity goes as its width to this power. */
  shareExponent: number;
}

const STOPS = 14;
const MIDLINE_STEPS = 8192;
const PLAY_CELLS = 480;

export function saturationT({ midline }: StopParameters): number {
  return midline.reduce((sum, { jT }) => sum + jT, 0);
}

/**
 * H = H_midline(B) + g(B)·Σ wₖ·sₖ. Each stop sₖ follows the changes of B but stays within ±rₖ, so
 * minor loops close and are wiped out exactly. g fades at saturation, where dB/dH tends to μ0.
 */
export class StopModel implements HysteresisModel {
  slope = 0;
  private bT = 0;
  private readonly stopsT = new Float64Array(STOPS);
  private readonly widthsT: Float64Array;
  private readonly weights: Float64Array;
  private readonly saturationT: number;
  private readonly stepT: number;
  private readonly midlineAPerM: Float64Array;

  constructor(private readonly parameters: StopParameters) {
    ({ widthsT: this.widthsT, weights: this.weights } = stopsOf(parameters));
    this.saturationT = saturationT(parameters);
    this.stepT = midlineStepT(parameters);
    this.midlineAPerM = tabulateMidline(parameters, this.stepT);
  }

  fieldAt(bT: number): number {
    const { stopsT, widthsT, weights, midlineAPerM } = this;
    const travelT = bT - this.bT;
    let loopAPerM = 0;
    let loopSlope = 0;
    for (let k = 0; k < STOPS; k++) {
      const freeT = stopsT[k] + travelT;
      const stopT = clamp(freeT, -widthsT[k], widthsT[k]);
      loopAPerM += weights[k] * stopT;
      if (stopT === freeT) loopSlope += weights[k];
    }
    const x = clamp(bT / this.saturationT, -1, 1);
    const x2 = x * x;
    const x6 = x2 * x2 * x2;
    const widened = 1 + this.parameters.widening * x2;
    const fading = 1 - x6 * x6;
    const width = widened * fading;
    const widthSlope =
      x2 === 1
        ? 0
        : (2 * x * (this.parameters.widening * fading - 6 * x6 * x2 * x2 * widened)) /
          this.saturationT;

    const position = Math.abs(bT) / this.stepT;
    const cell = Math.min(Math.floor(position), MIDLINE_STEPS);
    const riseAPerM =
      cell === MIDLINE_STEPS
        ? this.stepT / MU0_H_PER_M
        : midlineAPerM[cell + 1] - midlineAPerM[cell];
    this.slope = riseAPerM / this.stepT + width * loopSlope + widthSlope * loopAPerM;
    return Math.sign(bT) * (midlineAPerM[cell] + (position - cell) * riseAPerM) + width * loopAPerM;
  }

  moveTo(bT: number): void {
    const { stopsT, widthsT } = this;
    for (let k = 0; k < STOPS; k++)
      stopsT[k] = clamp(stopsT[k] + bT - this.bT, -widthsT[k], widthsT[k]);
    this.bT = bT;
  }
}

/** The same law as play hysterons, which the vector model takes: a stop is B less a hysteron. */
export const playLawOf = oncePerLaw((parameters: StopParameters): PlayLaw => {
  const { widthsT, weights } = stopsOf(parameters);
  const stepT = midlineStepT(parameters);
  const hAPerM = [...tabulateMidline(parameters, stepT)];
  const midline = { hAPerM, bT: hAPerM.map((_, i) => i * stepT) };
  const bT = knotsAlong(midline, MIDLINE_STEPS * stepT, parameters.coercivityAPerM, PLAY_CELLS);
  return {
    model: 'play',
    widthsT: [...widthsT],
    bT,
    midlineAPerM: bT.map((b) => interpolate(midline.bT, hAPerM, b)),
    weightsAPerMT: bT.map((b) => {
      const x = Math.min(1, b / saturationT(parameters));
      const width = (1 + parameters.widening * x ** 2) * (1 - x ** 12);
      return Array.from(weights, (weight) => width * weight);
    }),
  };
});

function stopsOf(parameters: StopParameters): { widthsT: Float64Array; weights: Float64Array } {
  const [narrowestT, widestT] = parameters.opensOverT;
  const widthsT = tabulate(STOPS, (k) => narrowestT * (widestT / narrowestT) ** (k / (STOPS - 1)));
  const shares = widthsT.map((widthT) => widthT ** parameters.shareExponent);
  const total = shares.reduce((sum, share) => sum + share);
  const fieldsAPerM = scaled(shares, parameters.coercivityAPerM / total);
  return { widthsT, weights: fieldsAPerM.map((field, k) => field / widthsT[k]) };
}

function midlineStepT(parameters: StopParameters): number {
  return (saturationT(parameters) + 0.6) / MIDLINE_STEPS;
}

/** H at even steps of B, by Newton's method from below, which is safe since B(H) is concave. */
function tabulateMidline({ midline }: StopParameters, stepT: number): Float64Array {
  let hAPerM = 0;
  return tabulate(MIDLINE_STEPS + 1, (step) => {
    for (;;) {
      let bT = MU0_H_PER_M * hAPerM;
      let permeability = MU0_H_PER_M;
      for (const { jT, kneeAPerM, sharpness } of midline) {
        const base = 1 + (hAPerM / kneeAPerM) ** sharpness;
        const secant = jT / kneeAPerM / base ** (1 / sharpness);
        bT += secant * hAPerM;
        permeability += secant / base;
      }
      const missT = step * stepT - bT;
      hAPerM += missT / permeability;
      if (!(missT > 1e-7)) return hAPerM;
    }
  });
}
