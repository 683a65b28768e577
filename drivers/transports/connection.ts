import { z } from 'zod';
import { serialTransport } from './serial.js';
import { tcpTransport } from './tcp.js';
import type { Transport } from './transport.js';

export const networkKeys = {
  host: z.string().min(1).max(253).describe('Its name or address on the network.'),
  port: z.int().min(1).max(65535).optional().describe("The TCP port, if not the maker's usual."),
  timeoutS: z.number().min(0.01).max(600).default(3).describe('How long to wait for a reply.'),
};

const connectionKeys = {
  ...networkKeys,
  host: networkKeys.host.optional(),
  serialPort: z.string().min(1).optional().describe('Such as COM3 or /dev/ttyUSB0.'),
  baudRate: z.int().min(50).max(4_000_000).default(9600),
};

export type ConnectionOptions = z.infer<z.ZodObject<typeof connectionKeys>>;

/** The options of a device that is reached over TCP or a serial port, with its own `keys`. */
export function connectedSchema<Keys extends z.ZodRawShape>(
  keys: Keys,
): z.ZodObject<Keys & typeof connectionKeys, z.core.$strict> {
  const schema = z.strictObject({ ...keys, ...connectionKeys });
  return schema.refine((options) => 'host' in options !== 'serialPort' in options, {
    error: 'needs either host or serialPort. Give one of the two',
  });
}

export function transportFor(options: ConnectionOptions, usualPort: number): Transport {
  const { host, port = usualPort, serialPort = '', baudRate, timeoutS } = options;
  return host === undefined
    ? serialTransport(serialPort, baudRate, timeoutS)
    : tcpTransport(host, port, timeoutS);
}
