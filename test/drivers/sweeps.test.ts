/** Short sweeps. bench/drivers.bench.ts goes on into saturation. */

import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { specimenLoad } from '../../drivers/stand-ins/instruments/load.js';
import { fluxbench, scratchFolder } from '../support/cli.js';
import { expectWithinPercent } from '../support/close.js';
import { benchPair, redPitaya, RING_BENCH, ringTestFile } from './support/benches.js';
import { daqBoard } from './support/daq-board.js';

// Each is tens of thousands of round trips, which a busy machine stretches.
vi.setConfig({ testTimeout: 600_000 });

const QUANTITIES = ['bPeakT', 'hPeakAPerM', 'coercivityAPerM'];
const ring = () => specimenLoad(RING_BENCH, {});

async function sweep(driver: string, options: object) {
  const path = ringTestFile(driver, options, { protocol: { bPeakT: [0.5, 1] } });
  const run = await fluxbench('run', path, '--out', join(scratchFolder(), 'run'), '--json');
  expect(run.status, run.stderr).toBe(0);
  return run.json().points;
}

let direct: Record<string, number>[] | undefined;

/** The loss within 0.5 %, and the peaks and the coercivity within `percent`. */
async function expectAgreement(points: Record<string, number>[], percent: number) {
  direct ??= (await sweep('simulated', {})) as typeof points;
  expect(points).toMatchObject([{ converged: true }, { converged: true }]);
  for (const [i, point] of points.entries()) {
    expectWithinPercent(point.lossWPerKg, direct[i].lossWPerKg, 0.5);
    for (const key of QUANTITIES) expectWithinPercent(point[key], direct[i][key], percent);
  }
}

test('a ring sweep through ni-daqmx agrees with the direct simulation', async (context) => {
  const board = await daqBoard(context, ring());
  // Below the knee long stairs do no harm, and are quicker to simulate.
  await expectAgreement(await sweep('ni-daqmx', { ...board.options, maxSampleRateHz: 200e3 }), 0.5);
  expect(board.pinsV).toEqual([0]);
});

test('a ring sweep through red-pitaya agrees with the direct simulation', async () => {
  const { options, board } = await redPitaya({}, ring());
  await expectAgreement(await sweep('red-pitaya', options), 0.5);
  expect(board.player.isOn).toBe(false);
});

test('a ring sweep through scpi-bench agrees too, even with an 8-bit oscilloscope', async () => {
  const { options, generator } = await benchPair('rigol-dg1000z', 'rigol-ds1000z', {
    load: ring(),
  });
  await expectAgreement(await sweep('scpi-bench', options), 2);
  expect(generator.player.isOn).toBe(false);
});
