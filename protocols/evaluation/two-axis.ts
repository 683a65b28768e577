import type { Calibration } from '../../calibration/record.js';
import { periodFigures } from '../../src/analysis/period.js';
import { type VectorFigures, vectorFigures } from '../../src/analysis/vector/figures.js';
import { alongMajorAxis, type VectorPeriod } from '../../src/analysis/vector/period.js';
import {
  meanOfSenses,
  type PointLoci,
  senseDifferencePercent,
} from '../../src/analysis/vector/senses.js';
import type { Rotation } from '../../src/control/vector/locus.js';
import { averageOf } from '../../src/signal/averaging.js';
import { mean } from '../../src/signal/samples.js';
import { rounded } from '../../src/text.js';
import { type Diagnosis, diagnosis } from '../engine/diagnoses.js';
import type { MeasuredPoint } from '../engine/events.js';
import { type PlannedPoint, rotationOf } from '../plan/points.js';
import { type Corrected, type PointResult, resultWith } from '../run-folder/point-result.js';
import type { Capture } from '../sensors/capture.js';
import { COIL_CORRECTIONS, type CoilCorrection, CoilSensors } from '../sensors/coil-sensors.js';
import type { Test } from '../test-file/schema.js';
import { coilSources } from './coil-sources.js';
import type { Evaluation } from './evidence.js';

/** A rotating point has a second capture. */
export type MeasuredInBothSenses = MeasuredPoint & { clockwise?: { capture: Capture } };

/** Aligned coils leave less, on a sheet that loses alike in both senses. */
const MOST_SENSE_DIFFERENCE_PERCENT = 5;

/** Turns the raw volts of a point on two axes into its figures, their corrections and their sources of error. */
export class TwoAxisEvaluator {
  readonly sensors: CoilSensors;

  constructor(
    private readonly test: Test,
    calibration?: Calibration,
  ) {
    this.sensors = new CoilSensors(test, calibration);
  }

  evaluate(point: PlannedPoint, measured: MeasuredInBothSenses, capture: Capture): Evaluation {
    const { sensors } = this;
    const { frequencyHz } = capture;
    const { densityKgPerM3 } = sensors.geometry;
    const rotation = rotationOf(point);
    const captures = measured.clockwise ? [capture, measured.clockwise.capture] : [capture];
    const volts = captures.map(({ volts: records, samplesPerPeriod, inputs }) =>
      records.map(
        (record, i) => averageOf(record, samplesPerPeriod, inputs[i].interferenceV).harmonics,
      ),
    );
    const periodsWith = (applied: readonly CoilCorrection[]): VectorPeriod[] =>
      captures.map((own, i) => sensors.fieldsOf(volts[i], own, applied));
    const figuresOf = (period: VectorPeriod): VectorFigures =>
      vectorFigures(period, frequencyHz, densityKgPerM3);

    const periods = periodsWith(COIL_CORRECTIONS);
    const senses = periods.map(figuresOf);
    const loci = lociOf(periods, rotation);
    const angleDeg = rotation.locus ? senses[0].angleDeg : rotation.angleDeg;
    const period = alongMajorAxis(loci.locus, angleDeg, frequencyHz);
    const figures: Partial<PointResult> = {
      ...(senses.length === 1 && periodFigures(period, frequencyHz, densityKgPerM3)),
      ...meanFigures(senses),
      axisRatio: rotation.axisRatio ?? mean(senses.map(({ axisRatio }) => axisRatio)),
      angleDeg,
    };
    const doubts = this.doubtsAbout(figures);
    const result = resultWith(
      point,
      {
        ...measured,
        converged: measured.converged && !doubts.some(({ code }) => code === 'negative-loss'),
        diagnoses: [...measured.diagnoses, ...doubts],
      },
      figures,
    );
    const made = COIL_CORRECTIONS.filter((correction) => this.isMade(correction, capture));
    const corrections = (['none', ...made] as const).map((correction, count): Corrected => {
      const own = count === made.length ? senses : periodsWith(made.slice(0, count)).map(figuresOf);
      const { lossWPerKg, lossWPerM3, bPeakT, jPeakT, hPeakAPerM } = meanFigures(own);
      return { correction, lossWPerKg, lossWPerM3, bPeakT, jPeakT, hPeakAPerM };
    });
    return {
      point,
      period,
      loci,
      sources: coilSources(this.test, sensors, captures, periods),
      result: { ...result, corrections },
    };
  }

  private isMade(correction: CoilCorrection, { inputs }: Capture): boolean {
    const { calibration, angles } = this.sensors;
    const hasSensorEntry = calibration.entries.some(({ procedure }) => procedure !== 'alignment');
    return {
      gain: hasSensorEntry,
      phase: hasSensorEntry || inputs.some(({ delayS }) => delayS !== 0),
      alignment: angles !== undefined,
    }[correction];
  }

  /** These depend on the calibration, so they are found anew each time. */
  private doubtsAbout({
    lossWPerM3 = NaN,
    senseDifferencePercent: apart = 0,
  }: Partial<PointResult>): Diagnosis[] {
    const doubts: Diagnosis[] = [];
    if (!(lossWPerM3 > 0)) {
      doubts.push(
        diagnosis(
          'negative-loss',
          'the phase error between the B and the H coils is larger than the angle by which B lags H. Run calibrate h-coil. The point is left out of fits.',
        ),
      );
    }
    if (Math.abs(apart) > MOST_SENSE_DIFFERENCE_PERCENT) {
      const remedy = this.sensors.angles
        ? 'even after the correction of their angles. The coils or the sheet may have moved: run calibrate alignment again'
        : 'whose mean is given. Run calibrate alignment to correct each sense';
      doubts.push(
        diagnosis(
          'misalignment',
          `the loss differs by ${rounded(Math.abs(apart), 2)} % between the two senses, ${remedy}.`,
        ),
      );
    }
    return doubts;
  }
}

/** A locus from a file need not be its own mirror image, so it has no averaged one. */
function lociOf(periods: readonly VectorPeriod[], { locus, angleDeg }: Rotation): PointLoci {
  if (periods.length === 1) return { locus: periods[0] };
  const [counterClockwise, clockwise] = periods;
  return {
    locus: locus ? counterClockwise : meanOfSenses(counterClockwise, clockwise, angleDeg),
    counterClockwise,
    clockwise,
  };
}

/** Of one sense, or of both with the counter-clockwise one first. */
function meanFigures(
  senses: readonly VectorFigures[],
): Partial<PointResult> & Omit<Corrected, 'correction'> {
  const [first, second = first] = senses;
  type NumberKey = {
    [Key in keyof VectorFigures]-?: VectorFigures[Key] extends number ? Key : never;
  }[keyof VectorFigures];
  const between = (key: NumberKey): number => (first[key] + second[key]) / 2;
  const each = (a?: readonly number[], b?: readonly number[]): number[] | undefined =>
    a && b && a.map((value, i) => (value + b[i]) / 2);
  const common = {
    frequencyHz: first.frequencyHz,
    bPeakT: between('bPeakT'),
    jPeakT: between('jPeakT'),
    hPeakAPerM: between('hPeakAPerM'),
    energyJPerM3: between('energyJPerM3'),
    lossWPerM3: between('lossWPerM3'),
    lossWPerKg: first.lossWPerKg && second.lossWPerKg && (first.lossWPerKg + second.lossWPerKg) / 2,
    formFactor: between('formFactor'),
    thdPercent: between('thdPercent'),
    lossByAxisWPerKg: each(first.lossByAxisWPerKg, second.lossByAxisWPerKg),
    lossByHarmonicWPerKg: each(first.lossByHarmonicWPerKg, second.lossByHarmonicWPerKg),
  };
  if (senses.length === 1) return common;
  const isComparable = first.lag?.positionDeg.join() === second.lag?.positionDeg.join();
  const lagDeg = isComparable ? each(first.lag?.lagDeg, second.lag?.lagDeg) : undefined;
  const [a, b] = [first.reluctivityMPerH, second.reluctivityMPerH];
  return {
    ...common,
    lossClockwiseWPerKg: second.lossWPerKg,
    lossCounterClockwiseWPerKg: first.lossWPerKg,
    senseDifferencePercent: senseDifferencePercent(first.lossWPerM3, second.lossWPerM3),
    lagDeg: lagDeg && mean(lagDeg),
    lag: lagDeg && first.lag && { positionDeg: first.lag.positionDeg, lagDeg },
    // A change of sense transposes the sheet's tensor, and leaves the error of turned coils as it is.
    reluctivityMPerH: a && b && a.map((row, i) => row.map((value, j) => (value + b[j][i]) / 2)),
    ripplePercent:
      first.ripplePercent &&
      second.ripplePercent &&
      Math.max(first.ripplePercent, second.ripplePercent),
  };
}
