/** What a user sees when a run meets an amplifier, a chamber or a fault. */

import { join } from 'node:path';
import { expect, test } from 'vitest';
import openRedPitaya from '../../drivers/red-pitaya/index.js';
import openBench from '../../drivers/scpi-bench/index.js';
import { KepcoStandIn } from '../../drivers/stand-ins/controllers/kepco-bop.js';
import { Oven } from '../../drivers/stand-ins/controllers/oven.js';
import { watlowF4tStandIn } from '../../drivers/stand-ins/controllers/watlow.js';
import { specimenLoad } from '../../drivers/stand-ins/instruments/load.js';
import { largestMagnitude } from '../../src/signal/samples.js';
import { fluxbench, scratchFolder } from '../support/cli.js';
import {
  benchPair,
  closedAfterTest,
  Faults,
  redPitaya,
  RING_BENCH,
  ringTestFile,
  serve,
} from './support/benches.js';
import { serveSerial } from './support/serial.js';

const run = (path: string) =>
  fluxbench('run', path, '--out', join(scratchFolder(), 'run'), '--json');
const errorsIn = (stderr: string) => stderr.split('\n').filter((line) => line.startsWith('error:'));

test('a fault of the amplifier stops the run', async (context) => {
  const bop = new KepcoStandIn({ family: '1kw' });
  const faults = new Faults();
  let polls = 0;
  faults.command = (text) => {
    if (text.includes('QUES:COND?') && ++polls === 5) bop.trip(10101);
    return text;
  };
  const { serialPort } = await serveSerial(context, faults.on(bop.standIn));
  const amplifier = { gain: 10, control: { driver: 'kepco-bop', family: '1kw', serialPort } };
  const { status, stderr } = await run(ringTestFile('simulated', {}, { rig: { amplifier } }));
  expect(status).toBe(1);
  expect(errorsIn(stderr)).toEqual([expect.stringContaining('reports overheating (10101')]);
  expect(faults.heard).toMatch(/OUTP 1[^]*OUTP 0\nOUTP\?\n$/);
});

test('a run takes a real chamber to its temperature, stores what it measured, and sends it back', async () => {
  const oven = new Oven();
  oven.read = () => oven.setPointC + 0.4;
  const chamber = { driver: 'watlow-f4t', ...(await serve(watlowF4tStandIn(oven))) };
  const protocol = { temperaturesC: [-40], bPeakT: [1], soak: { timeS: 0 } };
  const { status, json } = await run(ringTestFile('simulated', {}, { rig: { chamber }, protocol }));
  expect(status).toBe(0);
  expect(json().points).toMatchObject([{ temperatureC: expect.closeTo(-39.6, 3) }]);
  expect(oven.setPointC).toBeCloseTo(23, 3);
});

test('a garbled reply in the middle of a run is one error, and the output ends off', async () => {
  const { options, board, faults } = await redPitaya({}, specimenLoad(RING_BENCH, {}));
  let records = 0;
  faults.reply = (text) => (text.startsWith('#') && ++records === 30 ? '#x' : text);
  const { status, stderr } = await run(ringTestFile('red-pitaya', options));
  expect(status).toBe(1);
  expect(errorsIn(stderr)).toEqual([expect.stringContaining('gave the garbled reply "#x"')]);
  expect(board.player.isOn).toBe(false);
});

test('RedPitaya 334: with settings that read back and no output, a run stops and does not raise the drive', async () => {
  let peakV = 0;
  const dead = {
    retime() {},
    run(driveV: Float64Array) {
      peakV = Math.max(peakV, largestMagnitude(driveV));
      return () => new Float64Array(driveV.length);
    },
  };
  const { options, board } = await redPitaya({}, dead);
  const { status, stderr } = await run(ringTestFile('red-pitaya', options));
  expect(status).toBe(1);
  expect(errorsIn(stderr)).toEqual([expect.stringMatching(/no current|no signal/i)]);
  expect(peakV).toBeLessThan(0.5 * RING_BENCH.rig.limits.driveV);
  expect(board.player.isOn).toBe(false);
});

test('an oscilloscope or a Red Pitaya warns until the rig states the limit of its gain', async () => {
  const stated = { ...RING_BENCH, rig: { ...RING_BENCH.rig, accuracy: { inputGainPercent: 3 } } };
  for (const [open, { options }] of [
    [openRedPitaya, await redPitaya()],
    [openBench, await benchPair('rigol-dg1000z', 'rigol-dho')],
  ] as const) {
    expect(closedAfterTest(await open(options, RING_BENCH)).warnings).toEqual([
      expect.stringContaining('State its limit as rig.accuracy.inputGainPercent'),
    ]);
    expect(closedAfterTest(await open(options, stated)).warnings).toEqual([]);
  }
});
