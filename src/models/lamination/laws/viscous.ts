import { clamp } from '../../../signal/samples.js';
import type { TimeStep } from '../solver/backward-difference.js';
import type { DynamicField, LayerState, Scales } from './dynamic-field.js';

/** Below this share of the usual rate a power law turns straight, so that its slope stays finite. */
const STRAIGHT_BELOW = 1e-3;

/** sign(r)·|r|^exponent for each layer's rate r, with a slope that Newton's method can follow. */
class PowerLaw {
  slope = 0;
  private readonly lastRates: Float64Array;

  constructor(
    private readonly exponent: number,
    private readonly leastRate: number,
    layers: number,
  ) {
    this.lastRates = new Float64Array(layers);
  }

  at(layer: number, rate: number): number {
    const { exponent, leastRate, lastRates } = this;
    const square = rate * rate + leastRate * leastRate;
    const secant = exponent === 1 ? 1 : Math.exp(((exponent - 1) / 2) * Math.log(square));
    // A root's tangent overshoots zero, and would swing about it for ever. Its secant does not.
    const hasCrossed = exponent < 1 && rate * lastRates[layer] < 0;
    this.slope = hasCrossed ? secant : secant * (1 + ((exponent - 1) * rate * rate) / square);
    lastRates[layer] = rate;
    return secant * rate;
  }
}

/** sign(ḃ)·|ḃ·(1 − b²/Bs²)/R0|^(1/γ): Orosz and others, Energies 16, 6547 (2023), (29). */
export class ViscousField implements DynamicField {
  slope = 0;
  private readonly power: PowerLaw;
  private readonly factors: Float64Array;

  constructor(
    private readonly law: { r0: number; gamma: number; saturationT?: number },
    { layers, frequencyHz, bT }: Scales,
  ) {
    this.power = new PowerLaw(1 / law.gamma, STRAIGHT_BELOW * frequencyHz * bT, layers);
    this.factors = new Float64Array(layers).fill(law.r0 ** (-1 / law.gamma));
  }

  /** The factor takes b from the last rate: as accurate as the step, and it keeps the law rising. */
  begin({ stepS }: TimeStep, { bT, ratesTPerS }: LayerState): void {
    const { r0, gamma, saturationT } = this.law;
    if (saturationT === undefined) return;
    for (let i = 0; i < bT.length; i++) {
      const share = (bT[i] + stepS * ratesTPerS[i]) / saturationT;
      this.factors[i] = Math.exp(Math.log(Math.max(0, 1 - share * share) / r0) / gamma);
    }
  }

  fieldAt(layer: number, rateTPerS: number): number {
    const field = this.factors[layer] * this.power.at(layer, rateTPerS);
    this.slope = this.factors[layer] * this.power.slope;
    return field;
  }
}

/**
 * ḣ_static = sign(h − h_static)·(9/16)·kd·(h − h_static)², solved for h − h_static:
 * de la Barrière and others, IEEE Trans. Magn. 59(11) (2023), (8).
 */
export class DynamicPreisachField implements DynamicField {
  slope = 0;
  private readonly power: PowerLaw;
  private readonly factor: number;
  /** Of the static field: its value, its rate in the last step, and how that rate was changing. */
  private earlierAPerM?: Float64Array;
  private readonly rates: Float64Array;
  private readonly changes: Float64Array;
  /** What takes the mean rate of this step to the rate at its end. */
  private readonly leads: Float64Array;
  private stepS = 1;
  private earlierStepS = 1;

  constructor({ kdMPerAS }: { kdMPerAS: number }, { layers, frequencyHz, hAPerM }: Scales) {
    this.power = new PowerLaw(1 / 2, STRAIGHT_BELOW * frequencyHz * hAPerM, layers);
    this.factor = 4 / (3 * Math.sqrt(kdMPerAS));
    this.rates = new Float64Array(layers);
    this.changes = new Float64Array(layers);
    this.leads = new Float64Array(layers);
  }

  /** The rate jumps at each corner of the static law. Only a trend that lasts two steps is carried on. */
  begin({ stepS, carry }: TimeStep, { staticAPerM }: LayerState): void {
    const { rates, changes, leads } = this;
    const earlier = (this.earlierAPerM ??= staticAPerM.slice());
    for (let i = 0; i < earlier.length; i++) {
      const rate = (staticAPerM[i] - earlier[i]) / this.stepS;
      const change = (2 * (rate - rates[i])) / (this.stepS + this.earlierStepS);
      const trend = clamp(change, Math.min(0, changes[i]), Math.max(0, changes[i]));
      leads[i] = carry > 0 ? (trend * stepS) / 2 : 0;
      rates[i] = rate;
      changes[i] = change;
    }
    earlier.set(staticAPerM);
    this.earlierStepS = this.stepS;
    this.stepS = stepS;
  }

  fieldAt(layer: number, _rateTPerS: number, staticAPerM: number, staticSlope: number): number {
    const riseAPerM = staticAPerM - (this.earlierAPerM?.[layer] ?? 0);
    const root = this.power.at(layer, riseAPerM / this.stepS + this.leads[layer]);
    this.slope = (this.factor * this.power.slope * staticSlope) / this.stepS;
    return this.factor * root;
  }
}
