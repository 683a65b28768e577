import { FAHRENHEIT } from '../../chambers/watlow.js';
import type { StandIn } from '../serve.js';
import type { Oven } from './oven.js';

const HEADER_BYTES = 7;
const [ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE] = [1, 2, 3];

/** One value, of one register or two. `write` returns whether the value was taken. */
interface Entry {
  read(): number[];
  write?(words: number[]): boolean;
}

/** In Fahrenheit, as from the factory, with the low word of a float first. */
export function watlowF4tStandIn(oven: Oven): StandIn {
  const float = (valueC: () => number): Entry => ({
    read: () => [...new Uint16Array(Float32Array.of(FAHRENHEIT.fromCelsius(valueC())).buffer)],
  });
  const map = new Map<number, Entry>([
    [6730, { read: () => [30] }],
    [2774, float(() => oven.lowestC)],
    [2776, float(() => oven.highestC)],
    [2820, float(() => oven.read())],
    [
      2782,
      {
        ...float(() => oven.setPointC),
        write: (words) =>
          oven.set(FAHRENHEIT.toCelsius(new Float32Array(Uint16Array.from(words).buffer)[0])),
      },
    ],
    [
      2730,
      {
        read: () => [oven.isRunning ? 10 : 62],
        write([mode]) {
          oven.isRunning = mode === 10;
          return [10, 54, 62].includes(mode);
        },
      },
    ],
  ]);
  for (let alarm = 1; alarm <= 6; alarm++) {
    map.set(1256 + 100 * alarm, { read: () => [oven.alarm === alarm ? 7 : 61] });
  }
  return modbusTcp(map);
}

/** In Celsius with one decimal place, behind a Modbus TCP gateway. */
export function watlowF4StandIn(oven: Oven): StandIn {
  oven.isRunning = true;
  const tenths = (valueC: () => number): Entry => ({
    read: () => [Math.round(10 * valueC()) & 0xffff],
  });
  return modbusTcp(
    new Map<number, Entry>([
      [100, tenths(() => oven.read())],
      [200, { read: () => [0] }],
      [
        300,
        {
          ...tenths(() => oven.setPointC),
          write: (words) => oven.set(Int16Array.from(words)[0] / 10),
        },
      ],
      [602, tenths(() => oven.lowestC)],
      [603, tenths(() => oven.highestC)],
      [606, { read: () => [1] }],
      [901, { read: () => [1] }],
    ]),
  );
}

export function modbusTcp(map: Map<number, Entry>): StandIn {
  return (peer) => {
    let pending: Buffer = Buffer.alloc(0);
    return (bytes) => {
      pending = Buffer.concat([pending, bytes]);
      while (pending.length > HEADER_BYTES && pending.length >= 6 + pending.readUInt16BE(4)) {
        const frame = pending.subarray(0, 6 + pending.readUInt16BE(4));
        pending = pending.subarray(frame.length);
        if (frame.length < HEADER_BYTES + 5 || frame[6] !== 1) continue;
        const answer = answerTo(frame.subarray(HEADER_BYTES), map);
        const reply = Buffer.concat([frame.subarray(0, HEADER_BYTES), answer]);
        reply.writeUInt16BE(1 + answer.length, 4);
        peer.reply(reply);
      }
    };
  };
}

function answerTo(request: Buffer, map: Map<number, Entry>): Buffer {
  const [code] = request;
  const exception = (reason: number): Buffer => Buffer.of(code | 0x80, reason);
  if (![3, 6, 16].includes(code)) return exception(ILLEGAL_FUNCTION);
  const entry = map.get(request.readUInt16BE(1));
  const held = entry?.read();
  const count = code === 6 ? 1 : request.readUInt16BE(3);
  if (!entry || held?.length !== count) return exception(ILLEGAL_ADDRESS);
  if (code === 3) {
    return Buffer.of(code, 2 * count, ...held.flatMap((word) => [word >> 8, word & 0xff]));
  }
  const data = request.subarray(code === 6 ? 3 : 6);
  const isTaken =
    data.length === 2 * count && entry.write?.(held.map((_, i) => data.readUInt16BE(2 * i)));
  return isTaken ? request.subarray(0, 5) : exception(ILLEGAL_VALUE);
}
