import { MU0_H_PER_M } from '../../../src/constants.js';
import { BAND_SHARE, PROBE_ORDERS } from '../../../src/control/identification/circuit.js';
import {
  emptyHarmonics,
  type Harmonics,
  integralOf,
  lagOf,
  magnitudeOf,
  synthesize,
} from '../../../src/signal/harmonics.js';
import { amplitude, largestMagnitude, scaled } from '../../../src/signal/samples.js';
import { CURRENT, type Reading, SECONDARY } from '../../sensors.js';
import { type Bench, type Measurement, noCurrent, noSecondary, observationOf } from '../bench.js';
import { diagnosis, isClipping } from '../diagnoses.js';

const PROBE_T = 0.04;
const PROBE_SHARE_OF_LIMIT = 0.15;
/** Below the knee of any soft material, even with remanence and a gain that is twice its nominal value. */
const BLIND_FLUX_T = 0.1;
const LEAST_LOOP_OHM = 0.1;
const MOST_RETREATS = 4;
const CARE = { periods: 4, steadyShare: 0.02 };

/** Raise a faint multi-sine until both signals stand clear, check the wiring, and identify the circuit. */
export async function probe(bench: Bench, frequencyHz: number, isFirst: boolean): Promise<void> {
  await bench.retime(frequencyHz);
  const { outputs, inputs, sensors, fieldLimitAPerM } = bench;
  const unitV = probeShape(bench);
  const playsBefore = outputs.plays;
  let mostV = outputs.limitV / largestMagnitude(unitV) / 1.001;
  const { startV, blindV } = levelsOf(bench);
  let expected = { hAPerM: Infinity, rateTPerS: Infinity };
  let measurement: Measurement;
  for (let levelV = Math.min(startV, mostV), retreats = 0; ;) {
    await bench.play({ driveV: scaled(unitV, levelV), expected });
    try {
      await inputs.capture(0, 2);
      await inputs.expect(inputs.peaksV);
      measurement = await bench.measure(CARE);
    } catch (error) {
      if (!isClipping(error) || ++retreats > MOST_RETREATS) throw error;
      mostV = levelV /= 3;
      continue;
    }
    const { reading } = measurement;
    const [hasCurrent, hasSecondary] = [
      standsClear(reading, 'hAPerM'),
      standsClear(reading, 'rateTPerS') && isPermeable(reading, frequencyHz),
    ];
    const growth = Math.min(
      hasCurrent && hasSecondary ? 3 : Math.min(3, blindV / levelV),
      mostV / levelV,
      hasSecondary ? PROBE_T / amplitude(reading.period.bT) : Infinity,
      (PROBE_SHARE_OF_LIMIT * fieldLimitAPerM) / amplitude(reading.period.hAPerM),
      (0.5 * bench.rateLimitTPerS) / largestMagnitude(reading.period.inducedTPerS),
    );
    if (!(growth > 1.3)) {
      if (!hasCurrent) throw noCurrent();
      if (!hasSecondary) throw noSecondary();
      break;
    }
    // Flux grows faster than the field at first, so a full step would overshoot.
    levelV *= growth < 3 ? growth ** 0.8 : growth;
    expected = {
      hAPerM: (3 * inputs.peaksV[CURRENT]) / sensors.voltsPerUnit[CURRENT],
      rateTPerS: (5 * inputs.peaksV[SECONDARY]) / sensors.voltsPerUnit[SECONDARY],
    };
  }
  if (isFirst && isReversed(measurement.reading)) {
    correctPolarity(bench, measurement);
    measurement = await bench.measure(CARE);
  }
  if (isFirst) {
    const restAPerM =
      (inputs.polarities[CURRENT] * inputs.restV(CURRENT)) / sensors.voltsPerUnit[CURRENT];
    // More than this is rather the offset of a current probe.
    if (Math.abs(restAPerM) < fieldLimitAPerM / 3)
      bench.controller.dc.zero.readAtRestAPerM = restAPerM;
  }
  bench.controller.learnProbe(observationOf(measurement));
  await outputs.rest();
  bench.emit({ type: 'probed', frequencyHz, updates: outputs.plays - playsBefore });
}

/** A fundamental of one volt with harmonics across the band, in phases that keep the peak low. */
function probeShape({ timing, test }: Bench): Float64Array {
  const harmonics = emptyHarmonics(Math.ceil(timing.samplesPerPeriod / 2));
  PROBE_ORDERS.filter((order) => order === 1 || order <= BAND_SHARE * harmonics.re.length).forEach(
    (order, i) => {
      // A current's harmonics induce a voltage that grows with their order.
      const size =
        order === 1 ? 1 : 0.25 / (test.rig.amplifier.mode === 'current' ? Math.sqrt(order) : 1);
      harmonics.re[order] = size * Math.cos(i * i);
      harmonics.im[order] = size * Math.sin(i * i);
    },
  );
  return synthesize(harmonics, timing.samplesPerPeriod);
}

/** Where to start, and how far the drive may go while a signal is missing and nothing would warn of saturation. */
function levelsOf({ test, sensors, timing, outputs }: Bench): { startV: number; blindV: number } {
  const { amplifier, channels, limits } = test.rig;
  const faintV = outputs.instrument.outputRangeVolts / 2 ** 13;
  const safeA = PROBE_SHARE_OF_LIMIT * limits.currentA;
  const { primaryTurns, areaM2 } = sensors.geometry;
  const fluxV = 2 * Math.PI * timing.frequencyHz * primaryTurns * areaM2 * BLIND_FLUX_T;
  const resistiveV = safeA * Math.max(channels.current.shuntOhm, LEAST_LOOP_OHM);
  const blindV =
    (amplifier.mode === 'current' ? safeA : Math.max(fluxV, resistiveV)) / amplifier.gain;
  const startV =
    amplifier.mode === 'current' ? faintV : Math.max(faintV, fluxV / amplifier.gain / 20);
  return { startV: Math.min(startV, blindV / 10), blindV };
}

function standsClear(reading: Reading, signal: 'hAPerM' | 'rateTPerS'): boolean {
  return magnitudeOf(reading[signal], 1) > 20 * reading.noise[signal];
}

/** An open lead still picks something up, but far less than even an air core would induce. */
function isPermeable({ hAPerM, rateTPerS }: Reading, frequencyHz: number): boolean {
  return (
    magnitudeOf(integralOf(rateTPerS, frequencyHz), 1) > 0.5 * MU0_H_PER_M * magnitudeOf(hAPerM, 1)
  );
}

/** In any material B lags H by 0 to 90°, so its rate leads by as much. Phase errors then have 45° to spare. */
function isReversed({ hAPerM, rateTPerS }: Reading): boolean {
  return agreement(rateTPerS, hAPerM, 1 / 8) < 0;
}

function correctPolarity(bench: Bench, measurement: Measurement): void {
  const { driveV, hAPerM } = observationOf(measurement);
  // A passive load draws its current with the drive, or up to 90° behind it.
  const signal =
    agreement(driveV, hAPerM, bench.test.rig.amplifier.mode === 'voltage' ? 1 / 8 : 0) < 0
      ? CURRENT
      : SECONDARY;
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
