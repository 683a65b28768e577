import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { amplifierControlSchema, openAmplifier } from '../../../drivers/amplifiers/registry.js';
import { chamberSchema, openChamber } from '../../../drivers/chambers/registry.js';
import { emulate } from '../../../drivers/stand-ins/registry.js';
import { closedAfterTest, RING_BENCH, serve } from '../../drivers/support/benches.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { projectPath } from '../../support/needs.js';

test.for(['red-pitaya', 'scpi-bench'])(
  'what it prints for %s is a test file that reaches it',
  async (driver) => {
    const args = ['--import', 'tsx', 'cli/main.ts', 'emulate', driver, '--loop-back'];
    const emulator = spawn(process.execPath, args, { cwd: projectPath('') });
    onTestFinished(() => void emulator.kill('SIGKILL'));
    const text = String((await once(emulator.stdout, 'data'))[0]);
    expect(text).toMatch(new RegExp(`^# ${driver} stand-in at 127\\.0\\.0\\.1:\\d+`));
    const path = join(scratchFolder(), 'rehearsal.yaml');
    writeFileSync(path, text);
    expect((await fluxbench('devices', '--test', path)).stdout).toContain('The bench passed.');
    emulator.kill('SIGINT');
    expect(await once(emulator, 'exit')).toEqual([0, null]);
  },
);

async function rigPartFor(driver: string, bench = RING_BENCH) {
  const models = { generator: 'rigol-dg1000z', oscilloscope: 'rigol-dho' } as const;
  return closedAfterTest(await emulate(driver, { bench, isLoopBack: false, port: 0, ...models }))
    .rig;
}

test.for(['watlow-f4', 'watlow-f4t', 'espec', 'weiss'])(
  'its key for %s opens a chamber',
  async (driver) => {
    const rig = await rigPartFor(driver);
    const chamber = await openChamber(
      chamberSchema.parse('chamber' in rig && rig.chamber),
      async () => '',
    );
    expect(await closedAfterTest(chamber).readTemperature()).toBeCloseTo(23, 3);
  },
);

test('an oscilloscope is given a channel for an H coil, and the next one for the sync', async () => {
  const channels = { ...RING_BENCH.rig.channels, hCoil: { input: 2, areaTurnsM2: 0.02, gain: 1 } };
  expect(
    await rigPartFor('scpi-bench', { ...RING_BENCH, rig: { ...RING_BENCH.rig, channels } }),
  ).toMatchObject({
    instrument: { options: { oscilloscope: { channels: [1, 2, 3], trigger: 4 } } },
  });
});

test('its key for kepco-bop opens an amplifier', async () => {
  const rig = await rigPartFor('kepco-bop');
  const amplifier = await openAmplifier(
    amplifierControlSchema.parse('amplifier' in rig && rig.amplifier.control),
  );
  expect((await closedAfterTest(amplifier).status()).raw).toMatch(/^output off/);
});

test('an unknown driver, a rig that it cannot serve and a port in use are bad input', async () => {
  const { port } = await serve(() => () => undefined);
  for (const [args, message] of [
    [['ni-daqmx'], 'There is no networked stand-in for "ni-daqmx". Name red-pitaya, scpi-bench'],
    [
      ['scpi-bench', '--test', projectPath('examples/rotational.yaml')],
      'needs 2 output(s) and 6 inputs',
    ],
    [['weiss', '--port', String(port)], `Cannot listen on port ${port}`],
    [['weiss', '--port', '70000'], 'Give a whole number from 0 to 65535'],
  ] as const) {
    expect(await fluxbench('emulate', ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  }
});
