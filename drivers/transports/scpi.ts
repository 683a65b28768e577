import { setTimeout as sleep } from 'node:timers/promises';
import { MeasurementError } from '../../src/errors.js';
import type { InstrumentIdentity } from '../instrument.js';
import { type Link, numberIn } from './link.js';
import { quoted, SilenceError, type Wire } from './wire.js';

const MAX_QUEUED_ERRORS = 32;
const MAX_BLOCK_BYTES = 16e6;
const HASH = 0x23;

export interface ScpiError {
  code: number;
  text: string;
}

/** A reply to SYST:ERR?. The code may be "+0", and a device's own codes are positive. */
export function scpiErrorIn(reply: string): ScpiError | undefined {
  const match = /^([+-]?\d{1,9})\s*,\s*"?(.*?)"?$/.exec(reply);
  return match ? { code: Number(match[1]), text: match[2] } : undefined;
}

/** Read the error queue until it is empty, and return its oldest entry. */
export async function oldestError(next: () => Promise<ScpiError>): Promise<ScpiError | undefined> {
  let oldest: ScpiError | undefined;
  for (let count = 0; count < MAX_QUEUED_ERRORS; count++) {
    const error = await next();
    if (error.code === 0) break;
    oldest ??= error;
  }
  return oldest;
}

/** A command that ends in an IEEE 488.2 definite-length block. */
export function withBlock(command: string, payload: Uint8Array): Buffer {
  const length = String(payload.length);
  return Buffer.concat([Buffer.from(`${command}#${length.length}${length}`), payload]);
}

export interface Dialect {
  lineEnd: string;
  /** For a device that loses commands which come too close together. */
  pauseS?: number;
}

/** SCPI commands and queries over a link, until `signal` aborts. */
export class Scpi {
  constructor(
    private readonly link: Link,
    private readonly dialect: Dialect,
    private readonly signal?: AbortSignal,
  ) {}

  get subject(): string {
    return this.link.subject;
  }

  /** Send the commands, and reject unless the device took them all. */
  async set(...commands: (string | Buffer)[]): Promise<void> {
    await this.send(...commands);
    const error = await oldestError(() => this.askOnce('SYST:ERR?', lineAs(scpiErrorIn)));
    if (error === undefined) return;
    const what = commands.length === 1 ? quoted(commands[0].toString('latin1')) : 'a setting';
    throw this.refusal(what, error);
  }

  /** Send without asking for errors. */
  send(...commands: (string | Buffer)[]): Promise<void> {
    return this.link.exchange(async (wire) => {
      for (const command of commands) await this.write(wire, command);
    }, this.signal);
  }

  /** `parse` gives undefined for a reply that it cannot read. */
  parsed<T>(query: string, parse: (reply: string) => T | undefined): Promise<T> {
    return this.ask(query, lineAs(parse));
  }

  text(query: string): Promise<string> {
    return this.parsed(query, (reply) => reply);
  }

  /** One of `choices`, whatever the case of the reply. */
  choice<Choice extends string>(query: string, choices: readonly Choice[]): Promise<Choice> {
    return this.parsed(query, (reply) => choices.find((choice) => choice === reply.toUpperCase()));
  }

  async number(query: string): Promise<number> {
    return (await this.numbers(query, 1))[0];
  }

  numbers(query: string, count: number): Promise<number[]> {
    return this.parsed(query, (reply) => {
      const values = reply.split(',').map(numberIn);
      return values.length === count && !values.includes(NaN) ? values : undefined;
    });
  }

  /** `bytesFor` turns the header's length into bytes, for a device that counts something else. */
  block(query: string, bytesFor = (length: number): number => length): Promise<Buffer> {
    return this.ask(query, async (wire) => {
      await wire.textUntil(HASH);
      const digits = (await wire.bytes(1)).toString('latin1');
      // "#0" starts a block of no stated length, whose end cannot be told from its data.
      if (!/[1-9]/.test(digits)) throw wire.garbled(`#${digits}`);
      const length = (await wire.bytes(Number(digits))).toString('latin1');
      if (!/^\d+$/.test(length) || Number(length) > MAX_BLOCK_BYTES) {
        throw wire.garbled(`#${digits}${length}`);
      }
      return wire.bytes(bytesFor(Number(length)));
    });
  }

  identify(): Promise<Required<InstrumentIdentity>> {
    return this.parsed('*IDN?', (reply) => {
      const fields = reply.split(',').map((field) => field.trim());
      if (fields.length < 4 || /[^ -~]/.test(reply)) return undefined;
      return { model: `${fields[0]} ${fields[1]}`, serialNumber: fields[2], firmware: fields[3] };
    });
  }

  /** A query that fails gets no reply at all; the reason is in the error queue. */
  private async ask<T>(query: string, read: (wire: Wire) => Promise<T>): Promise<T> {
    try {
      return await this.askOnce(query, read);
    } catch (failure) {
      if (!(failure instanceof SilenceError)) throw failure;
      const error = await this.askOnce('SYST:ERR?', lineAs(scpiErrorIn)).catch(() => undefined);
      throw error?.code ? this.refusal(quoted(query), error) : failure;
    }
  }

  private askOnce<T>(query: string, read: (wire: Wire) => Promise<T>): Promise<T> {
    return this.link.exchange(async (wire) => {
      await this.write(wire, query);
      return read(wire);
    }, this.signal);
  }

  private async write(wire: Wire, command: string | Buffer): Promise<void> {
    const { lineEnd, pauseS } = this.dialect;
    if (pauseS) await sleep(1000 * pauseS);
    wire.send(Buffer.concat([Buffer.from(command), Buffer.from(lineEnd)]));
  }

  private refusal(what: string, { code, text }: ScpiError): MeasurementError {
    return new MeasurementError(
      `${this.subject} refuses ${what} (error ${code}, ${quoted(text)}). Check that its model and firmware are among those supported.`,
    );
  }
}

function lineAs<T>(parse: (reply: string) => T | undefined): (wire: Wire) => Promise<T> {
  return async (wire) => {
    const reply = await wire.line();
    const value = parse(reply);
    if (value === undefined) throw wire.garbled(reply);
    return value;
  };
}
