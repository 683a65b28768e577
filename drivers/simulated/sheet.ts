import { dynamicTermsOf } from '../../src/models/hysteresis/dynamics.js';
import type { HysteresisModel } from '../../src/models/hysteresis/model.js';
import type { SheetMaterial } from './materials.js';
import type { BenchSettings } from './options.js';
import { Warmth } from './warmth.js';

const MAX_ITERATIONS = 60;

/**
 * The specimen, stepped by the second-order backward difference: stable deep in saturation, and
 * with no half-step lag between H and Ḃ, which would show as loss.
 */
export class Sheet extends Warmth {
  bT = 0;
  hAPerM = 0;
  rateTPerS = 0;
  private earlierBT = 0;
  private trialBT = 0;
  private stepS = 1;
  private readonly termsAt: ReturnType<typeof dynamicTermsOf>;

  constructor(
    private readonly hysteresis: HysteresisModel,
    material: SheetMaterial,
    settings: BenchSettings['specimen'],
  ) {
    super(material, settings);
    this.termsAt = dynamicTermsOf(material.dynamics);
    this.magnetise(settings.remanenceT);
  }

  setStep(stepS: number): void {
    this.stepS = stepS;
    this.earlierBT = this.bT;
    this.rateTPerS = 0;
  }

  /** Find the next state with H + rateWeight·Ḃ = goalAPerM, as the circuit around it demands. */
  solve(rateWeight: number, goalAPerM: number): void {
    const { hysteresis, staticScale, conductivity } = this;
    const teslaPerRate = (2 * this.stepS) / 3;
    const restingBT = (4 * this.bT - this.earlierBT) / 3;
    let rate = this.rateTPerS;
    let low = -Infinity;
    let high = Infinity;
    let staticAPerM = 0;
    let eddy = 0;
    let excess = 0;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const bT = restingBT + teslaPerRate * rate;
      const terms = this.termsAt(bT, conductivity * rate);
      eddy = terms.eddy * conductivity;
      excess = terms.excess * this.rootOfConductivity;
      staticAPerM = staticScale * hysteresis.fieldAt(bT);
      const staticSlope = staticScale * Math.max(hysteresis.slope, 1e-3) * teslaPerRate;
      // With the static field taken as straight, the step is a quadratic in √|Ḃ|.
      const rest = goalAPerM - staticAPerM + staticSlope * rate;
      const linear = staticSlope + eddy + rateWeight;
      const root =
        (2 * rest) / (excess + Math.sqrt(excess * excess + 4 * linear * Math.abs(rest)) || 1);
      const next = root * Math.abs(root);
      const change = next - rate;
      if (Math.abs(change) <= 1e-4 * Math.abs(rate) + 1e-10 / teslaPerRate) {
        staticAPerM += staticSlope * change;
        rate = next;
        break;
      }
      if (change > 0) low = rate;
      else high = rate;
      rate = next > low && next < high ? next : (low + high) / 2;
    }
    this.rateTPerS = rate;
    this.trialBT = restingBT + teslaPerRate * rate;
    this.hAPerM = staticAPerM + eddy * rate + excess * Math.sign(rate) * Math.sqrt(Math.abs(rate));
  }

  /** Make the last solution the present state. */
  accept(): void {
    this.earlierBT = this.bT;
    this.bT = this.trialBT;
    this.hysteresis.moveTo(this.bT);
    this.heatJPerM3 += this.hAPerM * this.rateTPerS * this.stepS;
  }

  /** Raise the flux until the specimen would keep `remanenceT`, then take the field away. */
  private magnetise(remanenceT: number): void {
    const { hysteresis } = this;
    const stepT = Math.sign(remanenceT) * 0.002;
    while (hysteresis.fieldAt(remanenceT) * stepT > 0 || Math.abs(this.bT) < Math.abs(remanenceT)) {
      hysteresis.moveTo((this.bT += stepT));
      if (Math.abs(this.bT) > 3) break;
    }
    while (hysteresis.fieldAt(this.bT) * stepT > 0) hysteresis.moveTo((this.bT -= stepT));
  }
}
