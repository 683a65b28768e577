import type { Tolerance } from '../../../src/control/target.js';
import { derivativeOf, differentiate, magnitudeOf } from '../../../src/signal/harmonics.js';
import { meanProduct } from '../../../src/signal/samples.js';
import { blocksOf, type Capture } from '../../sensors/capture.js';
import type { CoilReading, CoilSensors } from '../../sensors/coil-sensors.js';
import type { Diagnosis } from '../diagnoses.js';
import {
  doubtsAboutDc,
  doubtsAboutHum,
  doubtsAboutSteadiness,
  isRough,
  noiseRatioAt,
  whyMissed,
} from '../steps/verdict.js';
import type { TwoAxisBench, TwoAxisMeasurement } from './bench.js';

/** What noise alone adds to the worst miss of a reading, over its limit. */
export function noiseRatioOfCoils({ bT }: CoilReading, tolerance: Tolerance): number {
  const fundamentalT = Math.hypot(...bT.spectra.map((axis) => magnitudeOf(axis, 1)));
  return noiseRatioAt((100 * Math.hypot(...bT.noise)) / fundamentalT, false, tolerance);
}

export function whyLocusMissed(
  reading: CoilReading,
  misses: Tolerance,
  tolerance: Tolerance,
  updates: number,
): Diagnosis[] {
  const stronger = reading.bT.spectra.reduce((a, b) =>
    magnitudeOf(b, 1) > magnitudeOf(a, 1) ? b : a,
  );
  return whyMissed(misses, tolerance, updates, {
    ratio: noiseRatioOfCoils(reading, tolerance),
    periods: reading.periods,
    isRough: isRough(derivativeOf(stronger, 1), tolerance),
  });
}

/** What a metrologist would want to know about the newest measurement. `earlier` had the same drives. */
export function doubtsAboutRecord(
  { sensors, controller, test }: TwoAxisBench,
  recorded: TwoAxisMeasurement,
  earlier?: TwoAxisMeasurement,
): Diagnosis[] {
  return [
    ...doubtsAboutHum(humShareOf(sensors, recorded), recorded.capture.frequencyHz),
    ...doubtsAboutSteadiness(recorded, earlier, (capture) => lossByPeriod(sensors, capture)),
    // DC shows as even harmonics of the currents, which a locus from a file may have of its own.
    ...(test.protocol.locus ? [] : doubtsAboutDc(controller.dcFluxT() ?? 0)),
  ];
}

/** Of the B coils together, or of the H coils together. */
function humShareOf(sensors: CoilSensors, { capture, reading }: TwoAxisMeasurement): number {
  const groups = [
    [sensors.rows.bCoils, reading.bT],
    [sensors.rows.hCoils, reading.hAPerM],
  ] as const;
  const shares = groups.map(([rows, { spectra }]) => {
    const hum = rows.map((row) => capture.inputs[row].interferenceV / sensors.voltsPerUnit(row));
    const rates = spectra.map((axis) => 2 * Math.PI * capture.frequencyHz * magnitudeOf(axis, 1));
    return (Math.SQRT2 * Math.hypot(...hum)) / Math.hypot(...rates);
  });
  return Math.max(...shares);
}

function lossByPeriod(sensors: CoilSensors, capture: Capture): number[] {
  return blocksOf(capture, capture.volts[0].length / capture.samplesPerPeriod).map((volts) => {
    const { hAPerM, bT } = sensors.fieldsOf(volts, capture);
    return hAPerM.reduce(
      (sum, field, axis) => sum + meanProduct(field, differentiate(bT[axis], 1)),
      0,
    );
  });
}
