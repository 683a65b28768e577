import type { ModbusRTU } from 'modbus-serial/ModbusRTU.js';
import { MeasurementError, messageOf } from '../../src/errors.js';
import { Queue } from '../common/queue.js';
import type { ConnectionOptions } from './connection.js';
import { loadSerialPort, serialPortError } from './serial.js';
import { connectSocket } from './tcp.js';

const MODBUS_TCP_PORT = 502;

/** Holding registers, numbered from 0 as on the wire. */
export interface Registers {
  /** Opens each message: "The Watlow F4 at COM3". */
  readonly subject: string;
  readonly framing: 'tcp' | 'rtu';
  read(first: number, count: number): Promise<number[]>;
  write(first: number, values: number[]): Promise<void>;
  close(): Promise<void>;
}

/** Modbus TCP to a `host`, or Modbus RTU on a `serialPort`. */
export class ModbusRegisters implements Registers {
  readonly subject: string;
  readonly framing: 'tcp' | 'rtu';
  private readonly queue = new Queue();
  private client: ModbusRTU | undefined;

  constructor(
    private readonly options: ConnectionOptions & { address: number },
    private readonly device: string,
  ) {
    const { host, port = MODBUS_TCP_PORT, serialPort } = options;
    this.subject = `The ${device} at ${serialPort ?? `${host ?? ''}:${port}`}`;
    this.framing = serialPort === undefined ? 'tcp' : 'rtu';
  }

  async read(first: number, count: number): Promise<number[]> {
    return (await this.request(first, (client) => client.readHoldingRegisters(first, count))).data;
  }

  async write(first: number, values: number[]): Promise<void> {
    await this.request<unknown>(first, (client) =>
      values.length === 1
        ? client.writeRegister(first, values[0])
        : client.writeRegisters(first, values),
    );
  }

  close(): Promise<void> {
    return this.queue.add(() => this.disconnect());
  }

  private request<T>(register: number, send: (client: ModbusRTU) => Promise<T>): Promise<T> {
    return this.queue.add(async () => {
      const client = this.client?.isOpen ? this.client : await this.connect();
      try {
        return await send(client);
      } catch (error) {
        // A late reply must not be taken for the next one.
        await this.disconnect();
        throw new MeasurementError(`${this.subject} ${this.problemWith(register, error)}.`);
      }
    });
  }

  private problemWith(register: number, error: unknown): string {
    const { modbusCode, errno } = error as { modbusCode?: number; errno?: string };
    if (modbusCode !== undefined) {
      return `refuses register ${register} (Modbus exception ${modbusCode}). Check that it is this model, with its usual register map`;
    }
    const { timeoutS, address } = this.options;
    return errno === 'ETIMEDOUT'
      ? `did not answer for register ${register} within ${timeoutS} s. Check its cable, its port settings and that its Modbus address is ${address}`
      : `gave a garbled reply for register ${register} (${messageOf(error)}). Check the cable and the port settings`;
  }

  private async connect(): Promise<ModbusRTU> {
    const { host = '', port = MODBUS_TCP_PORT, serialPort, baudRate, timeoutS } = this.options;
    // The package's types give its CommonJS export one `default` too many.
    const Client = (await import('modbus-serial')).default as unknown as typeof ModbusRTU;
    const client = new Client();
    client.on('error', () => undefined);
    const device = `the ${this.device}`;
    if (serialPort === undefined) {
      await client.linkTCP(await connectSocket(device, host, port, timeoutS), { port });
    } else {
      await loadSerialPort();
      await client.connectRTUBuffered(serialPort, { baudRate }).catch((error: unknown) => {
        throw serialPortError(device, serialPort, error);
      });
    }
    client.setID(this.options.address);
    client.setTimeout(1000 * timeoutS);
    this.client = client;
    return client;
  }

  private async disconnect(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    if (!client?.isOpen) return;
    await new Promise((resolve) =>
      this.framing === 'tcp' ? client.destroy(resolve) : client.close(resolve),
    );
  }
}
