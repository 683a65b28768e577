import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../../src/errors.js';
import type { Transport } from './transport.js';

/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;

export function serialTransport(path: string, baudRate: number, timeoutS: number): Transport {
  return {
    place: path,
    timeoutS,
    bytesPerS: baudRate / BITS_PER_BYTE,
    async connect(device) {
      const { SerialPort } = await loadSerialPort();
      const port = new SerialPort({ path, baudRate, autoOpen: false }).on('error', () => undefined);
      const failure = await new Promise<Error | null>((resolve) => port.open(resolve));
      if (failure) throw serialPortError(device, path, failure);
      return {
        stream: port,
        async close() {
          if (!port.isOpen) return;
          const drained = new Promise((resolve) => port.write('', () => port.drain(resolve)));
          await Promise.race([drained, sleep(1000 * timeoutS, undefined, { ref: false })]);
          await new Promise((resolve) => port.close(resolve));
        },
      };
    },
  };
}

export function loadSerialPort(): Promise<typeof import('serialport')> {
  return import('serialport').catch((error: unknown) => {
    throw new InputError(
      `The serial port module does not load (${messageOf(error).split('\n')[0]}). Install fluxbench again on this computer.`,
    );
  });
}

export function serialPortError(device: string, path: string, error: unknown): InputError {
  const cause = messageOf(error).replace(/^Error:? /, '');
  const remedy = /denied|lock|busy/i.test(cause)
    ? 'Close any program that has it open, and check that you may use the port'
    : 'Plug in the cable, and see "fluxbench devices" for the ports';
  return new InputError(`Cannot open the serial port ${path} for ${device} (${cause}). ${remedy}.`);
}
