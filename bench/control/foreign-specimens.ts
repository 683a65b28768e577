import { MU0_H_PER_M } from '../../src/constants.js';
import type { HysteresisModel } from '../../src/models/hysteresis/model.js';
import { StopModel } from '../../src/models/hysteresis/stop.js';
import { clamp } from '../../src/signal/samples.js';

/** Static laws unlike the simulator's own, so that the controller is also judged on loops that it was not built beside. */

/** Jiles–Atherton driven by B, with M = c·M_an + (1 − c)·M_irr: loops that drift and do not close. */
export class JilesAtherton implements HysteresisModel {
  slope = 0;
  private state = { bT: 0, mAPerM: 0 };

  constructor(
    private readonly p = { msAPerM: 1.45e6, aAPerM: 90, kAPerM: 55, c: 0.2, alpha: 1.2e-4 },
  ) {}

  fieldAt(bT: number): number {
    const { mAPerM, share } = this.magnetisationAt(bT);
    this.slope = (1 - share) / MU0_H_PER_M;
    return bT / MU0_H_PER_M - mAPerM;
  }

  moveTo(bT: number): void {
    this.state = { bT, mAPerM: this.magnetisationAt(bT).mAPerM };
  }

  /** `share` is μ0·dM/dB. */
  private magnetisationAt(bT: number): { mAPerM: number; share: number } {
    const { msAPerM, aAPerM, kAPerM, c, alpha } = this.p;
    const travelT = bT - this.state.bT;
    const steps = clamp(Math.ceil(Math.abs(travelT) / 0.004), 1, 1000);
    let { mAPerM } = this.state;
    let share = 0;
    for (let step = 0; step < steps; step++) {
      const x =
        ((this.state.bT + (travelT * step) / steps) / MU0_H_PER_M - (1 - alpha) * mAPerM) / aAPerM;
      const isSmall = Math.abs(x) < 1e-3;
      const anhysteretic = msAPerM * (isSmall ? x / 3 : 1 / Math.tanh(x) - 1 / x);
      const reversible =
        (msAPerM / aAPerM) * (isSmall ? 1 / 3 : 1 / x ** 2 - 1 / Math.sinh(x) ** 2);
      const chi =
        c * reversible + Math.max(0, ((anhysteretic - mAPerM) * Math.sign(travelT)) / kAPerM);
      share = chi / (1 + (1 - alpha) * chi);
      mAPerM += (share * travelT) / steps / MU0_H_PER_M;
    }
    return { mAPerM, share };
  }
}

/** A square loop whose knee is nearly a corner: the permeability falls a thousandfold within 50 mT. */
export function wallLoop(): HysteresisModel {
  return new StopModel({
    midline: [{ jT: 1.55, kneeAPerM: 60, sharpness: 6 }],
    coercivityAPerM: 25,
    widening: 0,
    opensOverT: [0.005, 0.05],
    shareExponent: 0,
  });
}
