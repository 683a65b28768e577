import type { HysteresisModel } from '../../src/models/hysteresis/model.js';
import { StopModel } from '../../src/models/hysteresis/stop.js';
import { meanProduct, tabulate } from '../../src/signal/samples.js';
import type { BenchDescription } from '../instrument.js';
import type { Rig } from '../rig.js';
import { AmplifierStage } from './amplifier.js';
import { Circuit } from './circuit.js';
import { DelayLine } from './delay-line.js';
import { MATERIALS } from './materials.js';
import { type BenchSettings, settingsOf, type SimulationOptions } from './options.js';
import { Sheet } from './sheet.js';

interface SensorVolts {
  currentV: Float64Array;
  secondaryV: Float64Array;
}

/** The least number of time steps in a period, however few samples are taken. */
const STEPS_PER_PERIOD = 1024;
/** Setting up an instrument takes time, in which currents die away and offsets act. */
const IDLE_S = 0.05;
const IDLE_STEPS = 100;

/** The analogue side of the bench: from the drive voltage to the voltages at the inputs. */
export class Plant {
  readonly settings: BenchSettings;
  readonly sheet: Sheet;
  /** What really happened, for tests and benchmarks to hold the measurements against. */
  readonly truth = { peakCurrentA: 0, meanBT: 0, periods: 0 };
  /** The drive goes straight to both inputs, and the amplifier gets nothing. */
  isLoopedBack = false;
  private readonly rig: Rig;
  private readonly circuit: Circuit;
  private stepS = 0;
  private stepsPerSample = 1;
  private amplifier: AmplifierStage;
  private currentLag = new DelayLine(0);
  private secondaryLag = new DelayLine(0);

  constructor(options: SimulationOptions, bench: BenchDescription, hysteresis?: HysteresisModel) {
    const material = MATERIALS[options.material];
    this.rig = bench.rig;
    this.settings = settingsOf(options, bench);
    this.sheet = new Sheet(
      hysteresis ?? new StopModel(material.hysteresis),
      material,
      this.settings.specimen,
    );
    this.circuit = new Circuit(this.sheet, this.settings, this.rig);
    this.amplifier = this.setStep(IDLE_S / IDLE_STEPS);
  }

  /** Rest with the drive at zero, then go on at a new sample rate. */
  retime(frequencyHz: number, samplesPerPeriod: number, delaySamples = 0): void {
    const idle = this.setStep(IDLE_S / IDLE_STEPS);
    for (let step = 0; step < IDLE_STEPS; step++) this.circuit.step(idle.next(0));
    // An odd number has a step in the very middle of each sample.
    this.stepsPerSample = Math.ceil(STEPS_PER_PERIOD / samplesPerPeriod) | 1;
    this.amplifier = this.setStep(
      1 / (frequencyHz * samplesPerPeriod * this.stepsPerSample),
      delaySamples / (frequencyHz * samplesPerPeriod),
    );
    const skewSteps = this.settings.converters.skewS / this.stepS;
    this.currentLag = new DelayLine(Math.max(skewSteps, 0));
    this.secondaryLag = new DelayLine(Math.max(-skewSteps, 0));
  }

  /** Play whole periods of the drive, and return the two sensors' volts at each of its samples. */
  run(driveV: Float64Array, periods: number): SensorVolts {
    if (this.isLoopedBack) return this.runLoopedBack(driveV, periods);
    const { amplifier, circuit, stepsPerSample, truth } = this;
    const { converters, faults } = this.settings;
    const { current, secondary } = this.rig.channels;
    const voltsPerAmp =
      current.shuntOhm *
      current.gain *
      (1 + converters.currentGainErrorPercent / 100) *
      (faults.reversedCurrent ? -1 : 1);
    const secondaryGain = faults.openSecondary
      ? 0
      : secondary.gain *
        (1 + converters.secondaryGainErrorPercent / 100) *
        (faults.reversedSecondary ? -1 : 1);
    const meanSquareV2 = meanProduct(driveV, driveV);
    const currentV = new Float64Array(periods * driveV.length);
    const secondaryV = new Float64Array(currentV.length);
    for (let start = 0; start < currentV.length; start += driveV.length) {
      let sumBT = 0;
      for (let sample = 0; sample < driveV.length; sample++) {
        for (let step = 0; step < stepsPerSample; step++) {
          circuit.step(amplifier.next(driveV[sample], meanSquareV2));
          truth.peakCurrentA = Math.max(truth.peakCurrentA, Math.abs(circuit.currentA));
          const laggedA = this.currentLag.next(circuit.currentA);
          const laggedV = this.secondaryLag.next(circuit.secondaryV);
          // The output holds each sample, and the inputs are read in the middle of it.
          if (step !== stepsPerSample >> 1) continue;
          currentV[start + sample] = voltsPerAmp * laggedA;
          secondaryV[start + sample] = secondaryGain * laggedV;
        }
        sumBT += this.sheet.bT;
      }
      this.sheet.warm(this.stepS * stepsPerSample * driveV.length);
      truth.meanBT = sumBT / driveV.length;
      truth.periods++;
    }
    return { currentV, secondaryV };
  }

  private runLoopedBack(driveV: Float64Array, periods: number): SensorVolts {
    const { currentGainErrorPercent, secondaryGainErrorPercent } = this.settings.converters;
    const through = (lag: DelayLine, errorPercent: number): Float64Array =>
      tabulate(periods * driveV.length, (sample) => {
        const steps = tabulate(this.stepsPerSample, () => lag.next(driveV[sample % driveV.length]));
        return (1 + errorPercent / 100) * steps[this.stepsPerSample >> 1];
      });
    return {
      currentV: through(this.currentLag, currentGainErrorPercent),
      secondaryV: through(this.secondaryLag, secondaryGainErrorPercent),
    };
  }

  private setStep(stepS: number, extraDelayS = 0): AmplifierStage {
    this.stepS = stepS;
    this.circuit.setStep(stepS);
    const { amplifier } = this.settings;
    return new AmplifierStage(
      { ...amplifier, delayS: amplifier.delayS + extraDelayS },
      this.rig.amplifier.gain,
      stepS,
    );
  }
}
