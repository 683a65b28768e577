import { doubtOf, TYPICAL_ACCURACY } from '../../calibration/accuracy.js';
import { type Role, sensorSources } from '../../calibration/sensor-sources.js';
import type { Source } from '../../src/analysis/uncertainty/budget.js';
import { specimenSources } from '../../src/analysis/uncertainty/specimen-sources.js';
import { ofRectangular } from '../../src/analysis/uncertainty/uncertain.js';
import { radiusOf, type VectorPeriod } from '../../src/analysis/vector/period.js';
import { MU0_H_PER_M, RADIANS_PER_DEGREE } from '../../src/constants.js';
import { differentiate } from '../../src/signal/harmonics.js';
import { mean, meanProduct, rms } from '../../src/signal/samples.js';
import type { RotationalSpecimen } from '../../src/specimen/rotational.js';
import { geometryOf } from '../../src/specimen/specimen.js';
import type { Capture } from '../sensors/capture.js';
import type { CoilSensors } from '../sensors/coil-sensors.js';
import type { Test } from '../test-file/schema.js';
import { periodScatter } from './evidence.js';

/** A limit on the air inside a B coil, in cross-sections of the sheet. */
const TYPICAL_AIR_AREA = 1;

/** One sense of a point, with the rates of its fields. */
interface Moving extends VectorPeriod {
  fieldRates: Float64Array[];
  fluxRates: Float64Array[];
}

/** The sources of error of a point on two axes: of its one sense, or of the mean of both. */
export function coilSources(
  { rig, specimen }: Test,
  sensors: CoilSensors,
  captures: readonly Capture[],
  periods: readonly VectorPeriod[],
): Source[] {
  const [{ frequencyHz, inputs, samplesPerPeriod }] = captures;
  const senses = periods.map((period) => movingOf(period, frequencyHz));
  const overSenses = (valueOf: (sense: Moving) => number): number => mean(senses.map(valueOf));
  const loss = overSenses(lossOf);
  /** The share of the loss that H on one axis would make with dB/dt on another. */
  const lossBetween = (field: number, flux: number): number =>
    overSenses(({ hAPerM, fluxRates }) => meanProduct(hAPerM[field], fluxRates[flux])) / loss;
  const shareOf = (key: keyof VectorPeriod, axis: number): number =>
    overSenses((sense) => (rms(sense[key][axis]) / Math.hypot(...sense[key].map(rms))) ** 2);

  const roles = [0, 1].flatMap((axis): Role[] => {
    const lossPerDelayS =
      overSenses(({ fieldRates, fluxRates }) => meanProduct(fieldRates[axis], fluxRates[axis])) /
      loss;
    const roleOf = (row: number): Pick<Role, 'response' | 'rangeV' | 'loss'> => ({
      response: sensors.responses[row],
      rangeV: inputs[row].rangeV,
      loss: lossBetween(axis, axis),
    });
    return [
      { ...roleOf(sensors.rows.bCoils[axis]), flux: shareOf('bT', axis), field: 0, lossPerDelayS },
      {
        ...roleOf(sensors.rows.hCoils[axis]),
        flux: 0,
        field: shareOf('hAPerM', axis),
        lossPerDelayS: -lossPerDelayS,
      },
    ];
  });

  const alignment = sensors.calibration.find('alignment');
  const angleSources = (['xDeg', 'yDeg'] as const).map((key, axis): Source => {
    const { size, basis } = alignment
      ? { size: alignment[key].standardUncertainty, basis: 'calibrated' as const }
      : doubtOf(rig, 'hCoilAngleDeg');
    const angleRad = size * RADIANS_PER_DEGREE;
    // The mean of both senses cancels most of the first order, and leaves the cosine.
    const byCosine = (lossBetween(axis, axis) * angleRad ** 2) / Math.SQRT2;
    return {
      name: `angle of ${inputs[sensors.rows.hCoils[axis]].signal}`,
      basis,
      loss: Math.hypot(angleRad * lossBetween(1 - axis, axis), byCosine),
    };
  });

  // Rounding that repeats in every period escapes type A. It is taken as independent from sample to sample.
  const bits = rig.accuracy?.inputBits ?? inputs[0].bits;
  const roundingOf = (row: number): number =>
    (2 * inputs[row].rangeV) /
    2 ** (bits ?? TYPICAL_ACCURACY.inputBits) /
    Math.sqrt(12 * samplesPerPeriod * senses.length) /
    sensors.voltsPerUnit(row);
  const byRounding = [0, 1].flatMap((axis) => [
    roundingOf(sensors.rows.bCoils[axis]) * rms(senses[0].hAPerM[axis]),
    roundingOf(sensors.rows.hCoils[axis]) * rms(senses[0].bT[axis]),
  ]);

  return [
    scatterOf(sensors, captures, senses),
    ...sensorSources(rig, sensors.calibration, roles, frequencyHz),
    ...angleSources,
    {
      name: 'air flux',
      basis: 'typical',
      flux:
        ofRectangular(TYPICAL_AIR_AREA) *
        overSenses(({ hAPerM, bT }) => (MU0_H_PER_M * radiusOf(hAPerM)) / radiusOf(bT)),
    },
    {
      name: 'quantisation',
      basis: bits === undefined ? 'typical' : 'stated',
      loss: Math.hypot(...byRounding) / loss,
      isAtStatedPeak: true,
    },
    ...(specimen.fixture === 'rotational' ? sheetSources(specimen) : []),
  ];
}

function movingOf(period: VectorPeriod, frequencyHz: number): Moving {
  const ratesOf = (axes: Float64Array[]): Float64Array[] =>
    axes.map((axis) => differentiate(axis, frequencyHz));
  return { ...period, fieldRates: ratesOf(period.hAPerM), fluxRates: ratesOf(period.bT) };
}

function lossOf({ hAPerM, fluxRates }: Moving): number {
  return hAPerM.reduce((sum, field, axis) => sum + meanProduct(field, fluxRates[axis]), 0);
}

/** The senses scatter independently, each in proportion to its own loss. */
function scatterOf(
  sensors: CoilSensors,
  captures: readonly Capture[],
  senses: readonly Moving[],
): Source {
  const each = captures.map((capture) =>
    periodScatter(capture, (block) => {
      const period = movingOf(sensors.fieldsOf(block, capture), capture.frequencyHz);
      return { loss: lossOf(period), flux: radiusOf(period.bT), field: radiusOf(period.hAPerM) };
    }),
  );
  const losses = senses.map(lossOf);
  const ofMean = (key: 'flux' | 'field'): number =>
    Math.hypot(...each.map((source) => source[key] ?? 0)) / each.length;
  return {
    ...each[0],
    degreesOfFreedom: each.reduce((sum, { degreesOfFreedom = 0 }) => sum + degreesOfFreedom, 0),
    loss:
      Math.hypot(...each.map(({ loss = 0 }, i) => loss * losses[i])) / (each.length * mean(losses)),
    flux: ofMean('flux'),
    field: ofMean('field'),
  };
}

function sheetSources(sheet: RotationalSpecimen): Source[] {
  return specimenSources({ ...sheet, bCoilWidthMm: sheet.bCoil.widthMm }, (nudged) =>
    geometryOf({ ...nudged, bCoil: { ...sheet.bCoil, widthMm: nudged.bCoilWidthMm } }),
  );
}
