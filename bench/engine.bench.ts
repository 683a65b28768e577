import { spawnSync } from 'node:child_process';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { SimulatedInstrument } from '../drivers/simulated/instrument.js';
import { optionsSchema } from '../drivers/simulated/options.js';
import { Engine } from '../protocols/engine/engine.js';
import { pointsOf } from '../protocols/plan/points.js';
import { median } from '../src/signal/samples.js';
import { projectPath } from '../test/support/needs.js';
import { SPECIMENS, testFor } from './control/benches.js';
import type { Figure } from './figure.js';
import { scratchFolder } from './folders.js';

export async function measure(): Promise<Figure[]> {
  const { updateMs, memoryMb } = await longSweep();
  return [
    {
      name: 'From the samples of an update to its next drive, median',
      value: updateMs,
      unit: 'ms',
      target: { atMost: 3 },
    },
    { name: 'Memory in use after 500 of 2000 points', value: memoryMb[0], unit: 'MB' },
    {
      name: 'Its growth by the last point',
      value: memoryMb[memoryMb.length - 1] - memoryMb[0],
      unit: 'MB',
      target: { atMost: 2 },
    },
    {
      name: 'The built command on examples/ring.yaml',
      value: ringExampleS(),
      unit: 's',
      target: { atMost: 15 },
    },
  ];
}

/** All of the engine's work between the return of `acquire` and the next `play`: analysis, identification and learning. */
async function longSweep(): Promise<{ updateMs: number; memoryMb: number[] }> {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc') as () => void;
  const test = testFor({
    specimen: SPECIMENS.ring,
    mode: 'current',
    options: { material: 'M250-35A' },
    frequenciesHz: Array.from({ length: 40 }, (_, i) => 50 + 10 * i),
    bPeakT: Array.from({ length: 50 }, (_, i) => 0.13 + 0.03 * i),
  });
  const durationsMs: number[] = [];
  let acquiredAtMs: number | undefined;
  let isMeasuring = false;
  const instrument = new (class extends SimulatedInstrument {
    override async acquire(periods: number): Promise<Float64Array[]> {
      const volts = await super.acquire(periods);
      acquiredAtMs = performance.now();
      return volts;
    }

    override play(period: readonly Float64Array[]): Promise<void> {
      if (isMeasuring && acquiredAtMs !== undefined)
        durationsMs.push(performance.now() - acquiredAtMs);
      return super.play(period);
    }
  })(optionsSchema.parse(test.rig.instrument.options), test);

  const engine = new Engine(test, { instrument });
  const memoryMb: number[] = [];
  let points = 0;
  engine.subscribe((event) => {
    if (event.type === 'step')
      [isMeasuring, acquiredAtMs] = [event.step.kind === 'measure', undefined];
    if (event.type !== 'point' || ++points % 500 !== 0) return;
    // Buffers are freed a collection later than their owners.
    collectGarbage();
    collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    memoryMb.push((heapUsed + arrayBuffers) / 1e6);
  });
  await engine.run(pointsOf(test.protocol));
  if (points !== 2000) throw new Error(`the sweep measured ${points} points`);
  return { updateMs: median(durationsMs), memoryMb };
}

function ringExampleS(): number {
  const folder = scratchFolder();
  const startMs = performance.now();
  const { status } = spawnSync(process.execPath, [
    projectPath('dist/cli/main.js'),
    'run',
    projectPath('examples/ring.yaml'),
    '--out',
    folder,
  ]);
  const elapsedS = (performance.now() - startMs) / 1000;
  return status === 0 ? elapsedS : Infinity;
}
