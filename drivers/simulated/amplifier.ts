import { DelayLine } from './delay-line.js';
import type { BenchSettings } from './options.js';

/** A first-order low-pass filter, exact for an input that is straight between steps. */
class LowPass {
  private input = 0;
  private output = 0;
  private readonly decay: number;
  private readonly lag: number;

  constructor(cornerHz: number, stepS: number) {
    const steps = 2 * Math.PI * cornerHz * stepS;
    this.decay = Math.exp(-steps);
    this.lag = steps === 0 ? 1 : -Math.expm1(-steps) / steps;
  }

  next(input: number): number {
    this.output = input + this.decay * (this.output - this.input) - this.lag * (input - this.input);
    this.input = input;
    return this.output;
  }
}

/** The linear part of a power amplifier. The circuit applies its clipping, which depends on the load. */
export class AmplifierStage {
  private readonly delay: DelayLine;
  private readonly firstPole: LowPass;
  private readonly secondPole: LowPass;
  private readonly coupling: LowPass;
  private readonly gain: number;
  private readonly offsetV: number;
  private readonly curvaturePerV: number;

  constructor(settings: BenchSettings['amplifier'], nominalGain: number, stepS: number) {
    this.delay = new DelayLine(settings.delayS / stepS);
    this.firstPole = new LowPass(settings.bandwidthHz, stepS);
    this.secondPole = new LowPass(4 * settings.bandwidthHz, stepS);
    this.coupling = new LowPass(settings.acCouplingHz, stepS);
    this.gain = nominalGain * (1 + settings.gainErrorPercent / 100);
    this.curvaturePerV = (2 * settings.distortionPercent) / 100 / 10;
    // The coupling capacitor has long since charged to the offset.
    this.offsetV = settings.acCouplingHz > 0 ? 0 : settings.offsetV;
  }

  /** The volts or amperes that the amplifier tries to deliver. The drive's mean square keeps DC out of the distortion. */
  next(driveV: number, meanSquareV2 = 0): number {
    const distortedV = driveV + this.curvaturePerV * (driveV * driveV - meanSquareV2);
    const filteredV = this.secondPole.next(this.firstPole.next(this.delay.next(distortedV)));
    return this.gain * (filteredV - this.coupling.next(filteredV) + this.offsetV);
  }
}
