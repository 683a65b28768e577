import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import type { GeneratorName, OscilloscopeName } from '../drivers/scpi-bench/models.js';
import { specimenLoad } from '../drivers/stand-ins/instruments/load.js';
import { emulate } from '../drivers/stand-ins/registry.js';
import { REHEARSAL } from '../drivers/stand-ins/rehearsal.js';
import { runTest } from '../protocols/run.js';
import type { PointResult } from '../protocols/run-folder/point-result.js';
import { readTestFile } from '../protocols/test-file/read.js';
import { type Test, testSchema } from '../protocols/test-file/schema.js';
import { startDaqBoard } from '../test/drivers/support/daq-stand-in.js';
import type { Figure } from './figure.js';
import { scratchFolder } from './folders.js';

interface TestText {
  rig: object;
  protocol: object;
}
type StandIn = (
  bench: Test,
  folder: string,
) => Promise<{ instrument: object; close: () => Promise<void> | void }>;

/** H coils on an NI board need a slow drive. */
const FILTERED_HZ = 5000;

const daqBoard: StandIn = async (bench, folder) => {
  const { board, close } = await startDaqBoard(
    folder,
    specimenLoad(bench, bench.rig.instrument.options),
  );
  const driveBandwidthHz = bench.specimen.fixture === 'rotational' ? FILTERED_HZ : undefined;
  return {
    instrument: { driver: 'ni-daqmx', options: { ...board.options, driveBandwidthHz } },
    close,
  };
};

const networked =
  (
    driver: string,
    generator: GeneratorName = 'rigol-dg1000z',
    oscilloscope: OscilloscopeName = 'rigol-ds1000z',
  ): StandIn =>
  async (bench) => {
    const options = { bench, isLoopBack: false, port: 0, generator, oscilloscope };
    const emulation = await emulate(driver, options);
    const { instrument } = emulation.rig as { instrument: object };
    return { instrument, close: () => emulation.close() };
  };

const example = (name: string): TestText =>
  parse(readFileSync(new URL(`../examples/${name}.yaml`, import.meta.url), 'utf8')) as TestText;

export async function measure(): Promise<Figure[]> {
  const ring = example('ring');
  const ringAt200Hz = { ...ring, protocol: { frequenciesHz: [200], bPeakT: [0.2, 1, 1.6] } };
  // The example's drive and signals do not fit within a Red Pitaya's ±1 V.
  const rehearsal = { ...REHEARSAL, protocol: { frequenciesHz: [200], bPeakT: [0.2, 1, 1.5] } };
  const square = example('rotational');
  const filteredCircle = {
    ...square,
    rig: {
      ...square.rig,
      instrument: { driver: 'simulated', options: { amplifier: { bandwidthHz: FILTERED_HZ } } },
    },
    protocol: {
      frequenciesHz: [50],
      bPeakT: [1],
      axisRatios: [1],
      demagnetisation: { enabled: false },
    },
  };
  const shortRing = 'examples/ring.yaml at 200 Hz, 0.2 to 1.6 T';
  return [
    ...(await agreement('ni-daqmx', 'all of examples/ring.yaml', ring, daqBoard)),
    ...(await agreement(
      'ni-daqmx, two axes',
      'a 1 T circle at 50 Hz behind 5 kHz amplifiers',
      filteredCircle,
      daqBoard,
    )),
    ...(await agreement(
      'red-pitaya',
      'the rehearsal ring at 200 Hz, 0.2 to 1.5 T',
      rehearsal,
      networked('red-pitaya'),
    )),
    ...(await agreement(
      'scpi-bench, 12 bits',
      shortRing,
      ringAt200Hz,
      networked('scpi-bench', 'keysight-33500b', 'rigol-dho'),
    )),
    ...(await agreement('scpi-bench, 8 bits', shortRing, ringAt200Hz, networked('scpi-bench'), 2)),
  ];
}

async function agreement(
  driver: string,
  sweep: string,
  text: TestText,
  standIn: StandIn,
  limitPercent = 0.5,
): Promise<Figure[]> {
  const folder = scratchFolder();
  const run = async (name: string, instrument: object): Promise<PointResult[]> => {
    const path = join(folder, `${name}.json`);
    writeFileSync(path, JSON.stringify({ ...text, rig: { ...text.rig, instrument } }));
    return (await runTest(await readTestFile(path), join(folder, name))).points;
  };
  const bench = testSchema.parse(text);
  const { instrument, close } = await standIn(bench, folder);
  try {
    const direct = await run('direct', bench.rig.instrument);
    const points = await run('stand-in', instrument);
    const missesPercent = direct.map(
      ({ lossWPerKg = NaN }, i) =>
        100 * Math.abs((points.at(i)?.lossWPerKg ?? NaN) / lossWPerKg - 1),
    );
    return [
      {
        name: `${driver}: worst loss against direct simulation, on ${sweep}`,
        value: Math.max(...missesPercent),
        unit: '%',
        target: { atMost: limitPercent },
      },
      {
        name: `${driver}: points of that sweep that converged`,
        value: points.filter(({ converged }) => converged).length,
        unit: `of ${direct.length}`,
        target: { atLeast: direct.length },
      },
    ];
  } finally {
    await close();
  }
}
