import { execFile } from 'node:child_process';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { type Load, specimenLoad } from '../../../drivers/stand-ins/instruments/load.js';
import { KepcoStandIn } from '../../../drivers/stand-ins/controllers/kepco-bop.js';
import { largestMagnitude } from '../../../src/signal/samples.js';
import {
  benchPair,
  Faults,
  redPitaya,
  RING_BENCH,
  ringTestFile,
  serve,
} from '../../drivers/support/benches.js';
import { daqBoard } from '../../drivers/support/daq-board.js';
import { fluxbench } from '../../support/cli.js';
import { projectPath } from '../../support/needs.js';

const selfTest = (path: string, ...flags: string[]) =>
  fluxbench('devices', '--test', path, ...flags);

test('it lists every driver, and succeeds without any vendor library', async () => {
  const { status, stdout } = await fluxbench('devices');
  expect(status).toBe(0);
  expect(stdout).toMatch(/Serial ports:\n {2}\S[^]*NI boards:\n {2}\S/);
  const { drivers } = (await fluxbench('devices', '--json')).json();
  expect(drivers.map(({ name }: { name: string }) => name).join(' ')).toBe(
    'simulated ni-daqmx red-pitaya scpi-bench kepco-bop watlow-f4 watlow-f4t espec weiss manual',
  );
});

test("it finds NI's library by its own name, and lists the boards", async (context) => {
  const { library } = await daqBoard(context);
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--import', 'tsx', 'cli/main.ts', 'devices'],
    {
      cwd: projectPath(''),
      env: { ...process.env, LD_LIBRARY_PATH: dirname(library) },
    },
  );
  expect(stdout).toContain('NI boards:\n  Dev1  stand-in');
});

test('the simulated bench rewires itself, and shows its own gain error', async () => {
  const { status, stdout } = await fluxbench(
    'devices',
    '--test',
    projectPath('examples/ring.yaml'),
  );
  expect([status, stdout]).toEqual([0, expect.stringMatching(/input 0: gain error +0\.0[12]/)]);
});

test('a multiplexed board passes the self-test, its delay being known', async (context) => {
  const board = await daqBoard(context);
  const { status, stdout } = await selfTest(ringTestFile('ni-daqmx', board.options));
  expect(stdout).toContain('The bench passed.');
  expect(status).toBe(0);
  expect(board.pinsV.map(Math.abs)).toEqual([0]);
});

test('an oscilloscope passes the self-test, and the amplifier is never enabled', async () => {
  const { options, generator } = await benchPair('rigol-dg1000z', 'rigol-dho');
  const faults = new Faults();
  const port = await serve(faults.on(new KepcoStandIn({ family: '1kw' }).standIn));
  const amplifier = { gain: 10, control: { driver: 'kepco-bop', family: '1kw', ...port } };
  const { json } = await selfTest(
    ringTestFile('scpi-bench', options, { rig: { amplifier } }),
    '--json',
  );
  expect(json()).toMatchObject({
    passed: true,
    frequencyHz: 200,
    identity: { model: expect.stringContaining('DHO804') },
  });
  expect(generator.player.isOn).toBe(false);
  expect(faults.heard).toContain('OUTP 0');
  expect(faults.heard).not.toContain('OUTP 1');
});

test('a bench still wired to its specimen fails, within the current limit', async () => {
  const specimen = specimenLoad(RING_BENCH, {});
  let peakA = 0;
  const load: Load = {
    retime: specimen.retime,
    run(driveV) {
      const inputs = specimen.run(driveV);
      peakA = Math.max(
        peakA,
        largestMagnitude(inputs(0)) / RING_BENCH.rig.channels.current.shuntOhm,
      );
      return inputs;
    },
  };
  const { options, board } = await redPitaya({}, load);
  const { status, stdout } = await selfTest(ringTestFile('red-pitaya', options));
  expect(status).toBe(1);
  expect(stdout).toContain(
    'Input 0 does not read what the output plays. Wire the output straight to it',
  );
  expect(peakA).toBeGreaterThan(0);
  expect(peakA).toBeLessThan(RING_BENCH.rig.limits.currentA);
  expect(board.player.isOn).toBe(false);
});

test('a signal too weak to judge is named as such, and a larger one passes', async () => {
  const jumpers = ['HV', 'HV'];
  const path = ringTestFile('red-pitaya', { ...(await redPitaya({ jumpers })).options, jumpers });
  expect((await selfTest(path, '--amplitude-v', '0.02')).stdout).toContain(
    'The signal is too weak to show the skew',
  );
  expect((await selfTest(path, '--amplitude-v', '1')).status).toBe(0);
  expect(await selfTest(path, '--amplitude-v', '2')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('at most 1 V'),
  });
});

test('a wrong channel or option is bad input', async () => {
  const { options } = await redPitaya();
  const channels = { ...RING_BENCH.rig.channels, secondary: { input: 2 } };
  for (const [path, message] of [
    [ringTestFile('red-pitaya', options, { rig: { channels } }), 'Renumber rig.channels'],
    [ringTestFile('red-pitaya', { hots: 'localhost' }), 'The nearest known key is "host"'],
  ]) {
    expect(await selfTest(path)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  }
});
