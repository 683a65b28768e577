import { expect, test } from 'vitest';
import open from '../../drivers/scpi-bench/index.js';
import { InputError } from '../../src/errors.js';
import { harmonicsOf } from '../../src/signal/harmonics.js';
import { added, largestMagnitude, shifted } from '../../src/signal/samples.js';
import { benchPair, closedAfterTest, playSine, sine, worstMissV } from './support/benches.js';
import { serveSerial } from './support/serial.js';

test.for([
  ['keysight-33500b', 'rigol-ds1000z', 0.02, 25],
  ['rigol-dg1000z', 'rigol-dho', 0.003, 468.75],
  ['rigol-dg1000z', 'keysight-infiniivision', 0.02, 32],
  ['keysight-33500b', 'siglent-sds', 0.003, 480],
] as const)(
  '%s and %s give back a lopsided wave in volts',
  async ([generator, scope, missV, stepsPerDivision]) => {
    const bench = closedAfterTest(await open((await benchPair(generator, scope)).options));
    const timing = await bench.configure({ frequencyHz: 470, samplesPerPeriod: 256 });
    const wave = shifted(added(sine(timing, 1), sine(timing, 0.3, 2)), 0.4);
    for (const input of [0, 1]) await bench.setInputRange?.(input, 2);
    await bench.play([wave]);
    for (const volts of await bench.acquire(4)) expect(worstMissV(volts, wave)).toBeLessThan(missV);
    expect(bench.inputBits).toBeCloseTo(Math.log2(8 * stepsPerDivision), 2);
  },
);

test.for(['keysight-33500b', 'rigol-dg1000z'] as const)(
  '%s is ramped down and off for each new table',
  async (model) => {
    const amplitudesV: number[] = [];
    const load = {
      retime() {},
      run(driveV: Float64Array) {
        amplitudesV.push(generator.player.isOn ? generator.player.amplitudeV : 0);
        return () => driveV;
      },
    };
    const { options, generator } = await benchPair(model, 'rigol-ds1000z', { load });
    const bench = closedAfterTest(await open(options));
    const timing = await playSine(bench, 1000, 5);
    amplitudesV.length = 0;
    await bench.play([sine(timing, 5, 2)]);
    expect(generator.liveSwaps).toBe(0);
    expect(amplitudesV).toContain(0);
    expect(
      largestMagnitude(amplitudesV.slice(1).map((volts, i) => volts - amplitudesV[i])),
    ).toBeLessThan(0.5);

    amplitudesV.length = 0;
    await bench.play([sine(timing, 4, 2)]);
    expect(Math.min(...amplitudesV), 'the same shape needs no new table').toBeCloseTo(4, 4);
  },
);

test('a user who has checked the swap can do without the ramp', async () => {
  const { options, generator } = await benchPair('keysight-33500b', 'rigol-ds1000z');
  const bench = closedAfterTest(
    await open({ ...options, generator: { ...options.generator, rampAroundSwap: false } }),
  );
  const timing = await playSine(bench);
  for (let swap = 0; swap < 40; swap++) await bench.play([sine(timing, 0.5, 2 + (swap % 2))]);
  // Once in that many, memory is cleared with the output off.
  expect(generator.liveSwaps).toBe(39);
});

test('both can be on serial ports', async (context) => {
  const { generator, scope } = await benchPair('rigol-dg1000z', 'rigol-ds1000z');
  const portOf = async (standIn: typeof scope.standIn) => ({
    serialPort: (await serveSerial(context, standIn)).serialPort,
    baudRate: 115200,
  });
  const bench = await open({
    generator: { model: 'rigol-dg1000z', ...(await portOf(generator.device.standIn)) },
    oscilloscope: { model: 'rigol-ds1000z', ...(await portOf(scope.standIn)) },
  });
  await playSine(closedAfterTest(bench), 1000, 8);
  expect(-harmonicsOf((await bench.acquire(1))[0]).im[1]).toBeCloseTo(8, 1);
  await bench.close();
  expect(generator.player.isOn).toBe(false);
});

test('a load setting that does not take is refused, since it would double the drive', async () => {
  const { options, faults, generator } = await benchPair('keysight-33500b', 'rigol-dho');
  faults.generator.command = (text) => text.replace('OUTP1:LOAD INF', '');
  await expect(playSine(closedAfterTest(await open(options)))).rejects.toThrow(
    'keeps its load setting at 50 Ω',
  );
  expect(generator.player.isOn).toBe(false);
});

test('an amplitude that does not take switches the output off', async () => {
  const { options, faults, generator } = await benchPair('keysight-33500b', 'rigol-dho');
  faults.generator.command = (text) => text.replace('VOLT 1.000000', 'VOLT 0.9');
  await expect(playSine(closedAfterTest(await open(options)))).rejects.toThrow(
    'holds 0.9 Vpp after being sent 1 Vpp',
  );
  expect(generator.player.isOn).toBe(false);
});

test('a missing sync cable is named', async () => {
  const { options } = await benchPair('keysight-33500b', 'rigol-dho', { timeoutS: 0.3 });
  const bench = closedAfterTest(
    await open({ ...options, oscilloscope: { ...options.oscilloscope, trigger: 4 } }),
  );
  await playSine(bench);
  await expect(bench.acquire(2)).rejects.toThrow(
    "sees no trigger. Wire the generator's sync output to channel 4.",
  );
});

test('an "output on" that a slow generator acts on after the stop does not leave it on', async () => {
  const { options, faults, generator } = await benchPair('rigol-dg1000z', 'rigol-dho', {
    timeoutS: 0.3,
  });
  const bench = closedAfterTest(await open(options));
  faults.generator.holdsFrom = 'OUTP1 ON';
  await expect(playSine(bench)).rejects.toThrow('did not answer');
  await bench.stop();
  faults.generator.release();
  expect(faults.generator.heard).toContain('OUTP1 ON');
  expect(generator.player.isOn).toBe(false);
});

test('a dead oscilloscope does not keep the generator on', async () => {
  const { options, faults, generator } = await benchPair('rigol-dg1000z', 'rigol-dho', {
    timeoutS: 0.3,
  });
  const bench = closedAfterTest(await open(options));
  await playSine(bench);
  faults.scope.reply = (_, peer) => (peer.hangUp(), '');
  await expect(bench.acquire(2)).rejects.toThrow(/^The oscilloscope at .* dropped the connection/);
  await bench.stop();
  expect(generator.player.isOn).toBe(false);
});

test('an empty block, a zero interval and a hole are read again, a few times', async () => {
  const { options, faults } = await benchPair('rigol-dg1000z', 'keysight-infiniivision');
  const bench = closedAfterTest(await open(options));
  await playSine(bench, 1000, 8);
  const spoilers: [RegExp, string][] = [
    [/^#[^]*/, '#9000000000\n'],
    [/^(1,3,\d+,1),[^,]+/, '$1,0'],
  ];
  faults.scope.reply = (text) =>
    spoilers[0]?.[0].test(text) ? text.replace(...spoilers.shift()!) : text;
  expect(-harmonicsOf((await bench.acquire(1))[0]).im[1]).toBeCloseTo(8, 1);
  expect(spoilers).toEqual([]);
  faults.scope.reply = (text) => text.replace(/^(#5\d{5})[^]{2}/, '$1\0\0');
  await expect(bench.acquire(1)).rejects.toThrow('left a hole in a record');
});

test.for([
  [{ model: 'rigol-ds1000z' }, 'is a "RIGOL TECHNOLOGIES DHO804", not a Rigol DS1000Z'],
  [{ trigger: 2 }, 'uses a channel twice'],
  [{ serialPort: 'COM1' }, 'needs either host or serialPort'],
] as const)('it refuses an oscilloscope with %j', async ([changes, message]) => {
  const { options } = await benchPair('rigol-dg1000z', 'rigol-dho');
  const opening = open({ ...options, oscilloscope: { ...options.oscilloscope, ...changes } });
  await expect(opening).rejects.toThrow(InputError);
  await expect(opening).rejects.toThrow(message);
});
