/**
 * A program: sweep the rehearsal's ring through each stand-in, and print the points and whether the
 * output was left live. Under the test runner's module loader the simulation is far slower.
 */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCommandLine } from '../../../cli/program.js';
import { GeneratorStandIn } from '../../../drivers/stand-ins/instruments/generators.js';
import { specimenLoad } from '../../../drivers/stand-ins/instruments/load.js';
import { OSCILLOSCOPE_STAND_INS } from '../../../drivers/stand-ins/instruments/oscilloscopes.js';
import { Player } from '../../../drivers/stand-ins/instruments/player.js';
import { RedPitayaStandIn } from '../../../drivers/stand-ins/instruments/red-pitaya.js';
import { REHEARSAL } from '../../../drivers/stand-ins/rehearsal.js';
import { listen, LOOPBACK, type StandIn } from '../../../drivers/stand-ins/serve.js';
import { testSchema } from '../../../protocols/test-file/schema.js';
import { startDaqBoard } from './daq-stand-in.js';

const [folder] = process.argv.slice(2);
const ring = () => specimenLoad(testSchema.parse(REHEARSAL), {});
const serve = async (standIn: StandIn) => ({ host: LOOPBACK, port: (await listen(standIn)).port });
const sweeps: Record<string, object> = {};

async function sweep(driver: string, options: object, isLive = () => false) {
  const path = join(folder, `${driver}.json`);
  const rig = { ...REHEARSAL.rig, instrument: { driver, options } };
  const protocol = { frequenciesHz: [200], bPeakT: [0.5, 1] };
  writeFileSync(path, JSON.stringify({ ...REHEARSAL, rig, protocol }));
  let [stdout, stderr] = ['', ''];
  const status = await runCommandLine(['run', path, '--out', join(folder, driver), '--json'], {
    stdout: { write: (text) => (stdout += text) },
    stderr: { write: (text) => (stderr += text) },
  });
  sweeps[driver] = { status, stderr, isLive: isLive(), points: JSON.parse(stdout || '{}').points };
}

await sweep('simulated', {});

const { board } = await startDaqBoard(folder, ring());
// Below the knee long stairs do no harm, and are quicker to simulate.
await sweep('ni-daqmx', { ...board.options, maxSampleRateHz: 200e3 }, () => board.pinsV[0] !== 0);

const pitaya = new RedPitayaStandIn(ring());
await sweep('red-pitaya', await serve(pitaya.device.standIn), () => pitaya.player.isOn);

const generator = new GeneratorStandIn('rigol-dg1000z', new Player(ring()));
const scope = OSCILLOSCOPE_STAND_INS['rigol-ds1000z'](generator, { channels: [1, 2], trigger: 3 });
const pair = {
  generator: { model: 'rigol-dg1000z', ...(await serve(generator.device.standIn)) },
  oscilloscope: { model: 'rigol-ds1000z', ...(await serve(scope.standIn)) },
};
await sweep('scpi-bench', pair, () => generator.player.isOn);

process.stdout.write(JSON.stringify(sweeps), () => process.exit());
