import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { Instrument } from '../../drivers/instrument.js';
import open from '../../drivers/ni-daqmx/index.js';
import { rigSchema } from '../../drivers/rig.js';
import { InputError } from '../../src/errors.js';
import { harmonicsOf } from '../../src/signal/harmonics.js';
import { largestMagnitude } from '../../src/signal/samples.js';
import { scratchFolder } from '../support/cli.js';
import { projectPath } from '../support/needs.js';
import { closedAfterTest, playSine, RING_BENCH, sine, worstMissV } from './support/benches.js';
import {
  type DaqBoard,
  daqBoard,
  LOOP_DELAY_TICKS,
  ONE_TICK_A_SAMPLE,
} from './support/daq-board.js';

const opened = async (board: DaqBoard, options = {}) =>
  closedAfterTest(await open({ ...board.options, ...options }));

test('the count of samples is chosen with the divisor, and the real frequency is reported', async (context) => {
  const daq = await opened(await daqBoard(context));
  // 100 MHz over 400 Hz is 250 × 1000, and no multiple of 1024.
  expect(await daq.configure({ frequencyHz: 400, samplesPerPeriod: 1024 })).toEqual({
    frequencyHz: 400,
    samplesPerPeriod: 1000,
  });
  const { frequencyHz, samplesPerPeriod } = await daq.configure({
    frequencyHz: 7001,
    samplesPerPeriod: 1024,
  });
  const divisor = 100e6 / (frequencyHz * samplesPerPeriod);
  expect(divisor).toBeCloseTo(Math.round(divisor), 8);
  expect(divisor).toBeGreaterThanOrEqual(200);
  expect(Math.abs(frequencyHz / 7001 - 1)).toBeLessThan(1e-3);
  expect(await daq.configure({ frequencyHz: 0.05, samplesPerPeriod: 1024 })).toEqual({
    frequencyHz: 0.05,
    samplesPerPeriod: 1024,
  });
  await expect(daq.configure({ frequencyHz: 20e3, samplesPerPeriod: 1024 })).rejects.toThrow(
    'to 15630 Hz, not at 20000 Hz',
  );
});

test('the clock passes half the top rate only where the stairs need it, and says where that is not enough', async (context) => {
  const board = await daqBoard(context);
  let rateHz = 0;
  board.answers.stalledSamples = (clockHz) => ((rateHz = clockHz), 0);
  const clockAt = async (daq: Instrument, frequencyHz: number) => {
    await playSine(daq, frequencyHz);
    await daq.acquire(1);
    return rateHz;
  };
  const bare = await opened(board);
  expect([await clockAt(bare, 20), await clockAt(bare, 100)]).toEqual([250e3, 500e3]);
  expect([bare.warnings, bare.inputBits]).toEqual([[], 16]);
  // Half of a 2 µs stair is 0.144° at 400 Hz.
  await clockAt(bare, 400);
  await clockAt(bare, 200);
  expect(bare.warnings).toEqual([expect.stringMatching(/^At 400 Hz .* skew of 0\.14°, or 2\.5 %/)]);
  const driveBandwidthHz = Number(/bandwidth to (\d+) Hz/.exec(bare.warnings![0])?.[1]);
  await bare.close();

  const filtered = await opened(board, { driveBandwidthHz });
  expect([await clockAt(filtered, 50), await clockAt(filtered, 400)]).toEqual([250e3, 500e3]);
  expect(filtered.warnings).toEqual([]);
});

test('a library that cannot give the resolution still runs', async (context) => {
  const board = await daqBoard(context);
  board.answers.DAQmxGetAIResolution = () => -200452;
  expect((await opened(board)).inputBits).toBeUndefined();
});

test('three outputs and eight inputs keep their order, and the multiplexer delay is as reported', async (context) => {
  const board = await daqBoard(context);
  const daq = await opened(board, { outputs: 3, inputs: 8, maxSampleRateHz: 10e3 });
  const timing = await daq.configure({ frequencyHz: 50, samplesPerPeriod: 200 });
  await daq.play([1, 2, 3].map((volts) => sine(timing, volts)));
  for (const [input, volts] of (await daq.acquire(2)).entries()) {
    const { re, im } = harmonicsOf(volts.subarray(200));
    const earlyS = Math.atan2(re[1], -im[1]) / (2 * Math.PI * 50) + LOOP_DELAY_TICKS / 10e3;
    expect(Math.hypot(re[1], im[1])).toBeCloseTo(1 + (input % 3), 3);
    expect(daq.inputDelaysS?.[input]).toBeCloseTo(11e-6 * input, 12);
    expect(earlyS).toBeCloseTo(11e-6 * input, 6);
  }
  await daq.stop();
  expect(board.pinsV.map(Math.abs)).toEqual([0, 0, 0]);
  expect([...board.threads]).toHaveLength(1);
  expect(board.threads.has(process.pid)).toBe(false);
});

test('a slow waveform is played on a fast clock, and comes back on the samples asked for', async (context) => {
  const board = await daqBoard(context);
  const daq = await opened(board);
  board.generatedV = [];
  const timing = await playSine(daq, 20, 9);
  await daq.acquire(1);
  const [volts] = await daq.acquire(2);
  // The loop's delay, two ticks of 4 µs, is worth 9 mV at the steepest point.
  expect(worstMissV(volts, sine(timing, 9))).toBeLessThan(0.012);
  const stairsV = board.generatedV.slice(1).map((next, k) => next - board.generatedV![k]);
  expect(largestMagnitude(stairsV)).toBeLessThan((9 * 2 * Math.PI) / 9000);
});

test('a board that samples its inputs together has no delays, and opens the channels of the rig', async (context) => {
  const board = await daqBoard(context);
  board.answers.isSimultaneous = () => 1;
  const { rig, specimen } = structuredClone(RING_BENCH);
  rig.channels.secondary!.input = 2;
  const daq = closedAfterTest(await open(board.options, { rig, specimen }));
  await playSine(daq);
  expect(daq.inputDelaysS).toEqual([0, 0, 0]);
});

test('a three-phase rotational rig gets its three outputs and seven inputs, and its H coils need a slow drive', async (context) => {
  const board = await daqBoard(context);
  const coil = { areaTurnsM2: 0.02 };
  const channels = {
    ...Object.fromEntries(['U', 'V', 'W'].map((phase, output) => [`drive${phase}`, { output }])),
    ...Object.fromEntries(
      ['U', 'V', 'W'].map((phase, input) => [`current${phase}`, { input, shuntOhm: 1 }]),
    ),
    bCoilX: { input: 3 },
    bCoilY: { input: 4 },
    hCoilX: { input: 5, ...coil },
    hCoilY: { input: 6, ...coil },
  };
  const rig = rigSchema.parse({ ...RING_BENCH.rig, channels });
  const daq = closedAfterTest(await open(board.options, { ...RING_BENCH, rig }));
  expect([daq.outputs, daq.inputs]).toEqual([3, 7]);
  const warningsOf = async (instrument: Instrument) => {
    for (const frequencyHz of [1, 50])
      await instrument.configure({ frequencyHz, samplesPerPeriod: 1024 });
    return instrument.warnings;
  };
  // Seven inputs share 1 MS/s, and 125 kHz is the nearest below that to make 50 Hz.
  await expect(daq.configure({ frequencyHz: 50, samplesPerPeriod: 1024 })).rejects.toThrow(
    /An H coil .* bandwidth to 4100 Hz/,
  );
  const filtered = await open({ ...board.options, driveBandwidthHz: 4100 }, { ...RING_BENCH, rig });
  expect(await warningsOf(closedAfterTest(filtered))).toEqual([]);
});

test('waveforms and ranges change only between periods, and a stop ramps down', async (context) => {
  const board = await daqBoard(context);
  const daq = await opened(board, { maxSampleRateHz: 125e3 });
  board.generatedV = [];
  const timing = await playSine(daq, 470, 1);
  await daq.acquire(1);
  await daq.play([sine(timing, 2)]);
  await daq.acquire(1);
  const quarter = Math.round(timing.samplesPerPeriod / 4);
  const periods = Array.from(
    { length: board.generatedV.length / timing.samplesPerPeriod },
    (_, i) =>
      Float64Array.from(
        board.generatedV!.slice(i * timing.samplesPerPeriod, (i + 1) * timing.samplesPerPeriod),
      ),
  );
  for (const period of periods)
    expect(worstMissV(period, sine(timing, Math.round(period[quarter])))).toBeLessThan(1e-3);
  expect(new Set(periods.map((period) => Math.round(period[quarter])))).toEqual(new Set([1, 2]));

  await daq.setInputRange?.(0, 5);
  await daq.acquire(1);
  await daq.stop();
  const steps = board.generatedV.slice(1).map((volts, k) => volts - board.generatedV![k]);
  expect(largestMagnitude(steps)).toBeLessThan((1.1 * 2 * 2 * Math.PI) / timing.samplesPerPeriod);
  expect(Math.abs(board.generatedV.at(-1)!)).toBe(0);
});

test('a partial read is resumed with no sample lost', async (context) => {
  const board = await daqBoard(context);
  board.answers.readable = (count) => Math.ceil(count / 3);
  const daq = await opened(board, ONE_TICK_A_SAMPLE);
  const timing = await playSine(daq);
  await daq.acquire(1);
  const [volts] = await daq.acquire(30);
  expect(worstMissV(volts, sine(timing, 0.5), LOOP_DELAY_TICKS)).toBeLessThan(3e-3);
});

test("NI's warnings are kept, with their text", async (context) => {
  const board = await daqBoard(context);
  board.answers.DAQmxTaskControl = () => 200011;
  const daq = await opened(board, { driveBandwidthHz: 10e3 });
  await playSine(daq);
  expect(daq.warnings).toEqual([
    'NI-DAQmx warning 200011 on Dev1: The rate leaves too little settling time.',
  ]);
});

test('a missing library says what to install', async () => {
  const opening = open({ device: 'Dev1', library: join(scratchFolder(), 'absent.so') });
  await expect(opening).rejects.toThrow(InputError);
  await expect(opening).rejects.toThrow(/absent\.so\) does not load\. Install the NI-DAQmx driver/);
});

test.for([
  [{ device: 'Dev2' }, {}, '-200220 on Dev2: "No device has this name". See "fluxbench devices"'],
  [{ device: 'Dev1/ai0, Dev2' }, {}, 'device must be a name as "fluxbench devices" lists it'],
  [{ inputs: 6 }, { inputs: () => 4 }, 'Number rig.channels within what the board has'],
  [{ terminals: 'pseudodifferential' }, {}, 'Check the option terminals'],
  [{}, { hasOutputClock: () => 0 }, 'lacks bipolar inputs, or bipolar outputs on a sample clock'],
  [{}, { routesClock: () => 0 }, "Use a board whose inputs can run on its outputs' sample clock"],
] as const)(
  'a wrong option or board is refused before anything plays: %#',
  async ([options, answers, message], context) => {
    const board = await daqBoard(context);
    Object.assign(board.answers, answers);
    board.generatedV = [];
    const playing = opened(board, options).then(playSine);
    await expect(playing).rejects.toThrow(InputError);
    await expect(playing).rejects.toThrow(message);
    expect(board.generatedV).toEqual([]);
  },
);

test('a clock that stops ends in 0 V, and the board works again after a stop', async (context) => {
  const board = await daqBoard(context);
  const daq = await opened(board);
  const timing = await daq.configure({ frequencyHz: 1000, samplesPerPeriod: 100 });
  await daq.play([new Float64Array(100).fill(1)]);
  await daq.acquire(1);
  board.answers.readable = () => 0;
  await vi.waitUntil(() => board.pinsV[0] === 0, 10_000);
  await expect(daq.play([sine(timing, 1)])).rejects.toThrow(
    /-200284 .* The sample clock has stopped/,
  );
  board.answers.readable = (count) => count;
  await daq.stop();
  await daq.play([sine(timing, 1)]);
  expect(largestMagnitude((await daq.acquire(2))[0])).toBeCloseTo(1, 2);
});

test('an unplugged board says that its output may be live', async (context) => {
  const board = await daqBoard(context);
  const daq = await opened(board);
  await playSine(daq);
  board.answers.DAQmxReadAnalogF64 = board.answers.DAQmxWriteAnalogF64 = () => -201003;
  await expect(daq.acquire(64)).rejects.toThrow(
    /-201003 .* cable and power\. .* switch the amplifier off by hand/,
  );
  await expect(daq.stop()).rejects.toThrow('may still be live');
});

test.for([
  ['returning', '', 0],
  ['process.exit', 'process.exit(3)', 3],
  ['an exception', 'throw new Error()', 1],
  ['a signal', "setInterval(() => {}, 1000); process.kill(process.pid, 'SIGTERM')", 'SIGTERM'],
])('a program that ends by %s without closing leaves 0 V', async ([, ending, outcome], context) => {
  const board = await daqBoard(context);
  board.generatedV = [];
  const program = `
    import open from '${pathToFileURL(projectPath('drivers/ni-daqmx/index.ts'))}';
    const daq = await open(${JSON.stringify(board.options)});
    await daq.configure({ frequencyHz: 1000, samplesPerPeriod: 100 });
    await daq.play([new Float64Array(100).fill(5)]);
    await daq.acquire(1);
    ${ending}`;
  const child = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', program], {
    cwd: projectPath(''),
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [status, signal] = await once(child, 'exit');
  expect(status ?? signal).toBe(outcome);
  expect(board.generatedV).toContain(5);
  expect(board.pinsV.map(Math.abs)).toEqual([0]);
});
