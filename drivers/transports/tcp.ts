import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { MeasurementError, messageOf } from '../../src/errors.js';
import type { Transport } from './transport.js';

const PROBLEMS: Record<string, string | undefined> = {
  ECONNREFUSED: 'it refuses the connection. Check the port, and that its remote control is started',
  ENOTFOUND: 'no such host is known. Check the name',
  EAI_AGAIN: 'no such host is known. Check the name',
  ABORT_ERR: 'nothing answers. Check the address, the cable and that it is switched on',
};

export function tcpTransport(host: string, port: number, timeoutS: number): Transport {
  return {
    place: `${host}:${port}`,
    timeoutS,
    async connect(device) {
      const socket = await connectSocket(device, host, port, timeoutS);
      return {
        stream: socket,
        close() {
          // A reset would throw away what the device has not read yet, which may be "output off".
          socket.end().unref();
          setTimeout(() => socket.destroy(), 1000 * timeoutS).unref();
          return Promise.resolve();
        },
      };
    },
  };
}

export async function connectSocket(
  device: string,
  host: string,
  port: number,
  timeoutS: number,
): Promise<Socket> {
  const socket = connect({ host, port, noDelay: true }).on('error', () => undefined);
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(Math.ceil(1000 * timeoutS)) });
    return socket;
  } catch (error) {
    socket.destroy();
    const problem =
      PROBLEMS[(error as NodeJS.ErrnoException).code ?? ''] ??
      `${messageOf(error)}. Check the address and the cable`;
    throw new MeasurementError(`Cannot reach ${device} at ${host}:${port}: ${problem}.`);
  }
}
