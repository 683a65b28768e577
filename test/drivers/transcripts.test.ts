import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import fc from 'fast-check';
import { expect, onTestFinished, test, type TestContext, vi } from 'vitest';
import { KepcoStandIn } from '../../drivers/stand-ins/controllers/kepco-bop.js';
import { Oven } from '../../drivers/stand-ins/controllers/oven.js';
import { especStandIn, weissStandIn } from '../../drivers/stand-ins/controllers/text-chambers.js';
import { modbusTcp, watlowF4tStandIn } from '../../drivers/stand-ins/controllers/watlow.js';
import { LOOP_BACK } from '../../drivers/stand-ins/instruments/load.js';
import { RedPitayaStandIn } from '../../drivers/stand-ins/instruments/red-pitaya.js';
import { isOn, ScpiDevice } from '../../drivers/stand-ins/scpi-device.js';
import type { StandIn } from '../../drivers/stand-ins/serve.js';
import { withBlock } from '../../drivers/transports/scpi.js';
import { needShared } from '../support/needs.js';
import { serve } from './support/benches.js';

/** Sends bytes straight to a stand-in, and returns all that it answers. */
function talkTo(standIn: StandIn) {
  let heard = '';
  const receive = standIn({ reply: (bytes) => (heard += bytes.toString('latin1')), hangUp() {} });
  return (message: string | Buffer) => {
    heard = '';
    receive(Buffer.from(message.toString('latin1'), 'latin1'));
    return heard;
  };
}

function replay(context: TestContext, name: string, standIn: StandIn) {
  const path = needShared(context, `reference/instruments/transcripts/${name}.jsonl`);
  const steps = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const say = talkTo(standIn);
  const sine = Array.from({ length: 16384 }, (_, i) =>
    Math.sin((2 * Math.PI * i) / 16384).toFixed(5),
  );
  const upload = `SOUR1:TRAC:DATA:DATA ${sine.join(',')}\r\n`;
  for (const step of steps) {
    const sent = step.send ?? (upload.startsWith(step.sendPrefix) ? upload : step.sendPrefix);
    const reply = say(sent);
    if (step.send !== undefined) expect(reply, sent).toBe(step.reply);
    else {
      expect(reply).toHaveLength(step.replyBytes);
      expect(reply.slice(0, step.replyPrefix.length)).toBe(step.replyPrefix);
      expect(reply.slice(reply.length - step.replySuffix.length)).toBe(step.replySuffix);
    }
  }
  expect(steps.length).toBeGreaterThan(10);
}

test("the Red Pitaya stand-in repeats the vendor server's transcript byte for byte", (context) => {
  const board = new RedPitayaStandIn(LOOP_BACK, { os: 3, version: 'local (0e46d64)' });
  board.rings[0].set([0, 4096, -4096, 2570, 8191, -8192]);
  replay(context, 'red-pitaya', board.device.standIn);
});

test("the stand-ins' parser repeats libscpi's transcript byte for byte", (context) => {
  const device = new ScpiDevice('MANUFACTURE,INSTR2013,0,01-02', { command: '\n', reply: '\r\n' });
  device.on({
    'TEST:ARBitrary?': ({ block }) => withBlock('', block ?? Buffer.of()),
    'TEST:BOOL': (call) => void isOn(call),
  });
  replay(context, 'libscpi', device.standIn);
});

test('the Modbus stand-in gives the frames that pymodbus gave', () => {
  const say = talkTo(
    modbusTcp(
      new Map([
        [2820, { read: () => [0x0000, 0x41bc] }],
        [2782, { read: () => [0, 0], write: () => true }],
      ]),
    ),
  );
  const bytes = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex').toString('latin1');
  for (const [request, reply] of [
    ['0001 0000 0006 01 03 0b04 0002', '0001 0000 0007 01 03 04 0000 41bc'],
    ['0002 0000 000b 01 10 0ade 0002 04 0000 4248', '0002 0000 0006 01 10 0ade 0002'],
    ['0003 0000 0006 01 03 2328 0001', '0003 0000 0003 01 83 02'],
  ]) {
    expect(say(bytes(request))).toBe(bytes(reply));
  }
});

test('the Kepco stand-in drops digits as the manual says, and loses what comes before XON', () => {
  const quiet = talkTo(new KepcoStandIn({ family: 'linear', xonXoff: false }).standIn);
  expect(Number(quiet('VOLT 10345.2e-1\nVOLT?\n'))).toBe(34.52);
  expect(talkTo(new KepcoStandIn({ family: '1kw' }).standIn)('OUTP 0\nOUTP?\n')).toBe('\x13\x15');
});

test('a served stand-in splits its replies', async () => {
  const { host, port } = await serve(new ScpiDevice('A,B,C,D').standIn);
  const socket = connect(port, host);
  onTestFinished(() => void socket.destroy());
  const pieces: string[] = [];
  await once(
    socket.on('data', (bytes) => pieces.push(String(bytes))),
    'connect',
  );
  socket.write('*IDN?\n'.repeat(20));
  await vi.waitUntil(() => pieces.join('') === 'A,B,C,D\n'.repeat(20), 10_000);
  expect(pieces.some((piece) => !piece.endsWith('\n'))).toBe(true);
});

test('no stand-in throws, whatever it is sent', () => {
  const words = [
    'SOUR1:VOLT ',
    'ACQ:SOUR',
    ':DATA?',
    'ACQ:DEC ',
    'TEMP, S',
    '11001\xb61\xb61\xb6',
    '#',
    '1',
    '9',
    '-',
    ',',
    ';',
    '\r\n',
    '\0\0\0\x06\x01\x10',
  ];
  const message = fc.array(
    fc.oneof(fc.constantFrom(...words), fc.string({ unit: 'binary-ascii' })),
  );
  const standIns = [
    new RedPitayaStandIn(LOOP_BACK).device.standIn,
    new KepcoStandIn({ family: '1kw', xonXoff: false }).standIn,
    ...[watlowF4tStandIn, especStandIn, weissStandIn].map((build) => build(new Oven())),
  ];
  fc.assert(
    fc.property(message, (parts) => {
      for (const standIn of standIns) expect(() => talkTo(standIn)(parts.join(''))).not.toThrow();
    }),
  );
});
