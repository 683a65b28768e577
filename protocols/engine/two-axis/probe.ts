import { harmlessDriveV } from '../../../drivers/rig.js';
import { radiusOf } from '../../../src/analysis/vector/period.js';
import { VECTOR_PROBE_ORDERS } from '../../../src/control/vector/drive-model.js';
import { largestMagnitude, scaled } from '../../../src/signal/samples.js';
import { rounded } from '../../../src/text.js';
import { BenchFault, isFault } from '../diagnoses.js';
import { fullScaleV } from '../inputs.js';
import { probeShape } from '../steps/probe-shape.js';
import { observationOf, type TwoAxisBench, type TwoAxisMeasurement } from './bench.js';
import { checkHCoils, faultInProbes } from './wiring.js';

const PROBE_T = 0.04;
const PROBE_SHARE_OF_LIMIT = 0.15;
const GROWTH = { most: 4, least: 1.3 };
const CARE = { periods: 2, steadyShare: 0.02, isRecord: true };
const MOST_UNEXPLAINED = 0.1;

/** Raise a faint multi-sine on one drive after another, check the wiring, and identify the circuit with its coupling. */
export async function probeEachDrive(bench: TwoAxisBench, frequencyHz: number): Promise<void> {
  await bench.retime(frequencyHz);
  const { outputs } = bench;
  const playsBefore = outputs.plays;
  const probes = await raise(bench);
  await outputs.rest();
  const fault = faultInProbes(bench.sensors, probes);
  if (fault !== undefined) throw fault;
  if (!bench.isWiringChecked) checkHCoils(bench, probes);
  bench.isWiringChecked = true;
  const unexplained = bench.controller.learnProbes(probes.map(observationOf));
  if (!(unexplained < MOST_UNEXPLAINED)) {
    throw new BenchFault(
      'instrument',
      `the currents and the flux explain only ${rounded(100 * (1 - unexplained), 2)} % of the drives. Check that each winding has its own amplifier and shunt, and that the driver's acquire starts at phase zero of the output.`,
    );
  }
  bench.emit({ type: 'probed', frequencyHz, updates: outputs.plays - playsBefore });
}

async function raise(bench: TwoAxisBench): Promise<TwoAxisMeasurement[]> {
  const { outputs, sensors, test } = bench;
  const shapeV = probeShape(bench, VECTOR_PROBE_ORDERS);
  const unitV = scaled(shapeV, 1 / largestMagnitude(shapeV));
  // While a signal is missing, nothing would warn of saturation. This much is harmless even then.
  const blindV = PROBE_SHARE_OF_LIMIT * harmlessDriveV(test.rig);
  const mostV = outputs.limitV / 1.001;
  for (let levelV = Math.min(outputs.instrument.outputRangeVolts / 2 ** 11, blindV / 4, mostV); ;) {
    let growth = Math.min(GROWTH.most, mostV / levelV);
    try {
      const probes: TwoAxisMeasurement[] = [];
      for (const drive of sensors.rows.currents) {
        probes.push(await playOn(bench, drive, scaled(unitV, levelV)));
        growth = Math.min(growth, roomToGrow(bench, probes[drive]));
      }
      if (faultInProbes(sensors, probes)) growth = Math.min(growth, blindV / levelV);
      if (!(growth > GROWTH.least)) return probes;
    } catch (error) {
      // So faint a signal may still be lost in interference.
      growth = Math.min(growth, blindV / levelV);
      if (!isFault(error, 'periods-disagree') || growth <= GROWTH.least) throw error;
    }
    levelV *= growth;
  }
}

async function playOn(
  bench: TwoAxisBench,
  drive: number,
  driveV: Float64Array,
): Promise<TwoAxisMeasurement> {
  const { inputs, sensors } = bench;
  const { currents } = sensors.rows;
  await bench.play({
    drivesV: currents.map((other) => (other === drive ? driveV : new Float64Array(driveV.length))),
    expected: { currentsA: currents.map(() => Infinity), ratesTPerS: [Infinity, Infinity] },
  });
  await inputs.wait(1);
  await inputs.expect(inputs.peaksV);
  return bench.measure(CARE);
}

function roomToGrow(bench: TwoAxisBench, { reading, capture }: TwoAxisMeasurement): number {
  const { sensors, inputs, outputs } = bench;
  const coils = [...sensors.rows.bCoils, ...sensors.rows.hCoils];
  return Math.min(
    PROBE_T / radiusOf(reading.period.bT),
    (PROBE_SHARE_OF_LIMIT * bench.currentLimitA) / bench.peakA,
    ...coils.map(
      (row) =>
        (0.5 * fullScaleV(outputs.instrument, inputs.sensors[row].input)) /
        largestMagnitude(capture.volts[row]),
    ),
  );
}
