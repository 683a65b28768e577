import { MU0_H_PER_M } from '../../../src/constants.js';
import { PROBE_ORDERS } from '../../../src/control/identification/circuit.js';
import { type Harmonics, harmonicsOf, lagOf, magnitudeOf } from '../../../src/signal/harmonics.js';
import { rounded } from '../../../src/text.js';
import { CURRENT, SECONDARY } from '../../sensors/wound-sensors.js';
import { BenchFault, type Diagnosis, diagnosis } from '../diagnoses.js';
import type { Measurement, OneAxisBench } from './bench.js';

/** A forgotten divider or a transformer leaves more of the primary's voltage than this. */
const LEAST_SENSED_SHARE = 0.03;
const MOST_GAIN_RATIO = 2;
const MOST_PHASE_SLIP_PERIODS = 0.03;

export function hasCurrent({ reading }: Measurement): boolean {
  return standsClear(magnitudeOf(reading.hAPerM, 1), reading.noise.hAPerM);
}

export function hasSecondary(bench: OneAxisBench, measurement: Measurement): boolean {
  const { reading, capture } = measurement;
  const fluxT = reading.sensedTPerS / (2 * Math.PI * capture.frequencyHz);
  const isAboveAir = fluxT > 0.5 * MU0_H_PER_M * magnitudeOf(reading.hAPerM, 1);
  return (
    standsClear(reading.sensedTPerS, reading.noise.rateTPerS) &&
    isAboveAir &&
    !isPickUp(bench, measurement)
  );
}

/** The share of a voltage amplifier's nominal output that the secondary accounts for, in one harmonic. */
export function sensedShareOf(
  { test, sensors }: OneAxisBench,
  { reading, driveV }: Measurement,
  order = 1,
): number {
  const { mode, gain } = test.rig.amplifier;
  if (mode === 'current') return 1;
  const { primaryTurns, areaM2 } = sensors.geometry;
  return (
    (primaryTurns * areaM2 * magnitudeOf(reading.rateTPerS, order)) /
    (gain * magnitudeOf(harmonicsOf(driveV), order))
  );
}

/** Correct the polarity, check that acquisitions keep their phase, and return a measurement taken after that. */
export async function checkFirstProbe(
  bench: OneAxisBench,
  first: Measurement,
  measure: () => Promise<Measurement>,
): Promise<Measurement> {
  const { inputs, sensors, controller } = bench;
  // In any material B lags H by 0 to 90°, so its rate leads by as much. Phase errors then have 45° to spare.
  if (agreement(first.reading.rateTPerS, first.reading.hAPerM, 1 / 8) < 0)
    correctPolarity(bench, first);
  const second = await measure();
  const sameness =
    inputs.polarities[CURRENT] *
    first.capture.inputs[CURRENT].polarity *
    agreement(first.reading.hAPerM, second.reading.hAPerM, 0);
  if (sameness < Math.cos(2 * Math.PI * MOST_PHASE_SLIP_PERIODS)) {
    throw new BenchFault(
      'instrument',
      "two acquisitions of one waveform differ in phase. The driver's acquire must start at phase zero of the output.",
    );
  }
  const restAPerM =
    (inputs.polarities[CURRENT] * inputs.restV(CURRENT)) / sensors.voltsPerUnit[CURRENT];
  // More than this is rather the offset of a current probe.
  if (Math.abs(restAPerM) < bench.fieldLimitAPerM / 3)
    controller.dc.zero.readAtRestAPerM = restAPerM;
  return second;
}

/** A forgotten divider or a wrong shunt scales every result, and shows only as a gain far from its nominal value. */
export function doubtAboutGain({ test, sensors, controller }: OneAxisBench): Diagnosis | undefined {
  const { mode, gain } = test.rig.amplifier;
  const { voltsPerRate, voltsPerField } = controller.circuit.response;
  const { primaryTurns, areaM2 } = sensors.geometry;
  const found = Math.abs(
    mode === 'voltage'
      ? (primaryTurns * areaM2) / voltsPerRate
      : 1 / (sensors.fieldPerAmp * voltsPerField),
  );
  if (Math.abs(Math.log(found / gain)) < Math.log(MOST_GAIN_RATIO)) return undefined;
  const suspects =
    mode === 'voltage' ? "the turns, the secondary's gain" : "the shunt, the current's gain";
  return diagnosis(
    'gain',
    `the amplifier seems to have ${rounded(found, 3)} where the rig says ${gain}. If the rig is right, the results are not: check ${suspects}, and which input is which.`,
  );
}

function standsClear(size: number, noise: number): boolean {
  return size > 20 * noise;
}

/** An open lead picks up a faint copy of the current or of the drive. A winding is a copy of neither. */
function isPickUp(bench: OneAxisBench, measurement: Measurement): boolean {
  const { hAPerM, rateTPerS } = measurement.reading;
  const order = PROBE_ORDERS.findLast((probed) => probed <= Math.min(9, hAPerM.re.length / 4)) ?? 1;
  const share = sensedShareOf(bench, measurement);
  const ratePerField = (k: number): number => magnitudeOf(rateTPerS, k) / magnitudeOf(hAPerM, k);
  const growthOverCurrent = ratePerField(order) / ratePerField(1);
  const growthOverDrive = sensedShareOf(bench, measurement, order) / share;
  const isInPhase = Math.abs(agreement(rateTPerS, hAPerM, 0)) > Math.cos(0.02);
  const copiesCurrent = isInPhase && Math.abs(growthOverCurrent - 1) < 0.03;
  // Only where drive and current are no copies of each other can the one be told from the other.
  const copiesDrive =
    share < LEAST_SENSED_SHARE && growthOverCurrent > 1.4 && Math.abs(growthOverDrive - 1) < 0.15;
  return copiesCurrent || copiesDrive;
}

function correctPolarity(bench: OneAxisBench, { driveV, reading }: Measurement): void {
  // A passive load draws its current with the drive, or up to 90° behind it.
  const lagPeriods = bench.test.rig.amplifier.mode === 'voltage' ? 1 / 8 : 0;
  const signal =
    agreement(harmonicsOf(driveV), reading.hAPerM, lagPeriods) < 0 ? CURRENT : SECONDARY;
  bench.inputs.polarities[signal] = -1;
  const name = signal === CURRENT ? 'current' : 'secondary';
  bench.emit({
    type: 'diagnosis',
    ...diagnosis(
      'reversed-polarity',
      `the ${name} signal is wired backwards. Its sign is corrected in this run; swap its leads to be rid of this warning.`,
    ),
  });
}

/** One where the fundamental of `a` leads that of `b` by just `leadPeriods`, and minus one where it is opposed to that. */
function agreement(a: Harmonics, b: Harmonics, leadPeriods: number): number {
  return Math.cos(2 * Math.PI * (lagOf(b) - lagOf(a) - leadPeriods));
}
