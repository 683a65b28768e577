import { z } from 'zod';
import { InputError, MeasurementError } from '../../src/errors.js';
import { stillLiveError } from '../common/calls.js';
import { connectedSchema } from '../transports/connection.js';
import { closingOnFailure, numberIn } from '../transports/link.js';
import { oldestError, type ScpiError, scpiErrorIn } from '../transports/scpi.js';
import type { Transport } from '../transports/transport.js';
import { quoted } from '../transports/wire.js';
import type { Amplifier } from './amplifier.js';
import { KepcoLink } from './kepco-link.js';

/** The unit reads four digits before the point, and drops any more without an error. */
const LARGEST_NUMBER = 9999;

export const kepcoBopSchema = connectedSchema({
  driver: z.literal('kepco-bop'),
  family: z.enum(['1kw', 'linear']).describe('BOP 1 kW, or a linear BOP with a BIT 4886 card.'),
  voltageLimitV: z.number().positive().max(LARGEST_NUMBER).optional().describe('In current mode.'),
  xonXoff: z.boolean().default(true).describe('As set on the unit.'),
}).refine(({ host, port }) => host === undefined || port !== undefined, {
  path: ['port'],
  error: "is missing. Give the TCP port of the amplifier's serial adapter",
});

type Options = z.infer<typeof kepcoBopSchema>;

const LIMIT_RESOLUTION_A = 0.05;
const UNKNOWN_HEADER = -113;
const OUT_OF_RANGE = -222;
/** By the last two digits of a code 1xxNN, where xx is the unit's number. */
const HARDWARE_FAULTS: Record<number, string | undefined> = {
  1: 'overheating',
  2: 'overheating',
  3: 'overcurrent',
  4: 'overvoltage',
  8: 'overheating',
};

export class KepcoBop implements Amplifier {
  private isEnabled = false;

  private constructor(
    private readonly link: KepcoLink,
    private readonly options: Options,
  ) {}

  static open(transport: Transport, options: Options): Promise<KepcoBop> {
    const link = new KepcoLink(transport, options.xonXoff);
    return closingOnFailure(link, async () => {
      const identity = await link.ask('*IDN?', (reply) => reply);
      if (!/^KEPCO/i.test(identity)) {
        throw new InputError(
          `${link.subject} calls itself ${quoted(identity)}. Check the port and the baud rate under rig.amplifier.control.`,
        );
      }
      const amplifier = new KepcoBop(link, options);
      await amplifier.set('*CLS');
      // Some units may need this before they take settings, and others do not know it.
      await amplifier.set('SYST:REM ON', UNKNOWN_HEADER);
      await amplifier.disable();
      return amplifier;
    });
  }

  async configure({ mode, currentLimitA }: Parameters<Amplifier['configure']>[0]): Promise<void> {
    const [main, limited, limit] =
      mode === 'voltage'
        ? ['VOLT', 'CURR', currentLimitA]
        : ['CURR', 'VOLT', this.options.voltageLimitV];
    if (limit === undefined) {
      throw new InputError(
        'A Kepco BOP in current mode needs a voltage limit. Set rig.amplifier.control.voltageLimitV.',
      );
    }
    const limitText = Math.min(limit, LARGEST_NUMBER).toFixed(4);
    await this.disable();
    await this.set(`FUNC:MODE ${main}`);
    // The set point may add to the analogue input.
    await this.set(`${main} 0`);
    if (this.options.family === 'linear') {
      await this.set(`${limited} ${limitText}`);
    } else {
      // With an external limit selected, the programmed one would have no effect.
      await this.set(`${limited}:PROT:MODE FIX`);
      await this.set(`${limited}:PROT ${limitText}`);
      await this.set('VOLT:MODE EXT');
      if (mode === 'voltage') await this.checkCurrentLimit(limit);
    }
    await this.expect('FUNC:MODE?', mode === 'voltage' ? 0 : 1, `${mode} mode`);
  }

  async enable(): Promise<void> {
    await this.set('OUTP 1');
    await this.expect('OUTP?', 1, 'output on');
    this.isEnabled = true;
  }

  /** Judged by the output's state alone: a unit that has tripped still has errors to report. */
  async disable(): Promise<void> {
    this.isEnabled = false;
    try {
      await this.link.send('OUTP 0');
      if ((await this.number('OUTP?')) === 0) return;
    } catch {
      // Whatever went wrong, the user has one thing to do.
    }
    throw stillLiveError(this.link.subject);
  }

  async status(): Promise<{ fault?: string; raw?: string }> {
    const { subject } = this.link;
    const error = await this.takeError();
    const isOn = (await this.number('OUTP?')) === 1;
    let raw = `output ${isOn ? 'on' : 'off'}`;
    if (this.options.family === '1kw') {
      // What each bit means differs between editions, so the values are recorded and not judged.
      raw += `, STAT:QUES:COND ${await this.number('STAT:QUES:COND?')}`;
      raw += `, STAT:QUES ${await this.number('STAT:QUES?')}`;
    }
    if (error !== undefined) {
      const kind = (error.code > 10000 && HARDWARE_FAULTS[error.code % 100]) || 'a fault';
      const fault = `${subject} reports ${kind} (${error.code}, ${quoted(error.text)}). Check its load and cooling, then reset it.`;
      return { fault, raw };
    }
    if (isOn || !this.isEnabled) return { raw };
    return { fault: `${subject} has switched its output off. See its panel for the cause.`, raw };
  }

  async close(): Promise<void> {
    try {
      await this.disable();
    } finally {
      await this.link.close();
    }
  }

  private async set(command: string, toleratedCode?: number): Promise<void> {
    await this.link.send(command);
    const error = await this.takeError();
    if (error === undefined || error.code === toleratedCode) return;
    const refusal = `${this.link.subject} refuses "${command}" (${error.code}, ${quoted(error.text)})`;
    if (error.code === OUT_OF_RANGE) {
      throw new InputError(`${refusal}. Keep the rig's limits within the amplifier's rating.`);
    }
    if (error.code === UNKNOWN_HEADER) {
      throw new InputError(`${refusal}. Check rig.amplifier.control.family.`);
    }
    throw new MeasurementError(`${refusal}. See its panel for the cause.`);
  }

  /** It drops digits without an error, and a line without XON/XOFF can lose some too. */
  private async checkCurrentLimit(limitA: number): Promise<void> {
    const heldA = await this.link.ask('CURR:PROT?', (reply) =>
      [Math.max(...reply.split(',').map((field) => Math.abs(numberIn(field))))].find(
        Number.isFinite,
      ),
    );
    if (heldA <= limitA + LIMIT_RESOLUTION_A) return;
    throw new MeasurementError(
      `${this.link.subject} holds a current limit of ${heldA} A after being sent ${limitA} A. Check the cable, and keep rig.limits.currentA above the least that it can set.`,
    );
  }

  private takeError(): Promise<ScpiError | undefined> {
    return oldestError(() => this.link.ask('SYST:ERR?', scpiErrorIn));
  }

  private async expect(query: string, expected: number, state: string): Promise<void> {
    if ((await this.number(query)) === expected) return;
    throw new MeasurementError(
      `${this.link.subject} did not go to ${state}. Switch it off by hand, and see its panel for the cause.`,
    );
  }

  private number(query: string): Promise<number> {
    return this.link.ask(query, (reply) => [numberIn(reply)].find(Number.isFinite));
  }
}
