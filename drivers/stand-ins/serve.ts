import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { InputError, messageOf } from '../../src/errors.js';
import { Random } from '../../src/signal/random.js';
import { Queue } from '../common/queue.js';

export const LOOPBACK = '127.0.0.1';
/** Where the headers of blocks and frames lie. */
const HEADER_BYTES = 12;

export interface Peer {
  reply(bytes: Buffer | string): void;
  hangUp(): void;
}

/** A pretend device. Called for each connection, it returns what takes that connection's bytes. */
export type StandIn = (peer: Peer) => (bytes: Buffer) => void;

export interface Listening {
  port: number;
  close(): Promise<void>;
}

/** Put a stand-in at one end of a stream. Its replies go out in pieces, cut at random. */
export function attach(standIn: StandIn, stream: Duplex): void {
  const random = new Random(1);
  const queue = new Queue();
  const sendInPieces = async (bytes: Buffer): Promise<void> => {
    const cuts = [Math.min(HEADER_BYTES, bytes.length), bytes.length]
      .map((reach) => Math.floor(random.uniform(0, reach)))
      .sort((a, b) => a - b);
    let from = 0;
    for (const to of [...cuts, bytes.length]) {
      if (to > from && stream.writable) stream.write(bytes.subarray(from, to));
      from = to;
      await setImmediate();
    }
  };
  const receive = standIn({
    reply(message) {
      const bytes = typeof message === 'string' ? Buffer.from(message, 'latin1') : message;
      void queue.add(() => sendInPieces(bytes));
    },
    hangUp: () => void queue.add(() => Promise.resolve(stream.end())),
  });
  stream.on('data', receive).on('error', () => undefined);
}

/** Serve a stand-in on this computer alone. Port 0 takes any free one. */
export async function listen(standIn: StandIn, port = 0): Promise<Listening> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    attach(standIn, socket);
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    throw new InputError(`Cannot listen on port ${port} (${messageOf(error)}). Choose another.`);
  }
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

/** Collects text, and hands on each piece that `terminator` ends. */
export function byLines(terminator: string, take: (line: string) => void): (bytes: Buffer) => void {
  let pending = '';
  return (bytes) => {
    const lines = (pending + bytes.toString('latin1')).split(terminator);
    pending = (lines.pop() ?? '').slice(-1024);
    lines.forEach(take);
  };
}
