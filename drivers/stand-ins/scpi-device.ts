import { numberIn } from '../transports/link.js';
import type { StandIn } from './serve.js';

const MAX_LINE_BYTES = 512 * 1024;
const MAX_QUEUED_ERRORS = 20;
/** The bit of *ESR? for the codes -100, -200, -300 and -400. */
const EVENT_BITS = [8, 32, 16, 8, 4];

/** Thrown by a command to queue an error and send nothing. */
export class Refusal extends Error {
  constructor(
    readonly code: number,
    text: string,
  ) {
    super(text);
  }
}

export interface Call {
  /** The number in the header, as in SOUR2. */
  channel: number;
  args: string[];
  block?: Buffer;
  /** Settings that belong to the connection. */
  session: Map<string, string>;
}

// A command that has nothing to say simply ends.
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type
type Handler = (call: Call) => string | number | Buffer | void;

/** The parser, error queue and stored settings that SCPI stand-ins share. */
export class ScpiDevice {
  /** Headers as in a manual: capitals are the short form, and # is a channel's number. */
  private readonly commands: { pattern: RegExp; handle: Handler }[] = [];
  private readonly values = new Map<string, string>();
  private errors: Refusal[] = [];
  private events = 0;
  /** Whether a known query that fails sends an empty line, in place of nothing. */
  answersFailures = false;
  /** Whether a line end follows a block. */
  endsBlocks = true;

  constructor(
    identity: string,
    private readonly ends = { command: '\n', reply: '\n' },
  ) {
    this.on({
      '*IDN?': () => identity,
      '*OPC?': () => 1,
      '*RST': () => undefined,
      '*CLS': () => {
        [this.errors, this.events] = [[], 0];
      },
      '*ESR?': () => this.takeEvents(),
      'SYSTem:ERRor?': () => {
        const error = this.errors.shift();
        return error ? `${error.code},"${error.message}"` : '0,"No error"';
      },
    });
  }

  /** A later header takes the place of an earlier one. */
  on(handlers: Record<string, Handler>): void {
    for (const [header, handle] of Object.entries(handlers)) {
      const source = header
        .replace(/[*?]/g, '\\$&')
        .replace(/[a-z]+/g, '(?:$&)?')
        .replace('#', '(\\d?)');
      this.commands.unshift({ pattern: new RegExp(`^:?${source}$`, 'i'), handle });
    }
  }

  /** Settings that are stored and read back: each has its first value, then the others allowed. */
  keep(settings: Record<string, string[] | [initial: number, min: number, max: number]>): void {
    for (const [header, [initial, ...rest]] of Object.entries(settings)) {
      this.values.set(header, String(initial));
      this.on({
        [`${header}?`]: ({ channel }) => this.value(header, channel),
        [header]: (call) => {
          const value =
            typeof initial === 'number'
              ? numberOf(call, Number(rest[0]), Number(rest[1]))
              : choiceOf(call, [initial, ...rest.map(String)]);
          this.store(header, value, call.channel);
        },
      });
    }
  }

  value(header: string, channel = 1): string {
    return this.values.get(`${header}${channel}`) ?? this.values.get(header) ?? '';
  }

  number(header: string, channel = 1): number {
    return Number(this.value(header, channel));
  }

  store(header: string, value: string | number, channel = 1): void {
    this.values.set(`${header}${channel}`, String(value));
  }

  queueError(error: Refusal): void {
    this.events |= EVENT_BITS[Math.floor(-error.code / 100)] ?? EVENT_BITS[0];
    if (this.errors.length < MAX_QUEUED_ERRORS) this.errors.push(error);
    else this.errors[MAX_QUEUED_ERRORS - 1] = new Refusal(-350, 'Queue overflow');
  }

  readonly standIn: StandIn = (peer) => {
    const session = new Map<string, string>();
    let pending = '';
    return (bytes) => {
      pending += bytes.toString('latin1');
      for (let message; (message = this.nextMessage(pending));) {
        pending = pending.slice(message.length);
        const reply = this.answer(message.text, session, message.block);
        if (reply !== undefined) peer.reply(reply);
      }
      if (pending.length <= MAX_LINE_BYTES) return;
      pending = '';
      this.queueError(new Refusal(-363, 'Input buffer overrun'));
    };
  };

  /** The reply to one line, if it has one. */
  answer(line: string, session: Call['session'], block?: Buffer): string | undefined {
    const units = line.split(';').filter((unit) => unit.trim() !== '');
    const replies = units.flatMap((unit) => this.execute(unit.trim(), session, block) ?? []);
    if (replies.length === 0) return undefined;
    const reply = replies.join(';');
    return this.endsBlocks || !reply.startsWith('#') ? reply + this.ends.reply : reply;
  }

  private nextMessage(
    pending: string,
  ): { text: string; block?: Buffer; length: number } | undefined {
    const { command: terminator } = this.ends;
    const end = pending.indexOf(terminator);
    if (end < 0) return undefined;
    const header = /#([1-9])(\d+)/.exec(pending.slice(0, end));
    if (!header) return { text: pending.slice(0, end), length: end + terminator.length };
    const digits = Number(header[1]);
    const from = header.index + 2 + digits;
    const to = from + Number(header[2].slice(0, digits));
    const endAfterBlock = pending.indexOf(terminator, to);
    if (endAfterBlock < 0) return undefined;
    return {
      text: pending.slice(0, header.index),
      block: Buffer.from(pending.slice(from, to), 'latin1'),
      length: endAfterBlock + terminator.length,
    };
  }

  private execute(unit: string, session: Call['session'], block?: Buffer): string | undefined {
    const [header] = unit.split(/\s/, 1);
    const args = unit
      .slice(header.length)
      .split(',')
      .map((arg) => arg.trim())
      .filter(Boolean);
    const command = this.commands.find(({ pattern }) => pattern.test(header));
    try {
      if (!command) throw new Refusal(-113, `Undefined header;${header.slice(0, 60)}`);
      if (unit.includes('{')) throw new Refusal(-101, 'Invalid character');
      const channel = Number(command.pattern.exec(header)?.[1] || 1);
      const reply = command.handle({ channel, args, block, session });
      return reply === undefined
        ? undefined
        : Buffer.isBuffer(reply)
          ? reply.toString('latin1')
          : String(reply);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.queueError(error);
      return command && this.answersFailures && header.endsWith('?') ? '' : undefined;
    }
  }

  private takeEvents(): number {
    const { events } = this;
    this.events = 0;
    return events;
  }
}

export function textOf({ args }: Call): string {
  if (args.length === 0) throw new Refusal(-109, 'Missing parameter');
  return args.join(',').toUpperCase();
}

export function choiceOf(call: Call, choices: readonly string[]): string {
  const choice = choices.find((known) => known.toUpperCase() === textOf(call));
  if (choice === undefined) throw new Refusal(-224, 'Illegal parameter value');
  return choice;
}

export function numberOf(call: Call, min: number, max: number): number {
  const value = numberIn(textOf(call));
  if (Number.isNaN(value)) throw new Refusal(-104, 'Data type error');
  if (value < min || value > max) throw new Refusal(-222, 'Data out of range');
  return value;
}

export function isOn(call: Call): boolean {
  return ['ON', '1'].includes(choiceOf(call, ['ON', '1', 'OFF', '0']));
}
