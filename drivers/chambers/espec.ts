import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { MeasurementError } from '../../src/errors.js';
import { connectedSchema } from '../transports/connection.js';
import { Link, numberIn } from '../transports/link.js';
import type { Transport } from '../transports/transport.js';
import { quoted } from '../transports/wire.js';
import type { Chamber } from './chamber.js';
import { checkedReading, checkReadBack, checkWithinLimits } from './set-point.js';

export const ESPEC_PORT = 10001;

export const especSchema = connectedSchema({
  driver: z.literal('espec'),
  address: z.int().min(1).max(32).optional().describe('On an addressed bus.'),
  pauseS: z.number().min(0).max(5).default(0.5).describe('Between commands.'),
});

/** The P300 and SCP-220 controllers. */
export class Espec implements Chamber {
  private readonly link: Link;
  private readyAtMs = 0;

  constructor(
    transport: Transport,
    private readonly options: z.infer<typeof especSchema>,
  ) {
    this.link = new Link(transport, 'Espec chamber');
  }

  async setTemperature(temperatureC: number, signal?: AbortSignal): Promise<void> {
    const { subject } = this.link;
    const [, , highC, lowC] = await this.numbers('TEMP?', [0, 1, 2, 3], signal);
    checkWithinLimits(subject, temperatureC, lowC, highC);
    // What a success looks like is not certain, so the set point is read back.
    await this.ask(`TEMP, S${temperatureC.toFixed(1)}`, signal);
    await this.ask('MODE,CONSTANT', signal);
    const [heldC] = await this.numbers('TEMP?', [1], signal);
    checkReadBack(subject, temperatureC, heldC);
  }

  async readTemperature(signal?: AbortSignal): Promise<number> {
    const [measuredC, alarms] = await this.numbers('MON?', [0, -1], signal);
    if (alarms === 0) return checkedReading(this.link.subject, measuredC);
    const codes = (await this.ask('ALARM?', signal)).split(',').slice(1).join(', ');
    throw new MeasurementError(
      `${this.link.subject} reports alarm ${quoted(codes)}. Find its cause and clear it on the panel.`,
    );
  }

  close(): Promise<void> {
    return this.link.close();
  }

  /** The numbers at `positions` in the reply; -1 is its last field. */
  private async numbers(
    query: string,
    positions: number[],
    signal?: AbortSignal,
  ): Promise<number[]> {
    const pick = (reply: string): number[] =>
      positions.map((position) => numberIn(reply.split(',').at(position)));
    return pick(await this.ask(query, signal, (reply) => !pick(reply).includes(NaN)));
  }

  private ask(
    command: string,
    signal?: AbortSignal,
    isSound: (reply: string) => boolean = () => true,
  ): Promise<string> {
    const { address, pauseS } = this.options;
    return this.link.exchange(async (wire) => {
      await sleep(Math.max(0, this.readyAtMs - performance.now()));
      wire.send(`${address === undefined ? '' : `${address},`}${command}\r\n`);
      const reply = await wire.line();
      this.readyAtMs = performance.now() + 1000 * pauseS;
      if (reply.startsWith('NA:')) {
        throw new MeasurementError(
          `${this.link.subject} refuses ${quoted(command)} with ${quoted(reply)}. Allow remote control on its panel.`,
        );
      }
      if (!isSound(reply)) throw wire.garbled(reply);
      return reply;
    }, signal);
  }
}
