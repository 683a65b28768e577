import { expect, test, type TestContext } from 'vitest';
import { amplifierControlSchema, openAmplifier } from '../../drivers/amplifiers/registry.js';
import { KepcoStandIn, type KepcoUnit } from '../../drivers/stand-ins/controllers/kepco-bop.js';
import { ScpiDevice } from '../../drivers/stand-ins/scpi-device.js';
import { InputError } from '../../src/errors.js';
import { closedAfterTest, Faults } from './support/benches.js';
import { serveSerial } from './support/serial.js';

const openWith = (options: object) =>
  openAmplifier(amplifierControlSchema.parse({ driver: 'kepco-bop', ...options }));

async function kepco(context: TestContext, unit: KepcoUnit, options = {}) {
  const bop = new KepcoStandIn(unit);
  const faults = new Faults();
  const { serialPort, unplug } = await serveSerial(context, faults.on(bop.standIn));
  const amplifier = await openWith({
    family: unit.family,
    xonXoff: unit.xonXoff,
    serialPort,
    ...options,
  });
  return { bop, faults, unplug, amplifier: closedAfterTest(amplifier) };
}

const VOLTAGE_MODE = { mode: 'voltage', currentLimitA: 12.5 } as const;

test.for([{}, { echo: true }, { xonXoff: false }])(
  'a 1 kW unit with %j follows its analogue input within the limit',
  async (line, context) => {
    const { bop, amplifier, faults } = await kepco(context, { family: '1kw', ...line });
    expect(bop.isOn).toBe(false);
    await amplifier.configure(VOLTAGE_MODE);
    const settings = [
      'FUNCtion:MODE',
      'VOLTage',
      'VOLTage:MODE',
      'CURRent:PROTect',
      'CURRent:PROTect:MODE',
    ];
    expect(settings.map((header) => bop.device.value(header))).toEqual([
      '0',
      '0',
      'EXT',
      '12.5',
      'FIX',
    ]);
    expect(bop.isOn).toBe(false);
    await amplifier.enable();
    expect(await amplifier.status()).toEqual({ raw: 'output on, STAT:QUES:COND 2, STAT:QUES 0' });
    await amplifier.close();
    expect(bop.isOn).toBe(false);
    expect(faults.heard[0]).toBe('\x1b');
    expect(faults.heard).not.toMatch(/DIAG|MEM:UPD|\*RST|OUTP:MODE/);
  },
);

test('a current limit that arrives without its point is found before the output is on', async (context) => {
  const { amplifier, faults } = await kepco(context, { family: '1kw' });
  faults.command = (text) => text.replace('1.50', '15.');
  await expect(amplifier.configure({ mode: 'voltage', currentLimitA: 1.5 })).rejects.toThrow(
    'holds a current limit of 15 A after being sent 1.5 A',
  );
});

test('a linear unit in current mode takes the voltage as its limit', async (context) => {
  const { bop, amplifier } = await kepco(context, { family: 'linear' }, { voltageLimitV: 30 });
  await amplifier.configure({ mode: 'current', currentLimitA: 5 });
  expect(
    ['FUNCtion:MODE', 'CURRent', 'VOLTage'].map((header) => bop.device.number(header)),
  ).toEqual([1, 0, 30]);
  expect(await amplifier.status()).toEqual({ raw: 'output off' });
});

test.for([
  [{}, { mode: 'current', currentLimitA: 5 }, 'needs a voltage limit'],
  [
    {},
    { mode: 'voltage', currentLimitA: 10005 },
    "Keep the rig's limits within the amplifier's rating",
  ],
  [{ family: '1kw' }, VOLTAGE_MODE, 'Check rig.amplifier.control.family'],
] as const)('a linear unit refuses %j with %j', async ([options, settings, message], context) => {
  const { bop, amplifier } = await kepco(context, { family: 'linear' }, options);
  const configuring = amplifier.configure(settings);
  await expect(configuring).rejects.toThrow(InputError);
  await expect(configuring).rejects.toThrow(message);
  expect(bop.isOn).toBe(false);
});

test('a hardware fault, and an output that went off by itself, are faults', async (context) => {
  const { bop, amplifier } = await kepco(context, { family: '1kw' });
  await amplifier.enable();
  bop.trip(10203);
  expect((await amplifier.status()).fault).toMatch(/reports overcurrent \(10203/);
  expect((await amplifier.status()).fault).toMatch(/has switched its output off/);
  await amplifier.disable();
  expect((await amplifier.status()).fault).toBeUndefined();
});

test('a stray "!" is passed over; lost characters, silence and a pulled cable are named', async (context) => {
  const { bop, amplifier, faults, unplug } = await kepco(
    context,
    { family: '1kw' },
    { timeoutS: 1 },
  );
  faults.reply = (text) => text.replace('\x11', '\x11!');
  await amplifier.enable();
  for (const [reply, message] of [
    ['\x15', 'lost characters'],
    ['', 'did not answer "SYST:ERR?"'],
    ['\x13?\xff\r\n\x11', 'garbled reply'],
  ]) {
    faults.reply = () => reply;
    await expect(amplifier.status()).rejects.toThrow(message);
  }
  faults.reply = undefined;
  await amplifier.disable();
  expect(bop.isOn).toBe(false);
  await unplug();
  await expect(amplifier.status()).rejects.toThrow(/cable/);
  await expect(amplifier.disable()).rejects.toThrow('may still be live. Switch the amplifier off');
});

test('another instrument on the port is named', async (context) => {
  const { serialPort } = await serveSerial(context, (peer) => {
    const receive = new ScpiDevice('ACME,PSU,1,1').standIn(peer);
    return (bytes) => receive(Buffer.from(bytes.filter((byte) => byte !== 0x1b)));
  });
  await expect(openWith({ family: '1kw', xonXoff: false, serialPort })).rejects.toThrow(
    'calls itself "ACME,PSU,1,1"',
  );
});
