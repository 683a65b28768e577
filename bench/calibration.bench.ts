import { join } from 'node:path';
import type { ProcedureName } from '../calibration/procedures/index.js';
import type { Calibration } from '../calibration/record.js';
import { calibrate } from '../protocols/calibration/calibrate.js';
import type { PointResult } from '../protocols/run-folder/point-result.js';
import { runTest } from '../protocols/run.js';
import type { Test } from '../protocols/test-file/schema.js';
import { MU0_H_PER_M } from '../src/constants.js';
import { median } from '../src/signal/samples.js';
import { underSine } from '../test/support/true-loss.js';
import { drawnBench, ringTest } from './calibration/benches.js';
import type { Figure } from './figure.js';
import { scratchFolder } from './folders.js';

const BENCHES = 200;

export async function measure(): Promise<Figure[]> {
  return [...(await correction()), ...(await coverage(false)), ...(await coverage(true))];
}

async function pointsOf(
  test: Test,
  procedures: ProcedureName[] = [],
  earlier = test,
): Promise<PointResult[]> {
  const folder = scratchFolder();
  let calibration: Calibration | undefined;
  for (const name of procedures)
    calibration = (await calibrate({ test: earlier, folder, calibration }, name)).record;
  return (await runTest({ test, folder, calibration }, join(folder, 'run'))).points;
}

/** The simulated steel under a sine of J. */
function trueLossWPerM3(frequencyHz: number, jPeakT: number): number {
  const airT = MU0_H_PER_M * underSine('M250-35A', frequencyHz, jPeakT).hPeakAPerM;
  return underSine('M250-35A', frequencyHz, jPeakT + airT).lossWPerM3;
}

async function correction(): Promise<Figure[]> {
  const test = ringTest(
    {
      converters: { skewS: 2e-6, secondaryGainErrorPercent: 1, rangeErrorPercent: 0.2 },
      circuit: { airFluxH: 4e-5 },
    },
    { frequenciesHz: [50, 1000], jPeakT: [1, 1.4] },
  );
  const errorsPercent = (points: PointResult[]): number[] =>
    points.map(({ frequencyHz, targetJPeakT = NaN, lossAtTargetWPerM3 = NaN }) =>
      Math.abs(100 * (lossAtTargetWPerM3 / trueLossWPerM3(frequencyHz, targetJPeakT) - 1)),
    );
  const before = errorsPercent(await pointsOf(test));
  const after = errorsPercent(await pointsOf(test, ['channels', 'air-flux']));
  return [
    {
      name: 'Loss error with 2 µs of skew, 1 % of gain and air flux: uncalibrated, worst',
      value: Math.max(...before),
      unit: '%',
    },
    { name: 'The same, calibrated', value: Math.max(...after), unit: '%', target: { atMost: 0.2 } },
  ];
}

async function coverage(isCalibrated: boolean): Promise<Figure[]> {
  let held = 0;
  const widthsPercent: number[] = [];
  for (let seed = 1; seed <= BENCHES; seed++) {
    const { test, atCalibration, densityKgPerM3 } = drawnBench(seed, isCalibrated);
    const [point] = await pointsOf(test, isCalibrated ? ['shunt', 'air-flux'] : [], atCalibration);
    const {
      frequencyHz,
      targetJPeakT = NaN,
      lossWPerKg = NaN,
      lossUncertaintyWPerKg = NaN,
    } = point;
    const trueWPerKg = trueLossWPerM3(frequencyHz, targetJPeakT) / densityKgPerM3;
    if (Math.abs(lossWPerKg - trueWPerKg) <= lossUncertaintyWPerKg) held++;
    widthsPercent.push((100 * lossUncertaintyWPerKg) / lossWPerKg);
  }
  const kind = isCalibrated ? 'calibrated' : 'uncalibrated';
  return [
    {
      name: `Intervals that hold the true loss, of ${BENCHES} ${kind} benches`,
      value: (100 * held) / BENCHES,
      unit: '%',
      target: { atLeast: 92, atMost: 99 },
    },
    { name: `Their half-width, ${kind}, median`, value: median(widthsPercent), unit: '%' },
  ];
}
