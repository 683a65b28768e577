import { reluctivityOf } from '../../../src/analysis/vector/lag.js';
import { fundamentalOf, type VectorPeriod } from '../../../src/analysis/vector/period.js';
import type { VectorUpdate } from '../../../src/control/vector/controller.js';
import { derivativeOf, magnitudeOf, synthesize } from '../../../src/signal/harmonics.js';
import { amplitude } from '../../../src/signal/samples.js';
import type { CoilReading, CoilSensors, Signals } from '../../sensors/coil-sensors.js';
import { BenchFault, diagnosis } from '../diagnoses.js';
import type { TwoAxisBench, TwoAxisMeasurement } from './bench.js';

/** A signal this far below its like, or below what was expected, is an open lead that picks something up. */
const OPEN_SHARE = 0.04;
/** The share of the largest from which a winding or an axis must show its signal. */
const ACTIVE_SHARE = 0.2;
/** H lies this close to B along a principal axis, or the coils are on the wrong inputs. */
const LEAST_COSINE = 0.75;

/** What is wrong with one probe on each drive, if anything. More drive may yet cure it. */
export function faultInProbes(
  sensors: CoilSensors,
  probes: readonly TwoAxisMeasurement[],
): BenchFault | undefined {
  const { currents, bCoils } = sensors.rows;
  const ownA = probes.map(({ reading }, drive) => clearSizesOf(reading.currentsA)[drive]);
  const dead = ownA.findIndex((currentA) => currentA <= OPEN_SHARE * Math.max(...ownA));
  if (dead >= 0) return noCurrent(sensors, currents[dead]);
  const seenT = [0, 1].map((axis) =>
    Math.max(...probes.map(({ reading }) => clearSizesOf(reading.bT)[axis])),
  );
  const blind = seenT.findIndex((fluxT) => fluxT <= OPEN_SHARE * Math.max(...seenT));
  if (blind >= 0) return noFlux(sensors, bCoils[blind]);
  const [first, ...others] = probes.map(
    ({ reading }) => fundamentalOf(reading.period.bT).direction,
  );
  if (others.some(([x, y]) => Math.abs(first[0] * y - first[1] * x) > 0.3)) return undefined;
  return new BenchFault(
    'no-secondary',
    'every drive gives flux in the same direction. Check that each B coil has its own input, and each winding its own amplifier.',
  );
}

/** Find which way round each H coil is wound. Along each axis H goes with B, whichever way that coil runs. */
export function checkHCoils(bench: TwoAxisBench, probes: readonly TwoAxisMeasurement[]): void {
  const { sensors, inputs } = bench;
  const seen = [0, 1].map((axis) =>
    Math.max(...probes.map(({ reading }) => clearSizesOf(reading.hAPerM)[axis])),
  );
  const joined = (key: keyof VectorPeriod): Float64Array[] =>
    [0, 1].map((axis) =>
      Float64Array.from(probes.flatMap(({ reading }) => [...reading.period[key][axis]])),
    );
  const reluctivity = reluctivityOf({ hAPerM: joined('hAPerM'), bT: joined('bT') });
  for (const [axis, row] of sensors.rows.hCoils.entries()) {
    if (seen[axis] <= OPEN_SHARE * Math.max(...seen)) throw noField(sensors, row);
    const cosine = reluctivity[axis][axis] / Math.hypot(...reluctivity[axis]);
    const { signal } = inputs.sensors[row];
    if (Math.abs(cosine) < LEAST_COSINE) {
      throw new BenchFault(
        'misalignment',
        `${signal} does not lie along ${inputs.sensors[sensors.rows.bCoils[axis]].signal}. Check which coil is on which input.`,
      );
    }
    if (cosine > 0) continue;
    inputs.polarities[row] = -1;
    bench.emit({
      type: 'diagnosis',
      ...diagnosis(
        'reversed-polarity',
        `${signal} is wired against the B coil of its axis. Its sign is corrected in this run; swap the leads of one to be rid of this warning.`,
      ),
    });
  }
}

/** A lead may come off at any time. */
export function checkStillWired(
  sensors: CoilSensors,
  { reading, capture }: TwoAxisMeasurement,
  expected: VectorUpdate['expected'],
): void {
  const lostAmong = (peaks: readonly number[], wanted: readonly number[]): number =>
    peaks.findIndex(
      (peak, i) => wanted[i] > ACTIVE_SHARE * Math.max(...wanted) && peak < OPEN_SHARE * wanted[i],
    );
  const { samplesPerPeriod, frequencyHz } = capture;
  const dead = lostAmong(
    reading.currentsA.spectra.map((current) => amplitude(synthesize(current, samplesPerPeriod))),
    expected.currentsA,
  );
  if (dead >= 0) throw noCurrent(sensors, sensors.rows.currents[dead]);
  const blind = lostAmong(
    reading.bT.spectra.map((flux) => magnitudeOf(derivativeOf(flux, frequencyHz), 1)),
    expected.ratesTPerS,
  );
  if (blind >= 0) throw noFlux(sensors, sensors.rows.bCoils[blind]);
}

/** Control does without the H coils, so only a record would show that one is open. */
export function checkFieldIsSensed(sensors: CoilSensors, { bT, hAPerM }: CoilReading): void {
  const fluxesT = bT.spectra.map((flux) => magnitudeOf(flux, 1));
  const active = [0, 1].filter(
    (axis) => fluxesT[axis] > (ACTIVE_SHARE / 10) * Math.max(...fluxesT),
  );
  const fields = clearSizesOf(hAPerM);
  const reluctivities = active.map((axis) => fields[axis] / fluxesT[axis]);
  const open = reluctivities.findIndex(
    (own) => own <= (OPEN_SHARE / 10) * Math.max(...reluctivities),
  );
  if (open >= 0) throw noField(sensors, sensors.rows.hCoils[active[open]]);
}

/** The fundamentals, or zero for one that does not stand clear of its noise. */
function clearSizesOf({ spectra, noise }: Signals): number[] {
  return spectra.map((own, i) => (magnitudeOf(own, 1) > 20 * noise[i] ? magnitudeOf(own, 1) : 0));
}

function noCurrent({ responses }: CoilSensors, row: number): BenchFault {
  return new BenchFault(
    'no-current',
    `${responses[row].sensor.signal} shows nothing while its drive plays. Check that its amplifier is on, its circuit closed and its shunt wired to its input.`,
  );
}

function noFlux({ responses }: CoilSensors, row: number): BenchFault {
  return new BenchFault(
    'no-secondary',
    `current flows, but ${responses[row].sensor.signal} shows no voltage. Check that coil, its cable and its input.`,
  );
}

function noField({ responses }: CoilSensors, row: number): BenchFault {
  return new BenchFault(
    'no-field',
    `${responses[row].sensor.signal} shows nothing while the sheet is magnetised along it. Check that coil, its preamplifier and its input.`,
  );
}
