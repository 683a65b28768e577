import { expect, test } from 'vitest';
import open from '../../drivers/red-pitaya/index.js';
import { ScpiDevice } from '../../drivers/stand-ins/scpi-device.js';
import { InputError } from '../../src/errors.js';
import { largestMagnitude } from '../../src/signal/samples.js';
import {
  closedAfterTest,
  playSine,
  redPitaya,
  serve,
  sine,
  worstMissV,
} from './support/benches.js';

test.for([1, 50, 3333, 100e3])('a sine of %d Hz comes back in phase', async (frequencyHz) => {
  const daq = closedAfterTest(await open((await redPitaya()).options));
  const timing = await playSine(daq, frequencyHz, 0.9);
  expect([timing.frequencyHz, daq.inputBits]).toEqual([frequencyHz, 14]);
  // Half a sample of the record, at the steepest point, is 1.3 mV or (at 100 kHz) 2.3 mV.
  for (const volts of await daq.acquire(4))
    expect(worstMissV(volts, sine(timing, 0.9))).toBeLessThan(3e-3);
});

test('an older release gets its coarse frequency, and its blocks have no line end', async () => {
  const { options } = await redPitaya({ os: 2.04, version: '2.04-35' });
  const daq = closedAfterTest(await open({ ...options, acceptOs: '2.04' }));
  const timing = await playSine(daq, 50);
  expect(timing.frequencyHz).toBeCloseTo(49.942, 3);
  expect(worstMissV((await daq.acquire(4))[0], sine(timing, 0.5))).toBeLessThan(2e-3);
});

test('a jumper on HV gives volts on the 20 V range, and an LV input shows its clipping', async () => {
  const jumpers = ['LV', 'HV'];
  const amplified = {
    retime() {},
    run: (driveV: Float64Array) => () => driveV.map((volts) => 10 * volts),
  };
  const daq = closedAfterTest(
    await open({ ...(await redPitaya({ jumpers }, amplified)).options, jumpers }),
  );
  await playSine(daq);
  const [low, high] = (await daq.acquire(1)).map(largestMagnitude);
  expect(daq.inputRangeVolts).toEqual([1, 20]);
  expect(low).toBe(1);
  expect(high).toBeCloseTo(5, 2);
});

test('a large change is uploaded in small steps, without restarting the output', async () => {
  const { options, faults } = await redPitaya();
  const daq = closedAfterTest(await open(options));
  const timing = await playSine(daq, 50, 0.5);
  faults.heard = '';
  await daq.play([sine(timing, 1)]);
  const tables = [...faults.heard.matchAll(/DATA:DATA (.*)\r/g)].map(([, values]) =>
    values.split(',').map(Number),
  );
  expect(tables.map((table) => [table.length, largestMagnitude(table)])).toEqual([
    [16384, 0.66667],
    [16384, 0.83333],
    [16384, 1],
  ]);
  expect(faults.heard).not.toMatch(/TRig|OUTPUT/);
});

test('closing switches the output off, which a closed connection alone would not', async () => {
  const { options, board } = await redPitaya();
  const daq = await open(options);
  await playSine(daq);
  expect(board.player.isOn).toBe(true);
  await daq.close();
  expect(board.player.isOn).toBe(false);
});

test.for([
  [{ version: '1.04-28' }, { acceptOs: '1.04' }, 'runs OS 1.04. Install OS 2.07 or later'],
  [{ version: '2.04-35' }, {}, 'runs OS 2.04. Install OS 2.07 or later'],
  [{ version: 'local (0e46d64)' }, {}, 'names no release'],
  [{ name: 'STEMlab 125-14 4-Input v1.3' }, {}, 'Use a STEMlab 125-14 with two outputs'],
  [{ name: 'SDRlab 122-16 v1.0' }, {}, 'is a "SDRlab 122-16 v1.0"'],
  [{}, { host: undefined }, 'host is missing'],
] as const)('it refuses %j with %j', async ([board, changes, message]) => {
  const opening = open({ ...(await redPitaya(board)).options, ...changes });
  await expect(opening).rejects.toThrow(InputError);
  await expect(opening).rejects.toThrow(message);
});

test('another instrument at its address is named', async () => {
  const other = new ScpiDevice('RIGOL TECHNOLOGIES,DS1054Z,1,1');
  await expect(open(await serve(other.standIn))).rejects.toThrow(
    'calls itself "RIGOL TECHNOLOGIES DS1054Z"',
  );
});

test.for([
  [
    'garbled',
    (text: string) => text.replace('TD', 'T\x7f'),
    'gave the garbled reply "T?" to "ACQ:TRig:STAT?"',
  ],
  ['silent', () => '', 'did not answer "SYST:ERR?" within 0.3 s'],
  [
    'short',
    (text: string) => (text.startsWith('#') ? '#14abcd\r\n' : text),
    'sent a garbled record of IN1',
  ],
] as const)(
  'a %s reply is one sentence, and the stop that follows works',
  async ([, reply, message]) => {
    const { options, board, faults } = await redPitaya();
    const daq = closedAfterTest(await open({ ...options, timeoutS: 0.3 }));
    await playSine(daq);
    faults.reply = reply;
    await expect(daq.acquire(2)).rejects.toThrow(message);
    faults.reply = undefined;
    await daq.stop();
    expect(board.player.isOn).toBe(false);
  },
);

test('stop does not wait for a reply that never comes', async () => {
  const { options, board, faults } = await redPitaya();
  const daq = closedAfterTest(await open({ ...options, timeoutS: 600 }));
  await playSine(daq);
  const withheld = new Promise<void>((resolve) => {
    faults.reply = (text) => (text.startsWith('#') ? (resolve(), '') : text);
  });
  const pending = expect(daq.acquire(2)).rejects.toThrow('The instrument was stopped.');
  await withheld;
  await daq.stop();
  await pending;
  expect(board.player.isOn).toBe(false);
});

test('an "output on" that a slow board acts on after the stop does not leave it on', async () => {
  const { options, board, faults } = await redPitaya();
  const daq = closedAfterTest(await open({ ...options, timeoutS: 0.3 }));
  faults.holdsFrom = 'OUTPUT:STATE ON';
  await expect(playSine(daq)).rejects.toThrow('did not answer');
  await daq.stop();
  faults.release();
  expect(faults.heard).toContain('SOUR:TRig:INT');
  expect(board.player.isOn).toBe(false);
});

test('with the cable out, stop says that the output may be live', async () => {
  const { options, faults } = await redPitaya();
  const daq = closedAfterTest(await open({ ...options, timeoutS: 0.3 }));
  await playSine(daq);
  faults.command = () => '';
  await expect(daq.stop()).rejects.toThrow(/may still be live\. Switch the amplifier off by hand/);
  faults.command = undefined;
});
