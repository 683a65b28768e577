import { expect, test } from 'vitest';
import { chamberSchema, openChamber } from '../../drivers/chambers/registry.js';
import { Oven } from '../../drivers/stand-ins/controllers/oven.js';
import { especStandIn, weissStandIn } from '../../drivers/stand-ins/controllers/text-chambers.js';
import { watlowF4StandIn, watlowF4tStandIn } from '../../drivers/stand-ins/controllers/watlow.js';
import { InputError } from '../../src/errors.js';
import { closedAfterTest, Faults, serve } from './support/benches.js';
import { modbusPeer, serveSerial } from './support/serial.js';

async function opened(config: object, answers: string[] = [], questions: string[] = []) {
  const ask = async (question: string) => (questions.push(question), answers.shift() ?? '');
  return closedAfterTest(await openChamber(chamberSchema.parse(config), ask));
}

const NETWORKED = [
  ['watlow-f4', watlowF4StandIn, {}],
  ['watlow-f4t', watlowF4tStandIn, {}],
  ['espec', especStandIn, { pauseS: 0 }],
  ['weiss', weissStandIn, {}],
] as const;

test.for(NETWORKED)(
  '%s reaches −40 and 180 °C, and refuses what is past its limits',
  async ([driver, standInFor, options]) => {
    const oven = new Oven();
    const chamber = await opened({ driver, ...options, ...(await serve(standInFor(oven))) });
    for (const temperatureC of [-40, 180]) {
      await chamber.setTemperature(temperatureC);
      for (let read = 0; read < 4; read++) await chamber.readTemperature();
      expect(await chamber.readTemperature()).toBeCloseTo(temperatureC, 1);
    }
    const tooHot = chamber.setTemperature(250);
    await expect(tooHot).rejects.toThrow(InputError);
    await expect(tooHot).rejects.toThrow('allows -70 to 190 °C, not 250 °C');
    expect(oven.setPointC).toBeCloseTo(180, 3);
    oven.set = () => true;
    await expect(chamber.setTemperature(23)).rejects.toThrow(
      'holds a set point of 180 °C after being sent 23 °C',
    );
  },
);

test.for(NETWORKED)(
  '%s names silence and a garbled reply, and recovers from both',
  async ([driver, standInFor, options]) => {
    const faults = new Faults();
    const connection = await serve(faults.on(standInFor(new Oven())));
    const chamber = await opened({ driver, ...options, ...connection, timeoutS: 0.6 });
    faults.reply = () => '';
    await expect(chamber.readTemperature()).rejects.toThrow(
      /^The .* at 127.0.0.1:\d+ did not answer/,
    );
    faults.reply = (text) =>
      driver.startsWith('watlow')
        ? `${text.slice(0, 7)}\x04${text.slice(8)}`
        : text.replace('23', '2#');
    await expect(chamber.readTemperature()).rejects.toThrow('garbled reply');
    faults.reply = undefined;
    expect(await chamber.readTemperature()).toBeCloseTo(23, 3);
  },
);

// The floats' words: 23.5 is 41bc 0000, 50 is 4248 0000, -100 is c2c8 0000 and 200 is 4348 0000.
const F4T = {
  2774: 0,
  2775: 0xc2c8,
  2776: 0,
  2777: 0x4348,
  2820: 0,
  2821: 0x41bc,
  2782: 0,
  2783: 0,
  2730: 62,
  1356: 88,
  16596: 62,
  4042: 0,
  4043: 0,
  4180: 0,
  4181: 0x4248,
};

test.for(['tcp', 'rtu'] as const)(
  'the F4T agrees with pymodbus over %s',
  async (framing, context) => {
    const unit = { tcp: 6730, rtu: 14080 }[framing];
    const peer = await modbusPeer(context, framing, { ...F4T, [unit]: 15 });
    const config = { driver: 'watlow-f4t', alarms: 1, ...peer.connection };
    const chamber = await opened({ ...config, runEvent: 2 });
    expect(await chamber.readTemperature()).toBe(23.5);
    await chamber.setTemperature(50);
    expect(await peer.registers({ [unit]: 30 })).toMatchObject({
      2782: 0,
      2783: 0x4248,
      2730: 10,
      16596: 63,
    });

    expect(await chamber.readTemperature()).toBeCloseTo(-4.7222, 4);
    await chamber.setTemperature(-40);
    expect(await peer.registers({ 1356: 7 })).toMatchObject({ 2782: 0, 2783: 0xc220 });
    await expect(chamber.readTemperature()).rejects.toThrow('reports alarm 1');
    await chamber.close();

    await peer.registers({ 1356: 61, [unit]: 15 });
    await expect(opened({ ...config, wordOrder: 'high-low' })).rejects.toThrow(
      'Set rig.chamber.wordOrder',
    );
    await expect(opened({ driver: 'watlow-f4', ...peer.connection })).rejects.toThrow(
      'refuses register 901 (Modbus exception 2)',
    );
    const cascade = await opened({ ...config, cascade: true });
    await cascade.setTemperature(23.5);
    expect(await cascade.readTemperature()).toBe(50);
    expect(await peer.registers()).toMatchObject({ 4043: 0x41bc, 2783: 0xc220 });
  },
);

test.for(['tcp', 'rtu'] as const)(
  'the F4 agrees with pymodbus over %s',
  async (framing, context) => {
    const peer = await modbusPeer(context, framing, {
      100: 0xff01,
      200: 0,
      300: 0,
      602: 0x10000 - 700,
      603: 2000,
      606: 1,
      901: 1,
      2010: 0,
    });
    const chamber = await opened({ driver: 'watlow-f4', runOutput: 2, ...peer.connection });
    expect(await chamber.readTemperature()).toBe(-25.5);
    await chamber.setTemperature(-40);
    expect(await peer.registers({ 901: 0, 606: 0, 100: 212 })).toMatchObject({
      300: 0x10000 - 400,
      2010: 1,
    });
    expect(await chamber.readTemperature()).toBe(100);
    await chamber.setTemperature(50);
    expect(await peer.registers({ 200: 2, 100: 0x7fff })).toMatchObject({ 300: 122 });
    await expect(chamber.setTemperature(23)).rejects.toThrow('is running a profile');
    await expect(chamber.readTemperature()).rejects.toThrow('cannot be right. Check its sensor');
  },
);

test('an Espec on an addressed serial bus reports its refusals and alarms', async (context) => {
  const oven = new Oven();
  const faults = new Faults();
  const { serialPort } = await serveSerial(context, faults.on(especStandIn(oven, 3)));
  const chamber = await opened({ driver: 'espec', serialPort, address: 3, pauseS: 0.01 });
  await chamber.setTemperature(-40);
  expect(faults.heard).toBe(
    '3,MON?\r\n3,TEMP?\r\n3,TEMP, S-40.0\r\n3,MODE,CONSTANT\r\n3,TEMP?\r\n',
  );
  oven.alarm = 19;
  await expect(chamber.readTemperature()).rejects.toThrow('reports alarm "19"');
  oven.set = () => false;
  await expect(chamber.setTemperature(23)).rejects.toThrow(
    'refuses "TEMP, S23.0" with "NA:DATA OUT OF RANGE"',
  );
});

test('a Weiss chamber is sent the single byte b6, and its refusal is passed on', async () => {
  const faults = new Faults();
  const chamber = await opened({
    driver: 'weiss',
    ...(await serve(faults.on(weissStandIn(new Oven())))),
  });
  expect(Buffer.from(faults.heard, 'latin1').toString('hex')).toBe('3131303034b631b6310d');
  faults.reply = () => 'read failed\r\n';
  await expect(chamber.readTemperature()).rejects.toThrow(
    'refuses command 11004 with "read failed"',
  );
});

test('the manual chamber asks for the measured temperature, and never assumes one', async () => {
  const questions: string[] = [];
  const chamber = await opened({ driver: 'manual' }, ['cold', '−39,5 °C'], questions);
  await chamber.setTemperature(-40);
  expect(questions).toEqual([]);
  expect(await chamber.readTemperature()).toBe(-39.5);
  expect(questions).toEqual([
    expect.stringContaining('to -40 °C'),
    expect.stringContaining('not a temperature'),
  ]);
  await expect(chamber.readTemperature()).rejects.toThrow('No temperature was given');
});

test.for(NETWORKED)('%s has no default address', ([driver]) => {
  expect(chamberSchema.safeParse({ driver }).success).toBe(false);
});
