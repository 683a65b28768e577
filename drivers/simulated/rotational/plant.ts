import { directionOf } from '../../../src/analysis/vector/period.js';
import { MU0_H_PER_M } from '../../../src/constants.js';
import { InputError } from '../../../src/errors.js';
import { meanProduct } from '../../../src/signal/samples.js';
import { geometryOf } from '../../../src/specimen/specimen.js';
import type { BenchDescription } from '../../instrument.js';
import { type Rig, type Sensor, sensorsOf } from '../../rig.js';
import { AmplifierStage } from '../amplifier.js';
import { Difference } from '../difference.js';
import { Jig } from '../jig.js';
import { materialOf } from '../material-option.js';
import { type BenchSettings, settingsOf, type SimulationOptions } from '../options.js';
import { IDLE_S, IDLE_STEPS } from '../plant.js';
import { SensorChain, type SensorErrors } from '../sensor-chain.js';
import { VectorSheet } from './sheet.js';
import { type Tester, testerOf } from './tester.js';
import { Yokes } from './yokes.js';

/** The least number of time steps in a period, however few samples are taken. */
const STEPS_PER_PERIOD = 512;
/** The air inside a B coil, in cross-sections of the sheet. */
const AIR_SHARE = 0.15;
/** The error of the second H coil, against that of the first. */
const SECOND_COIL_ERROR = -0.2;

/** The analogue side of a two-axis tester: from the drive voltages to the voltages at the inputs. */
export class RotationalPlant {
  readonly settings: BenchSettings;
  readonly sheet: VectorSheet;
  /** What really happened, for tests and benchmarks. All but the current are of the last period. */
  readonly truth = { peakCurrentA: 0, meanBT: 0, periods: 0, lossWPerM3: 0, leastBT: 0, mostBT: 0 };
  readonly jig: Jig;
  private readonly tester: Tester;
  private readonly rig: Rig;
  private readonly chains: SensorChain[];
  private readonly yokes: Yokes;
  private readonly fieldX = new Difference();
  private readonly fieldY = new Difference();
  /** For each coil, what it senses per T/s along x and y, and per A/m/s along x and y. */
  private readonly pickUps: number[][];
  private readonly demands: Float64Array;
  private amplifiers: AmplifierStage[] = [];
  private stepS = 0;
  /** With fewer samples a period than this, the stairs of the output show. */
  readonly smoothSamples = STEPS_PER_PERIOD;
  private stepsPerSample = 1;

  constructor(options: SimulationOptions, bench: BenchDescription) {
    if (options.transformer !== undefined)
      throw new InputError(
        'The simulated rotational tester has no transformer. Remove rig.instrument.options.transformer.',
      );
    this.rig = bench.rig;
    this.settings = settingsOf(options, bench);
    this.tester = testerOf(options);
    const { settings, tester } = this;
    this.sheet = new VectorSheet(
      materialOf(options.material),
      settings.specimen,
      tester.anisotropyPercent,
    );
    this.yokes = new Yokes(this.sheet, settings, tester, this.rig);
    this.demands = new Float64Array(this.yokes.windings.length);
    const sensors = sensorsOf(this.rig);
    this.chains = sensors.map((sensor, i) => new SensorChain(sensor, this.errorsOf(sensor, i)));

    const { areaM2, secondaryTurns } = geometryOf(bench.specimen);
    const airHPerM = options.flaws && options.sensorErrors ? AIR_SHARE * MU0_H_PER_M : 0;
    const [onX, onY] = [1, settings.faults.openSecondary ? 0 : 1].map(
      (connected) => connected * secondaryTurns * areaM2,
    );
    const hCoils = [tester.hCoilXDeg, 90 + tester.hCoilYDeg].map((angleDeg, axis) => {
      const { distanceMm = 0 } = sensors[sensors.length - 2 + axis];
      const share = 1 + (settings.hCoil.risePercentPerMm / 100) * distanceMm;
      return [0, 0, ...directionOf(angleDeg).map((part) => share * part)];
    });
    this.pickUps = [[onX, 0, onX * airHPerM, 0], [0, onY, 0, onY * airHPerM], ...hCoils];
    this.jig = new Jig(this.rig, this.chains, {
      seed: options.seed,
      amplifier: settings.amplifier,
      windingOhm: settings.circuit.windingOhm,
      inductanceH: settings.circuit.leakageH,
      mutualH: 0,
    });
  }

  /** Rest with the drives at zero, then go on at a new sample rate. */
  retime(frequencyHz: number, samplesPerPeriod: number, delaySamples = 0): void {
    this.setStep(IDLE_S / IDLE_STEPS);
    for (let step = 0; step < IDLE_STEPS; step++) {
      this.yokes.step(this.demands.map((_, k) => this.amplifiers[k].next(0)));
      this.sheet.accept();
    }
    this.fieldX.rest = this.fieldX.value = this.sheet.hx;
    this.fieldY.rest = this.fieldY.value = this.sheet.hy;
    // An odd number has a step in the very middle of each sample.
    this.stepsPerSample = Math.ceil(STEPS_PER_PERIOD / samplesPerPeriod) | 1;
    const sampleS = 1 / (frequencyHz * samplesPerPeriod);
    this.setStep(sampleS / this.stepsPerSample, delaySamples * sampleS);
    for (const chain of this.chains) chain.setStep(this.stepS);
    this.jig.setStep(this.stepS, this.stepsPerSample);
  }

  /** Play whole periods of the drives, and return each sensor's volts at each of their samples. */
  run(drivesV: readonly Float64Array[], periods: number): Float64Array[] {
    if (this.jig.wiring !== 'specimen') return this.jig.run(drivesV, periods);
    const volts = this.chains.map(() => new Float64Array(periods * drivesV[0].length));
    for (let period = 0; period < periods; period++)
      this.runPeriod(drivesV, volts, period * drivesV[0].length);
    return volts;
  }

  private runPeriod(drivesV: readonly Float64Array[], volts: Float64Array[], start: number): void {
    const { amplifiers, demands, sheet, stepsPerSample, truth } = this;
    const { length } = drivesV[0];
    const meanSquaresV2 = drivesV.map((driveV) => meanProduct(driveV, driveV));
    let [sumX, sumY] = [0, 0];
    [truth.lossWPerM3, truth.leastBT, truth.mostBT] = [0, Infinity, 0];
    for (let sample = 0; sample < length; sample++) {
      for (let step = 0; step < stepsPerSample; step++) {
        for (let k = 0; k < demands.length; k++)
          demands[k] = amplifiers[k].next(drivesV[k][sample], meanSquaresV2[k]);
        this.yokes.step(demands);
        truth.lossWPerM3 += sheet.accept() / (length * stepsPerSample);
        // The outputs hold each sample, and the inputs are read in the middle of it.
        this.sense(volts, step === stepsPerSample >> 1 ? start + sample : -1);
      }
      const sizeT = Math.sqrt(sheet.xT.value ** 2 + sheet.yT.value ** 2);
      truth.leastBT = Math.min(truth.leastBT, sizeT);
      truth.mostBT = Math.max(truth.mostBT, sizeT);
      sumX += sheet.xT.value;
      sumY += sheet.yT.value;
    }
    sheet.warm(this.stepS * stepsPerSample * length);
    truth.meanBT = Math.hypot(sumX, sumY) / length;
    truth.periods++;
  }

  /** Every step passes through the sensors' delays. It is kept as sample `at`, unless that is negative. */
  private sense(volts: Float64Array[], at: number): void {
    const { chains, sheet, fieldX, fieldY, pickUps, truth } = this;
    const { windings } = this.yokes;
    const fieldRateX = (1.5 * (sheet.hx - fieldX.rest)) / this.stepS;
    const fieldRateY = (1.5 * (sheet.hy - fieldY.rest)) / this.stepS;
    fieldX.accept(sheet.hx);
    fieldY.accept(sheet.hy);
    for (let i = 0; i < windings.length; i++) {
      const { currentA, currentAPerS } = windings[i];
      truth.peakCurrentA = Math.max(truth.peakCurrentA, Math.abs(currentA));
      const read = chains[i].sense(currentA, currentAPerS);
      if (at >= 0) volts[i][at] = read;
    }
    for (let coil = 0, i = windings.length; coil < pickUps.length; coil++, i++) {
      const per = pickUps[coil];
      const read = chains[i].sense(
        per[0] * sheet.rateX + per[1] * sheet.rateY + per[2] * fieldRateX + per[3] * fieldRateY,
      );
      if (at >= 0) volts[i][at] = read;
    }
  }

  private setStep(stepS: number, extraDelayS = 0): void {
    this.stepS = stepS;
    this.yokes.setStep(stepS);
    const { amplifier } = this.settings;
    this.amplifiers = this.yokes.windings.map(
      (_, k) =>
        new AmplifierStage(
          {
            ...amplifier,
            gainErrorPercent: amplifier.gainErrorPercent + k * this.tester.gainSpreadPercent,
            offsetV: amplifier.offsetV * (-0.6) ** k,
            delayS: amplifier.delayS * (1 + k / 2) + extraDelayS,
          },
          this.rig.amplifier.gain,
          stepS,
        ),
    );
  }

  /** Faults strike the second of each kind of sensor. */
  private errorsOf({ signal, shuntOhm }: Sensor, row: number): SensorErrors {
    const { circuit, converters, faults, hCoil } = this.settings;
    const isSecond = signal.endsWith('Y') || row === 1;
    const connection = (isReversed: boolean): number => (isSecond && isReversed ? -1 : 1);
    if (shuntOhm !== undefined) {
      return {
        inputGainPercent: converters.currentGainErrorPercent,
        inputDelayS: 0,
        sensorPercent: circuit.shuntErrorPercent,
        shuntInductanceH: circuit.shuntInductanceH,
        connection: connection(faults.reversedCurrent),
      };
    }
    if (signal.startsWith('bCoil')) {
      return {
        inputGainPercent: converters.secondaryGainErrorPercent * (isSecond ? -1 : 1),
        inputDelayS: Math.max(-converters.skewS, 0),
        connection: connection(faults.reversedSecondary),
      };
    }
    return {
      inputGainPercent: 0,
      inputDelayS: Math.max(converters.skewS, 0),
      sensorPercent: hCoil.errorPercent * (isSecond ? SECOND_COIL_ERROR : 1),
      sensorDelayS: hCoil.delayS,
      connection: isSecond && this.tester.openHCoil ? 0 : connection(this.tester.reversedHCoil),
    };
  }
}
