import { TYPICAL_ACCURACY } from '../../calibration/accuracy.js';
import type { Calibration } from '../../calibration/record.js';
import { airFluxDoubt, type Role, sensorSources } from '../../calibration/sensor-sources.js';
import { type AxisPeriod, type PeriodFigures, periodFigures } from '../../src/analysis/period.js';
import type { Source } from '../../src/analysis/uncertainty/budget.js';
import { specimenSources } from '../../src/analysis/uncertainty/specimen-sources.js';
import { ofRectangular } from '../../src/analysis/uncertainty/uncertain.js';
import { MU0_H_PER_M } from '../../src/constants.js';
import { averageOf } from '../../src/signal/averaging.js';
import { differentiate, type Harmonics } from '../../src/signal/harmonics.js';
import { amplitude, meanProduct, rms, withoutMean } from '../../src/signal/samples.js';
import { geometryOf } from '../../src/specimen/specimen.js';
import type { MeasuredPoint } from '../engine/events.js';
import type { PlannedPoint } from '../plan/points.js';
import { type Corrected, measuredResult } from '../run-folder/point-result.js';
import type { Capture } from '../sensors/capture.js';
import {
  SECONDARY,
  SENSOR_CORRECTIONS,
  type SensorCorrection,
  WoundSensors,
} from '../sensors/wound-sensors.js';
import type { Test } from '../test-file/schema.js';
import { type Evaluation, periodScatter } from './evidence.js';

/** Limits on the air inside the secondary, in cross-sections of the specimen. */
const TYPICAL_AIR_AREAS = { compensated: 0.05, closelyWound: 1, inAFormer: 30 };

/** The limit on the resistances behind the burden correction. */
const TYPICAL_BURDEN_SHARE = 0.05;

/** Turns the raw volts of a point on one axis into its figures, their corrections and their sources of error. */
export class OneAxisEvaluator {
  readonly sensors: WoundSensors;
  private readonly ofSpecimen: Source[];

  constructor(
    private readonly test: Test,
    calibration?: Calibration,
  ) {
    this.sensors = new WoundSensors(test, calibration);
    const { hasHCoil } = this.sensors;
    this.ofSpecimen = specimenSources(test.specimen, (specimen) => ({
      ...geometryOf(specimen),
      ...(hasHCoil ? { pathLengthM: undefined } : {}),
    }));
  }

  evaluate(point: PlannedPoint, measured: MeasuredPoint, capture: Capture): Evaluation {
    const { sensors } = this;
    const { samplesPerPeriod, frequencyHz, inputs } = capture;
    const volts = capture.volts.map(
      (record, i) => averageOf(record, samplesPerPeriod, inputs[i].interferenceV).harmonics,
    );
    const { period } = sensors.fieldsOf(volts, capture);
    const result = measuredResult(point, measured, period, sensors.geometry.densityKgPerM3);
    const scatter = periodScatter(capture, (block) => {
      const { hAPerM, bT, inducedTPerS } = sensors.fieldsOf(block, capture).period;
      return {
        loss: meanProduct(hAPerM, inducedTPerS),
        flux: amplitude(bT),
        field: amplitude(hAPerM),
      };
    });
    const corrections = this.correctionsOf(volts, capture);
    const hasStairs = measured.diagnoses.some(({ code }) => code === 'few-samples');
    const stairsS = hasStairs ? ofRectangular(0.5 / (samplesPerPeriod * frequencyHz)) : 0;
    const sources: Source[] = [
      scatter,
      {
        name: 'stairs of the output',
        basis: 'typical',
        loss: stairsS * lossPerDelayOf(period, frequencyHz),
      },
      burdenSource(corrections),
      ...sensorSources(
        this.test.rig,
        sensors.calibration,
        this.rolesOf(period, capture),
        frequencyHz,
      ),
      this.airFluxSource(period),
      this.quantisationSource(period, capture),
      ...this.ofSpecimen,
    ];
    return {
      point,
      period,
      sources,
      result: { ...result, corrections },
    };
  }

  private correctionsOf(volts: readonly Harmonics[], capture: Capture): Corrected[] {
    const { sensors } = this;
    const { entries } = sensors.calibration;
    const hasSensorEntry = entries.some(({ procedure }) => procedure !== 'air-flux');
    const isMade: Record<SensorCorrection, boolean> = {
      gain: hasSensorEntry,
      phase: hasSensorEntry || capture.inputs.some(({ delayS }) => delayS !== 0),
      burden: this.test.rig.channels.secondary?.loadOhm !== undefined,
      'air-flux': sensors.calibration.find('air-flux') !== undefined,
    };
    const made = SENSOR_CORRECTIONS.filter((correction) => isMade[correction]);
    return (['none', ...made] as const).map((correction, count) => {
      const { period } = sensors.fieldsOf(volts, capture, made.slice(0, count));
      const { lossWPerKg, lossWPerM3, bPeakT, jPeakT, hPeakAPerM }: PeriodFigures = periodFigures(
        period,
        capture.frequencyHz,
        sensors.geometry.densityKgPerM3,
      );
      return { correction, lossWPerKg, lossWPerM3, bPeakT, jPeakT, hPeakAPerM };
    });
  }

  private rolesOf(period: AxisPeriod, { frequencyHz, inputs }: Capture): Role[] {
    const lossPerDelayS = lossPerDelayOf(period, frequencyHz);
    return this.sensors.responses.flatMap((response, i) => {
      const [field, flux] = [this.sensors.fieldShares[i], i === SECONDARY ? 1 : 0];
      const role = {
        response,
        rangeV: inputs[i].rangeV,
        field,
        flux,
        loss: field + flux,
        lossPerDelayS: (flux - field) * lossPerDelayS,
      };
      return role.loss === 0 ? [] : role;
    });
  }

  private airFluxSource({ hAPerM, bT }: AxisPeriod): Source {
    const { geometry, calibration, fieldPerAmp } = this.sensors;
    const { fixture } = this.test.specimen;
    const kind =
      geometry.senses === 'J'
        ? 'compensated'
        : fixture === 'ring' || fixture === 'core'
          ? 'closelyWound'
          : 'inAFormer';
    const henriesPerArea = MU0_H_PER_M * fieldPerAmp * geometry.secondaryTurns * geometry.areaM2;
    const { size, basis } = airFluxDoubt(
      this.test.rig,
      calibration,
      TYPICAL_AIR_AREAS[kind] * henriesPerArea,
    );
    return {
      name: 'air flux',
      basis,
      flux: ((size / henriesPerArea) * MU0_H_PER_M * amplitude(hAPerM)) / amplitude(bT),
    };
  }

  /** Rounding that repeats in every period, and so escapes type A. It is taken as independent from sample to sample. */
  private quantisationSource(
    { hAPerM, inducedTPerS }: AxisPeriod,
    { samplesPerPeriod, inputs, volts }: Capture,
  ): Source {
    const stated = this.test.rig.accuracy?.inputBits ?? inputs[0].bits;
    const shares = inputs.map(
      ({ rangeV }, i) =>
        (2 * rangeV) /
        2 ** (stated ?? TYPICAL_ACCURACY.inputBits) /
        Math.sqrt(12) /
        rms(withoutMean(volts[i].subarray(0, samplesPerPeriod))),
    );
    const flux = shares[SECONDARY] / Math.sqrt(samplesPerPeriod);
    const fieldShare = Math.hypot(...shares.map((share, i) => share * this.sensors.fieldShares[i]));
    const fieldRms = rms(withoutMean(hAPerM));
    const powerFactor = meanProduct(hAPerM, inducedTPerS) / (fieldRms * rms(inducedTPerS));
    return {
      name: 'quantisation',
      basis: stated === undefined ? 'typical' : 'stated',
      loss: Math.hypot(flux, fieldShare / Math.sqrt(samplesPerPeriod)) / powerFactor,
      flux,
      field: (fieldShare * fieldRms) / amplitude(hAPerM),
      isAtStatedPeak: true,
    };
  }
}

function lossPerDelayOf({ hAPerM, inducedTPerS }: AxisPeriod, frequencyHz: number): number {
  return (
    meanProduct(differentiate(hAPerM, frequencyHz), inducedTPerS) /
    meanProduct(hAPerM, inducedTPerS)
  );
}

function burdenSource(corrections: readonly Corrected[]): Source {
  const step = corrections.findIndex(({ correction }) => correction === 'burden');
  const doubt = (key: 'lossWPerM3' | 'bPeakT'): number =>
    step < 1
      ? 0
      : ofRectangular(TYPICAL_BURDEN_SHARE) *
        (1 - corrections[step - 1][key] / corrections[step][key]);
  return { name: 'burden', basis: 'typical', loss: doubt('lossWPerM3'), flux: doubt('bPeakT') };
}
