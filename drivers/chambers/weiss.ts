import { z } from 'zod';
import { MeasurementError } from '../../src/errors.js';
import { networkKeys } from '../transports/connection.js';
import { Link, numberIn } from '../transports/link.js';
import type { Transport } from '../transports/transport.js';
import { quoted } from '../transports/wire.js';
import type { Chamber } from './chamber.js';
import { checkedReading, checkReadBack, checkWithinLimits } from './set-point.js';

export const WEISS_PORT = 2049;

export const weissSchema = z.strictObject({ driver: z.literal('weiss'), ...networkKeys });

const SEPARATOR = '\xb6';
const CHAMBER_INDEX = 1;
const TEMPERATURE = 1;
const COMMAND = {
  setSetPoint: 11001,
  setPoint: 11002,
  measured: 11004,
  lowest: 11007,
  highest: 11009,
  manualMode: 14001,
};

/** Weiss and Vötsch chambers that speak SimServ. */
export class Weiss implements Chamber {
  private readonly link: Link;

  constructor(transport: Transport) {
    this.link = new Link(transport, 'Weiss chamber');
  }

  async setTemperature(temperatureC: number, signal?: AbortSignal): Promise<void> {
    const { subject } = this.link;
    const lowC = await this.read(COMMAND.lowest, signal);
    checkWithinLimits(subject, temperatureC, lowC, await this.read(COMMAND.highest, signal));
    await this.ask(COMMAND.setSetPoint, [TEMPERATURE, temperatureC.toFixed(1)], 0, signal);
    checkReadBack(subject, temperatureC, await this.read(COMMAND.setPoint, signal));
    await this.ask(COMMAND.manualMode, [1, 1], 0, signal);
  }

  async readTemperature(signal?: AbortSignal): Promise<number> {
    return checkedReading(this.link.subject, await this.read(COMMAND.measured, signal));
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private async read(command: number, signal?: AbortSignal): Promise<number> {
    return (await this.ask(command, [TEMPERATURE], 1, signal))[0];
  }

  private ask(
    command: number,
    values: (number | string)[],
    expectedValues: number,
    signal?: AbortSignal,
  ): Promise<number[]> {
    return this.link.exchange(async (wire) => {
      wire.send(`${[command, CHAMBER_INDEX, ...values].join(SEPARATOR)}\r`);
      const reply = (await wire.textUntil(0x0d)).trim();
      const [status, ...fields] = reply.split(SEPARATOR).map(numberIn);
      if (/read failed/i.test(reply) || (Number.isInteger(status) && status !== 1)) {
        throw new MeasurementError(
          `${this.link.subject} refuses command ${command} with ${quoted(reply)}. Allow external control on its panel.`,
        );
      }
      const numbers = fields.slice(0, expectedValues).filter(Number.isFinite);
      if (status !== 1 || numbers.length < expectedValues) throw wire.garbled(reply);
      return numbers;
    }, signal);
  }
}
