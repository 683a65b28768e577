import { woundChannelsOf } from '../../../drivers/rig.js';
import { amplitude, largestMagnitude, scaled } from '../../../src/signal/samples.js';
import { CURRENT, SECONDARY } from '../../sensors/wound-sensors.js';
import { isFault } from '../diagnoses.js';
import { probeShape } from '../steps/probe-shape.js';
import {
  type Measurement,
  noCurrent,
  noSecondary,
  observationOf,
  type OneAxisBench,
} from './bench.js';
import { checkFirstProbe, hasCurrent, hasSecondary, sensedShareOf } from './wiring.js';

const PROBE_T = 0.04;
const PROBE_SHARE_OF_LIMIT = 0.15;
/** Below the knee of any soft material, even with remanence and a gain that is twice its nominal value. */
const BLIND_FLUX_T = 0.1;
/** A secondary that shows less of the primary's voltage may be an open lead that picks it up. */
const TRUSTED_SHARE = 0.2;
const LEAST_LOOP_OHM = 0.1;
const GROWTH = { most: 3, least: 1.3 };
const MOST_RETREATS = 4;
const CARE = { periods: 4, steadyShare: 0.02 };

/** Raise a faint multi-sine until both signals stand clear, check the wiring, and identify the circuit. */
export async function probe(
  bench: OneAxisBench,
  frequencyHz: number,
  isFirst: boolean,
): Promise<void> {
  await bench.retime(frequencyHz);
  const { outputs } = bench;
  const playsBefore = outputs.plays;
  let measurement = await raise(bench);
  if (!hasCurrent(measurement)) throw noCurrent();
  if (!hasSecondary(bench, measurement)) throw noSecondary();
  if (isFirst) measurement = await checkFirstProbe(bench, measurement, () => bench.measure(CARE));
  bench.controller.learnProbe(observationOf(measurement));
  await outputs.rest();
  bench.emit({ type: 'probed', frequencyHz, updates: outputs.plays - playsBefore });
}

async function raise(bench: OneAxisBench): Promise<Measurement> {
  const { outputs, inputs, sensors } = bench;
  const unitV = probeShape(bench);
  const { startV, blindV } = levelsOf(bench);
  let mostV = outputs.limitV / largestMagnitude(unitV) / 1.001;
  let expected = { hAPerM: Infinity, rateTPerS: Infinity };
  for (let levelV = Math.min(startV, mostV), retreats = 0; ;) {
    await bench.play({ driveV: scaled(unitV, levelV), expected });
    let growth = Math.min(GROWTH.most, mostV / levelV);
    try {
      await inputs.capture(0, 2, 2);
      await inputs.expect(inputs.peaksV);
      const measurement = await bench.measure(CARE);
      growth = Math.min(growth, roomToGrow(bench, measurement, blindV / levelV));
      if (!(growth > GROWTH.least)) return measurement;
    } catch (error) {
      if (isFault(error, 'input-clipping') && ++retreats <= MOST_RETREATS) {
        mostV = levelV /= GROWTH.most;
        continue;
      }
      // So faint a signal may still be lost in interference.
      growth = Math.min(growth, blindV / levelV);
      if (!isFault(error, 'periods-disagree') || growth <= GROWTH.least) throw error;
    }
    // Flux grows faster than the field at first, so a full step would overshoot.
    levelV *= growth < GROWTH.most ? growth ** 0.8 : growth;
    expected = {
      hAPerM: (3 * inputs.peaksV[CURRENT]) / sensors.voltsPerUnit[CURRENT],
      rateTPerS: (5 * inputs.peaksV[SECONDARY]) / sensors.voltsPerUnit[SECONDARY],
    };
  }
}

function roomToGrow(bench: OneAxisBench, measurement: Measurement, blindRoom: number): number {
  const { period } = measurement.reading;
  const isSensed = hasSecondary(bench, measurement);
  const isTrusted =
    isSensed && hasCurrent(measurement) && sensedShareOf(bench, measurement) > TRUSTED_SHARE;
  return Math.min(
    isTrusted ? Infinity : blindRoom,
    isSensed ? PROBE_T / amplitude(period.bT) : Infinity,
    (PROBE_SHARE_OF_LIMIT * bench.fieldLimitAPerM) / amplitude(period.hAPerM),
    (0.5 * bench.rateLimitTPerS) / largestMagnitude(period.inducedTPerS),
  );
}

/** Where to start, and how far the drive may go while a signal is missing and nothing would warn of saturation. */
function levelsOf({ test, sensors, timing, outputs }: OneAxisBench): {
  startV: number;
  blindV: number;
} {
  const { amplifier, limits } = test.rig;
  const faintV = outputs.instrument.outputRangeVolts / 2 ** 13;
  const safeA = PROBE_SHARE_OF_LIMIT * limits.currentA;
  const { primaryTurns, areaM2 } = sensors.geometry;
  const fluxV = 2 * Math.PI * timing.frequencyHz * primaryTurns * areaM2 * BLIND_FLUX_T;
  const resistiveV = safeA * Math.max(woundChannelsOf(test.rig).current.shuntOhm, LEAST_LOOP_OHM);
  const blindV =
    (amplifier.mode === 'current' ? safeA : Math.max(fluxV, resistiveV)) / amplifier.gain;
  const startV =
    amplifier.mode === 'current' ? faintV : Math.max(faintV, fluxV / amplifier.gain / 20);
  return { startV: Math.min(startV, blindV / 10), blindV };
}
