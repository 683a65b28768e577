/** What went wrong for the users of other software, on the same instruments. */

import { expect, test } from 'vitest';
import openDaq from '../../drivers/ni-daqmx/index.js';
import openRedPitaya from '../../drivers/red-pitaya/index.js';
import openBench from '../../drivers/scpi-bench/index.js';
import { siglent } from '../../drivers/stand-ins/instruments/oscilloscopes.js';
import { Random } from '../../src/signal/random.js';
import { fluxbench } from '../support/cli.js';
import {
  benchPair,
  closedAfterTest,
  playSine,
  redPitaya,
  ringTestFile,
  sine,
  worstMissV,
} from './support/benches.js';
import { daqBoard, LOOP_DELAY_TICKS, ONE_TICK_A_SAMPLE } from './support/daq-board.js';

test('nidaqmx-python 154: a write that takes some samples and fails is resumed with no slip', async (context) => {
  const board = await daqBoard(context);
  const random = new Random(1);
  let partialWrites = 0;
  board.answers.writable = (count) =>
    count < 100 ? count : (partialWrites++, Math.ceil(random.uniform(0, count)));
  const daq = closedAfterTest(await openDaq({ ...board.options, ...ONE_TICK_A_SAMPLE }));
  const timing = await playSine(daq);
  await daq.acquire(1);
  const [volts] = await daq.acquire(50);
  expect(partialWrites).toBeGreaterThan(10);
  expect(worstMissV(volts, sine(timing, 0.5), LOOP_DELAY_TICKS)).toBeLessThan(3e-3);
});

test('nidaqmx-python 615: the size of a read follows time, not the period', async (context) => {
  const board = await daqBoard(context);
  const sizes = new Set<number>();
  board.answers.readable = (count) => (sizes.add(count), count);
  const daq = closedAfterTest(
    await openDaq({ device: 'Dev1', library: board.library, maxSampleRateHz: 100e3 }),
  );
  const timing = await daq.configure({ frequencyHz: 2800, samplesPerPeriod: 32 });
  await daq.play([sine(timing, 1)]);
  await daq.acquire(2);
  expect([...sizes].map((size) => Math.round((32 * timing.frequencyHz) / size))).toEqual([20]);
});

test.for([
  ['-200279', { DAQmxReadAnalogF64: () => -200279 }],
  ['-200290', { stalledSamples: (rateHz: number) => rateHz }],
] as const)(
  'open-ephys 396: a reader that falls behind (%s) ends at 0 V, and says why',
  async ([code, stall], context) => {
    const board = await daqBoard(context);
    const daq = closedAfterTest(await openDaq(board.options));
    await daq.configure({ frequencyHz: 1000, samplesPerPeriod: 100 });
    await daq.play([new Float64Array(100).fill(5)]);
    await daq.acquire(1);
    expect(board.pinsV.map(Math.abs)).toEqual([5]);
    Object.assign(board.answers, stall);
    await expect(daq.acquire(500)).rejects.toThrow(
      new RegExp(`^NI-DAQmx error ${code} on Dev1: ".+". The computer fell behind`),
    );
    expect(board.pinsV.map(Math.abs)).toEqual([0]);
  },
);

test('RedPitaya 314 and 319: OS 2.05 is refused or warned of, and the self-test finds its skew', async () => {
  const { options } = await redPitaya({ os: 2.05, version: '2.05-37', skewS: 10e-6 });
  await expect(openRedPitaya(options)).rejects.toThrow('reported to shift IN2 against IN1');
  const path = ringTestFile('red-pitaya', { ...options, acceptOs: '2.05' });
  const { status, stderr, json } = await fluxbench('devices', '--test', path, '--json');
  expect(status).toBe(1);
  expect(stderr).toContain('warning: Red Pitaya OS 2.05 is reported to shift IN2');
  const failed = json().checks.filter((check: object) => 'remedy' in check);
  expect(failed).toMatchObject([
    { name: 'skew between the inputs', value: expect.closeTo(360 * json().frequencyHz * 10e-6, 1) },
  ]);
});

test('RedPitaya 334: the generator is always triggered, and no output is an error', async () => {
  const { options, board, faults } = await redPitaya();
  const daq = closedAfterTest(await openRedPitaya({ ...options, timeoutS: 0.3 }));
  await playSine(daq);
  expect(board.player.isOn).toBe(true);
  await daq.stop();
  faults.command = (text) => text.replace('SOUR:TRig:INT', '');
  await playSine(daq);
  await expect(daq.acquire(2)).rejects.toThrow('sees no signal');
});

test('RedPitaya 311: the end of the stream within a block is an error, not a hang', async () => {
  const { options, board, faults } = await redPitaya();
  const daq = closedAfterTest(await openRedPitaya({ ...options, timeoutS: 600 }));
  await playSine(daq);
  faults.reply = (text, peer) => {
    if (!text.startsWith('#')) return text;
    peer.reply(text.slice(0, 1000));
    peer.hangUp();
    return '';
  };
  await expect(daq.acquire(2)).rejects.toThrow('dropped the connection');
  await daq.stop();
  expect(board.player.isOn).toBe(false);
});

test('RedPitaya 333: a record with a gap is rejected', async () => {
  const { options, faults } = await redPitaya();
  const daq = closedAfterTest(await openRedPitaya(options));
  const timing = await playSine(daq);
  let spoilt = 2;
  const withGap = (block: string) =>
    block.slice(0, 7 + 4 * 9000) + block.slice(7 + 4 * 9064, -2) + '\0'.repeat(4 * 64);
  faults.reply = (text) => (text.startsWith('#') && spoilt-- > 0 ? withGap(text) : text);
  expect(worstMissV((await daq.acquire(4))[0], sine(timing, 0.5))).toBeLessThan(2e-3);
  spoilt = Infinity;
  await expect(daq.acquire(4)).rejects.toThrow('whose periods disagree');
});

test('ds1054z 5: the length comes from the memory depth, not from the preamble', async () => {
  const { options, faults } = await benchPair('rigol-dg1000z', 'rigol-ds1000z');
  const bench = closedAfterTest(await openBench(options));
  const timing = await playSine(bench, 1000, 8);
  const replies: string[] = [];
  faults.scope.reply = (text) => (replies.push(text), text);
  expect(worstMissV((await bench.acquire(4))[0], sine(timing, 8))).toBeLessThan(0.2);
  expect(replies).toContainEqual(expect.stringMatching(/^0,2,1200,/));
  faults.scope.reply = (text) => (text.startsWith('#') ? `#41200${text.slice(11, 1211)}\n` : text);
  await expect(bench.acquire(4)).rejects.toThrow('sent 1200 bytes for 30000 points');
});

test('scopehal-apps 790: after a stall within a header it reconnects, and parses no leftovers', async () => {
  const { options, faults } = await benchPair('rigol-dg1000z', 'rigol-ds1000z', { timeoutS: 0.3 });
  const bench = closedAfterTest(await openBench(options));
  const timing = await playSine(bench, 1000, 8);
  let sendRest: (() => void) | undefined;
  faults.scope.reply = (text, peer) => {
    if (sendRest !== undefined || !text.startsWith('#')) return (sendRest?.(), text);
    sendRest = () => peer.reply(text.slice(5));
    return text.slice(0, 5);
  };
  expect(worstMissV((await bench.acquire(2))[0], sine(timing, 8))).toBeLessThan(0.2);
  expect(faults.scope.connections).toBe(2);
});

test('scopehal 784: the width is read back, and bytes are checked against points', async () => {
  const { options, faults } = await benchPair('rigol-dg1000z', 'siglent-sds', {
    build: (generator, wiring) => siglent('SDS2104X Plus', generator, wiring),
  });
  const bench = closedAfterTest(await openBench(options));
  const timing = await playSine(bench, 1000, 8);
  faults.scope.command = (text) => text.replace(':WAV:WIDT WORD', '');
  await expect(bench.acquire(2)).rejects.toThrow('keeps its old waveform width in place of WORD');
  faults.scope.command = undefined;
  // This firmware also gives the length of a block in samples.
  expect(worstMissV((await bench.acquire(2))[0], sine(timing, 8))).toBeLessThan(0.06);
});
