import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ScpiDevice } from '../../drivers/stand-ins/scpi-device.js';
import { byLines, listen, LOOPBACK, type StandIn } from '../../drivers/stand-ins/serve.js';
import { Link, numberIn } from '../../drivers/transports/link.js';
import { Scpi, scpiErrorIn, withBlock } from '../../drivers/transports/scpi.js';
import { serialTransport } from '../../drivers/transports/serial.js';
import { tcpTransport } from '../../drivers/transports/tcp.js';
import type { Transport } from '../../drivers/transports/transport.js';
import { closedAfterTest, serve } from './support/benches.js';
import { serveSerial } from './support/serial.js';

const scpiOn = (transport: Transport) =>
  new Scpi(closedAfterTest(new Link(transport, 'meter')), { lineEnd: '\n' });

async function scpiTo(standIn: StandIn, timeoutS = 3) {
  return scpiOn(tcpTransport(LOOPBACK, (await serve(standIn)).port, timeoutS));
}

test('a block of any bytes arrives whole, whatever surrounds it', async () => {
  let reply = '';
  const scpi = await scpiTo((peer) =>
    byLines('\n', (line) => peer.reply(line === 'DATA?' ? reply : '+1\r\n')),
  );
  const payloads = fc.oneof(
    fc.uint8Array({ maxLength: 300 }),
    fc.constant(Buffer.from('\n#1\r\n')),
  );
  const [before, after] = [fc.constantFrom('', 'DAT2,'), fc.constantFrom('', '\n', '\n\n', '\r\n')];
  await fc.assert(
    fc.asyncProperty(payloads, before, after, async (payload, prefix, suffix) => {
      reply = withBlock(prefix, payload).toString('latin1') + suffix;
      expect([...(await scpi.block('DATA?'))]).toEqual([...payload]);
      expect(await scpi.number('*OPC?')).toBe(1);
    }),
  );
});

test.for(['#0abc\n', '#2x5abc\n', '#9999999999', 'x'.repeat(5000)])(
  'malformed block %# is garbled',
  async (reply) => {
    const scpi = await scpiTo((peer) => () => peer.reply(reply));
    await expect(scpi.block('DATA?')).rejects.toThrow(
      /^The meter at .* gave the garbled reply .* to "DATA\?"\. Check/,
    );
  },
);

test('a query that gets no reply is explained from the error queue', async () => {
  const scpi = await scpiTo(new ScpiDevice('A,B,C,D').standIn, 0.2);
  await expect(scpi.text('FOO?')).rejects.toThrow('refuses "FOO?" (error -113');
  await expect(scpi.set('BAR 1')).rejects.toThrow('refuses "BAR 1" (error -113');
});

test('a late reply is not taken for the next answer', async () => {
  let late: (() => void) | undefined;
  const scpi = await scpiTo(
    (peer) =>
      byLines('\n', (line) => {
        late?.();
        if (line === 'SLOW?') late = () => peer.reply('1\n');
        else peer.reply(line === 'FAST?' ? '2\n' : '+0,"No error"\n');
      }),
    0.2,
  );
  await expect(scpi.number('SLOW?')).rejects.toThrow('did not answer "SLOW?" within 0.2 s');
  expect(await scpi.number('FAST?')).toBe(2);
});

test('a closed port is named, with the remedy', async () => {
  const server = await listen(() => () => undefined);
  await server.close();
  await expect(scpiOn(tcpTransport(LOOPBACK, server.port, 1)).identify()).rejects.toThrow(
    `Cannot reach the meter at 127.0.0.1:${server.port}: it refuses the connection. Check the port`,
  );
});

test('a serial port that is missing or unplugged is named, with the remedy', async (context) => {
  const { serialPort, unplug } = await serveSerial(context, new ScpiDevice('A,B,C,D').standIn);
  const scpi = scpiOn(serialTransport(serialPort, 9600, 10));
  expect(await scpi.identify()).toEqual({ model: 'A B', serialNumber: 'C', firmware: 'D' });
  await unplug();
  await expect(scpi.identify()).rejects.toThrow(
    /dropped the connection|Cannot open the serial port/,
  );
  await expect(scpi.identify()).rejects.toThrow(
    /^Cannot open the serial port .* Plug in the cable/,
  );
});

test('numbers and error codes are read strictly', () => {
  fc.assert(
    fc.property(fc.double({ min: 1e-30, max: 1e30, noNaN: true }), (value) => {
      expect(numberIn(`+${value.toExponential().toUpperCase()}`)).toBe(value);
    }),
  );
  for (const text of ['', ' ', '0x1F', 'Infinity', '1,5', '1e', '2 V'])
    expect(numberIn(text)).toBeNaN();
  expect(['+0,"No error"', '9506,"a, b"', 'No error'].map(scpiErrorIn)).toEqual([
    { code: 0, text: 'No error' },
    { code: 9506, text: 'a, b' },
    undefined,
  ]);
});
