import { MU0_H_PER_M } from '../../src/constants.js';
import type { Sensor } from '../rig.js';
import { DelayLine } from './delay-line.js';

/** How one sensor and its input differ from what the rig says of them. */
export interface SensorErrors {
  inputGainPercent: number;
  inputDelayS: number;
  /** Of a shunt's resistance or a coil's area-turns. */
  sensorPercent?: number;
  /** Of a preamplifier, which a loop-back passes by. */
  sensorDelayS?: number;
  shuntInductanceH?: number;
  /** −1 for swapped leads, 0 for an open one. */
  connection?: number;
}

/** From what a sensor senses to the volts that its converter is given, one time step after another. */
export class SensorChain {
  private inputLag = new DelayLine(0);
  private sensorLag: DelayLine | undefined;
  private readonly inputGain: number;
  private readonly voltsPerUnit: number;
  private readonly voltsPerRate: number;

  constructor(
    readonly sensor: Sensor,
    private readonly errors: SensorErrors,
  ) {
    const { shuntOhm = 1, areaTurnsM2 } = sensor;
    const gain = sensor.gain * (errors.connection ?? 1);
    this.inputGain = 1 + errors.inputGainPercent / 100;
    this.voltsPerUnit =
      gain *
      (areaTurnsM2 === undefined ? shuntOhm : MU0_H_PER_M * areaTurnsM2) *
      (1 + (errors.sensorPercent ?? 0) / 100);
    this.voltsPerRate = gain * (errors.shuntInductanceH ?? 0);
  }

  setStep(stepS: number): void {
    const { inputDelayS, sensorDelayS } = this.errors;
    this.inputLag = new DelayLine(inputDelayS / stepS);
    this.sensorLag = sensorDelayS ? new DelayLine(sensorDelayS / stepS) : undefined;
  }

  /** Amperes and their rate for a shunt, volts for a winding, A/m per second for an H coil. */
  sense(value: number, ratePerS = 0): number {
    const volts = this.voltsPerUnit * value + this.voltsPerRate * ratePerS;
    return this.direct(this.sensorLag?.next(volts) ?? volts);
  }

  /** Volts wired straight to the input. */
  direct(volts: number): number {
    return this.inputGain * this.inputLag.next(volts);
  }
}
