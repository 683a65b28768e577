/** Calibrating through a driver that cannot rewire itself. The test is the operator. */

import { expect, test } from 'vitest';
import type { Wiring } from '../../drivers/instrument.js';
import { type Load, specimenLoad } from '../../drivers/stand-ins/instruments/load.js';
import { calibrate } from '../../protocols/calibration/calibrate.js';
import { readTestFile } from '../../protocols/test-file/read.js';
import { expectWithinPercent } from '../support/close.js';
import { benchPair, redPitaya, RING_BENCH, ringTestFile } from './support/benches.js';
import { daqBoard } from './support/daq-board.js';

const FLAWS = {
  converters: { skewS: 3e-6, currentGainErrorPercent: 1, secondaryGainErrorPercent: 0 },
  circuit: { airFluxH: 20e-6, leakageH: 50e-6 },
};
const MU0_H_PER_M = 4e-7 * Math.PI;
/** The empty ring also holds the flux of the air that takes the steel's place: 35 mm² on 55π mm. */
const MUTUAL_H = FLAWS.circuit.airFluxH + (MU0_H_PER_M * 100 * 100 * 35e-6) / (0.055 * Math.PI);

/** A ring whose loop-back goes through an RC filter of `filterS`. */
function operatedRing(filterS: number) {
  const ring = specimenLoad(RING_BENCH, FLAWS);
  const asked: Wiring[] = [];
  let share = 1;
  let filteredV = 0;
  const load: Load = {
    retime(sampleRateHz) {
      share = -Math.expm1(-1 / (sampleRateHz * filterS));
      ring.retime(sampleRateHz);
    },
    run: (driveV) =>
      ring.run(
        asked.at(-1) === 'loop-back'
          ? driveV.map((volts) => (filteredV += share * (volts - filteredV)))
          : driveV,
      ),
  };
  const operate = async (driver: string, options: object, isLive: () => boolean) => {
    let wiring: Wiring = 'specimen';
    return calibrate(await readTestFile(ringTestFile(driver, options)), 'air-flux', {
      onStep: (step) => (wiring = step.wiring),
      async ask() {
        expect(isLive(), 'the output is live while the leads are moved').toBe(false);
        asked.push(wiring);
        ring.rewire(wiring);
        return '';
      },
    }).finally(() => expect(isLive()).toBe(false));
  };
  return { load, asked, operate };
}

function expectFlawsFound({ entries }: Awaited<ReturnType<typeof calibrate>>, percent: number) {
  const [channels, airFlux] = entries;
  if (channels.procedure !== 'channels' || airFlux.procedure !== 'air-flux') expect.unreachable();
  const [{ frequencyHz, phaseRad, gain }] = channels.inputs[0].sweeps[0].tones;
  const skewS = -phaseRad.value / (2 * Math.PI * frequencyHz);
  expectWithinPercent(skewS, FLAWS.converters.skewS, 10 * percent);
  const [current, secondary] = channels.inputs.map(({ ranges }) => ranges[0].gain.value);
  expectWithinPercent((gain.value * current) / secondary, 1.01, percent / 5);
  expectWithinPercent(airFlux.mutualInductanceH.value, MUTUAL_H, percent);
}

test('ni-daqmx finds the skew behind its multiplexer, and the air flux', async (context) => {
  const { load, asked, operate } = operatedRing(20e-6);
  const board = await daqBoard(context, load);
  expectFlawsFound(await operate('ni-daqmx', board.options, () => board.pinsV[0] !== 0), 0.5);
  expect(asked).toEqual(['short', 'loop-back', 'empty-fixture']);
});

test('ni-daqmx refuses a loop-back of bare stairs, which would give a wrong skew', async (context) => {
  const { load, operate } = operatedRing(1e-9);
  const board = await daqBoard(context, load);
  const calibrating = operate('ni-daqmx', board.options, () => board.pinsV[0] !== 0);
  await expect(calibrating.then(() => 'accepted')).rejects.toThrow(
    /bare stairs .* RC low-pass filter, such as 1 kΩ and 20 nF/,
  );
});

test('red-pitaya finds them too', async () => {
  const { load, operate } = operatedRing(20e-6);
  const { options, board } = await redPitaya({}, load);
  expectFlawsFound(await operate('red-pitaya', options, () => board.player.isOn), 0.5);
});

test('scpi-bench finds them too', async () => {
  const { load, operate } = operatedRing(20e-6);
  const { options, generator } = await benchPair('keysight-33500b', 'rigol-dho', { load });
  expectFlawsFound(await operate('scpi-bench', options, () => generator.player.isOn), 0.5);
});
