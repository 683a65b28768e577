import { CalibrationInForce } from '../../calibration/in-force.js';
import type { Calibration } from '../../calibration/record.js';
import { Response } from '../../calibration/response.js';
import { outputsOf, sensorsOf } from '../../drivers/rig.js';
import { type CoilAngles, correctedForAngles } from '../../src/analysis/vector/alignment.js';
import type { VectorPeriod } from '../../src/analysis/vector/period.js';
import { averageOf } from '../../src/signal/averaging.js';
import {
  type Harmonics,
  integralOf,
  magnitudeOf,
  synthesize,
  weighted,
} from '../../src/signal/harmonics.js';
import { mean, rms, scaled, withoutMean } from '../../src/signal/samples.js';
import type { SpecimenGeometry } from '../../src/specimen/geometry.js';
import { geometryOf } from '../../src/specimen/specimen.js';
import type { Test } from '../test-file/schema.js';
import { analysisSamplesFor, type Capture } from './capture.js';

export const COIL_CORRECTIONS = ['gain', 'phase', 'alignment'] as const;
export type CoilCorrection = (typeof COIL_CORRECTIONS)[number];

/** One kind of sensor in a capture, with a signal for each winding or axis. */
export interface Signals {
  spectra: Harmonics[];
  /** Root mean square, in the fundamental of each. */
  noise: number[];
}

/** A capture on two axes, averaged over its periods. */
export interface CoilReading {
  currentsA: Signals;
  bT: Signals;
  hAPerM: Signals;
  period: VectorPeriod;
  unsteadyShare: number;
  periods: number;
}

/** The shunts and coils of a rotational tester, and their calibration: volts in, B and H on two axes out. */
export class CoilSensors {
  readonly geometry: SpecimenGeometry;
  readonly calibration: CalibrationInForce;
  readonly responses: Response[];
  /** The rows of a capture. */
  readonly rows: { currents: number[]; bCoils: number[]; hCoils: number[] };
  readonly angles: CoilAngles | undefined;

  constructor({ rig, specimen }: Test, record?: Calibration) {
    this.geometry = geometryOf(specimen);
    this.calibration = new CalibrationInForce({ rig, specimen }, record);
    this.responses = sensorsOf(rig).map((sensor) => new Response(sensor, this.calibration));
    const currents = [...outputsOf(rig).keys()];
    const { length } = currents;
    this.rows = { currents, bCoils: [length, length + 1], hCoils: [length + 2, length + 3] };
    const alignment = this.calibration.find('alignment');
    this.angles = alignment && { xDeg: alignment.xDeg.value, yDeg: alignment.yDeg.value };
  }

  /** Nominal volts at an input for 1 A, 1 T/s or 1 A/m per second. */
  voltsPerUnit(row: number): number {
    return this.responses[row].nominal * this.areaTurnsOf(row);
  }

  read(capture: Capture): CoilReading {
    const { samplesPerPeriod, frequencyHz, inputs, volts } = capture;
    const averages = volts.map((record, i) =>
      averageOf(record, samplesPerPeriod, inputs[i].interferenceV),
    );
    const harmonics = averages.map((average) => average.harmonics);
    const signalsOf = (rows: readonly number[], perRate: number): Signals => ({
      spectra: rows.map((row) => this.sensedOf(harmonics, row, capture)),
      noise: rows.map((row) => (perRate * averages[row].noise) / this.voltsPerUnit(row)),
    });
    // An axis that is held at zero has no size of its own to be judged against.
    const unsteadyShareOf = (rows: readonly number[]): number => {
      const sizes = rows.map((row) => magnitudeOf(harmonics[row], 1) / this.voltsPerUnit(row));
      const largest = Math.max(...sizes) || 1;
      return Math.max(...rows.map((row, i) => (averages[row].unsteadyShare * sizes[i]) / largest));
    };
    const { currents, bCoils, hCoils } = this.rows;
    const perOmega = 1 / (2 * Math.PI * frequencyHz);
    const [bT, hAPerM] = [signalsOf(bCoils, perOmega), signalsOf(hCoils, perOmega)];
    return {
      currentsA: signalsOf(currents, 1),
      bT,
      hAPerM,
      period: this.periodOf(bT.spectra, hAPerM.spectra, samplesPerPeriod, true),
      unsteadyShare: Math.max(
        unsteadyShareOf(currents),
        unsteadyShareOf(bCoils),
        this.creepOf(capture),
      ),
      periods: volts[0].length / samplesPerPeriod,
    };
  }

  /** From the harmonics of the inputs' volts. */
  fieldsOf(
    volts: readonly Harmonics[],
    capture: Omit<Capture, 'volts'>,
    applied: readonly CoilCorrection[] = COIL_CORRECTIONS,
  ): VectorPeriod {
    const [bT, hAPerM] = [this.rows.bCoils, this.rows.hCoils].map((rows) =>
      rows.map((row) => this.sensedOf(volts, row, capture, applied)),
    );
    return this.periodOf(bT, hAPerM, capture.samplesPerPeriod, applied.includes('alignment'));
  }

  /** A change of a locus leaves DC flux. While that dies away, the mean currents creep: by this share of their size in a period. */
  private creepOf({ samplesPerPeriod, volts }: Capture): number {
    const recordsA = this.rows.currents.map((row) =>
      scaled(volts[row], 1 / this.voltsPerUnit(row)),
    );
    const changesA = recordsA.map(
      (record) =>
        mean(record.subarray(-samplesPerPeriod)) - mean(record.subarray(0, samplesPerPeriod)),
    );
    const sizeA = Math.hypot(...recordsA.map((record) => rms(withoutMean(record)))) || 1;
    return Math.hypot(...changesA) / sizeA / (volts[0].length / samplesPerPeriod - 1);
  }

  private periodOf(
    bT: readonly Harmonics[],
    hAPerM: readonly Harmonics[],
    samplesPerPeriod: number,
    isAligned: boolean,
  ): VectorPeriod {
    const length = analysisSamplesFor(samplesPerPeriod);
    const readAPerM = hAPerM.map((axis) => synthesize(axis, length));
    return {
      hAPerM: isAligned && this.angles ? correctedForAngles(readAPerM, this.angles) : readAPerM,
      bT: bT.map((axis) => synthesize(axis, length)),
    };
  }

  private areaTurnsOf(row: number): number {
    return this.rows.bCoils.includes(row) ? this.geometry.secondaryTurns * this.geometry.areaM2 : 1;
  }

  /** Amperes, tesla or A/m. */
  private sensedOf(
    volts: readonly Harmonics[],
    row: number,
    { frequencyHz, inputs }: Omit<Capture, 'volts'>,
    applied: readonly CoilCorrection[] = COIL_CORRECTIONS,
  ): Harmonics {
    const parts = { gain: applied.includes('gain'), phase: applied.includes('phase') };
    const factor = inputs[row].polarity / this.areaTurnsOf(row);
    const wired = weighted(volts[row], () => factor);
    const sensed = this.responses[row].sensed(wired, frequencyHz, inputs[row], parts);
    return this.rows.currents.includes(row) ? sensed : integralOf(sensed, frequencyHz);
  }
}
