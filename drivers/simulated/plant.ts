import { MU0_H_PER_M } from '../../src/constants.js';
import type { HysteresisModel } from '../../src/models/hysteresis/model.js';
import { meanProduct } from '../../src/signal/samples.js';
import type { BenchDescription } from '../instrument.js';
import { type Rig, type Sensor, sensorsOf } from '../rig.js';
import { AmplifierStage } from './amplifier.js';
import { Circuit } from './circuit.js';
import { Jig } from './jig.js';
import { materialOf } from './material-option.js';
import { type BenchSettings, settingsOf, type SimulationOptions } from './options.js';
import { SensorChain, type SensorErrors } from './sensor-chain.js';
import { Sheet } from './sheet.js';

/** The least number of time steps in a period, however few samples are taken. */
const STEPS_PER_PERIOD = 1024;
/** Setting up an instrument takes time, in which currents die away and offsets act. */
export const IDLE_S = 0.05;
export const IDLE_STEPS = 100;

/** The analogue side of the bench: from the drive voltage to the voltages at the inputs. */
export class Plant {
  readonly settings: BenchSettings;
  readonly sheet: Sheet;
  /** What really happened, for tests and benchmarks to hold the measurements against. */
  readonly truth = { peakCurrentA: 0, meanBT: 0, periods: 0 };
  readonly jig: Jig;
  private readonly chains: SensorChain[];
  private readonly rig: Rig;
  private readonly circuit: Circuit;
  private stepS = 0;
  /** With fewer samples a period than this, the stairs of the output show. */
  readonly smoothSamples = STEPS_PER_PERIOD;
  private stepsPerSample = 1;
  private amplifier: AmplifierStage;

  constructor(options: SimulationOptions, bench: BenchDescription, hysteresis?: HysteresisModel) {
    const material = materialOf(options.material);
    this.rig = bench.rig;
    this.settings = settingsOf(options, bench);
    this.sheet = new Sheet(hysteresis ?? material.createModel(), material, this.settings.specimen);
    this.circuit = new Circuit(this.sheet, this.settings, this.rig);
    this.amplifier = this.setStep(IDLE_S / IDLE_STEPS);
    const { amplifier, circuit, geometry } = this.settings;
    const { primaryTurns, secondaryTurns, areaM2, pathLengthM, senses } = geometry;
    this.chains = sensorsOf(this.rig).map(
      (sensor) => new SensorChain(sensor, errorsOf(sensor, this.settings)),
    );
    this.jig = new Jig(this.rig, this.chains, {
      seed: options.seed,
      amplifier,
      windingOhm: circuit.windingOhm,
      inductanceH: circuit.leakageH,
      mutualH:
        circuit.airFluxH +
        (senses === 'J' ? 0 : (MU0_H_PER_M * primaryTurns * secondaryTurns * areaM2) / pathLengthM),
    });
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
    for (const chain of this.chains) chain.setStep(this.stepS);
    this.jig.setStep(this.stepS, this.stepsPerSample);
  }

  /** Play whole periods of the drive, and return each sensor's volts at each of its samples. */
  run(driveV: Float64Array, periods: number): Float64Array[] {
    if (this.jig.wiring !== 'specimen') return this.jig.run([driveV], periods);
    const { amplifier, circuit, stepsPerSample, truth } = this;
    const [shunt, secondary, ...coils] = this.chains;
    const { hCoil, outerHCoil } = this.rig.channels;
    const fieldShares = [hCoil, outerHCoil].map(
      (coil) => 1 + (this.settings.hCoil.risePercentPerMm / 100) * (coil?.distanceMm ?? 0),
    );
    const { faults } = this.settings;
    const meanSquareV2 = meanProduct(driveV, driveV);
    const volts = this.chains.map(() => new Float64Array(periods * driveV.length));
    for (let start = 0; start < volts[0].length; start += driveV.length) {
      let sumBT = 0;
      for (let sample = 0; sample < driveV.length; sample++) {
        for (let step = 0; step < stepsPerSample; step++) {
          circuit.step(amplifier.next(driveV[sample], meanSquareV2));
          truth.peakCurrentA = Math.max(truth.peakCurrentA, Math.abs(circuit.currentA));
          // The output holds each sample, and the inputs are read in the middle of it.
          const isRead = step === stepsPerSample >> 1;
          const currentV = shunt.sense(circuit.currentA, circuit.currentAPerS);
          const secondaryV = secondary.sense(faults.openSecondary ? 0 : circuit.secondaryV);
          for (let coil = 0; coil < coils.length; coil++) {
            const coilV = coils[coil].sense(fieldShares[coil] * circuit.fieldAPerMS);
            if (isRead) volts[2 + coil][start + sample] = coilV;
          }
          if (!isRead) continue;
          volts[0][start + sample] = currentV;
          volts[1][start + sample] = secondaryV;
        }
        sumBT += this.sheet.bT;
      }
      this.sheet.warm(this.stepS * stepsPerSample * driveV.length);
      truth.meanBT = sumBT / driveV.length;
      truth.periods++;
    }
    return volts;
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

function errorsOf(
  { signal }: Sensor,
  { circuit, converters, faults, hCoil }: BenchSettings,
): SensorErrors {
  const secondaryDelayS = Math.max(-converters.skewS, 0);
  if (signal === 'current') {
    return {
      inputGainPercent: converters.currentGainErrorPercent,
      inputDelayS: Math.max(converters.skewS, 0),
      sensorPercent: circuit.shuntErrorPercent,
      shuntInductanceH: circuit.shuntInductanceH,
      connection: faults.reversedCurrent ? -1 : 1,
    };
  }
  if (signal === 'secondary') {
    return {
      inputGainPercent: converters.secondaryGainErrorPercent,
      inputDelayS: secondaryDelayS,
      connection: faults.reversedSecondary ? -1 : 1,
    };
  }
  return {
    inputGainPercent: 0,
    inputDelayS: secondaryDelayS,
    sensorPercent: hCoil.errorPercent,
    sensorDelayS: hCoil.delayS,
  };
}
