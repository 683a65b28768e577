import { MeasurementError } from '../../src/errors.js';
import type { Connection, Transport } from './transport.js';

const LINE_FEED = 0x0a;
const MAX_TEXT_BYTES = 4096;
/** Turns of the event loop that a reply is given once its time is up. */
const GRACE = { turns: 4, turnMs: 2 };

export class SilenceError extends MeasurementError {}

/** A device's text, made fit for one line of a message. */
export function quoted(text: string): string {
  const shown = text.trim().replace(/[^ -~]/g, '?');
  return `"${shown.length > 60 ? `${shown.slice(0, 60)}...` : shown}"`;
}

/** One open connection, read by count or by delimiter however the bytes are split on the way. */
export class Wire {
  private received: Buffer = Buffer.alloc(0);
  private failure: Error | undefined;
  private wake: (() => void) | undefined;
  private lastSent = '';
  private sentByMs = 0;

  /** `subject` opens each message: "The Red Pitaya at bench-1:5000". */
  constructor(
    private readonly connection: Connection,
    private readonly transport: Transport,
    private readonly subject: string,
  ) {
    const onLoss = (): void =>
      this.fail(
        new MeasurementError(`${subject} dropped the connection. Check its cable and its power.`),
      );
    connection.stream.on('error', onLoss).on('end', onLoss).on('close', onLoss);
    connection.stream.on('data', (bytes: Buffer) => {
      if (this.failure) return;
      this.received = Buffer.concat([this.received, bytes]);
      this.wake?.();
    });
  }

  get isOpen(): boolean {
    return this.failure === undefined;
  }

  /** Text goes as Latin-1, one byte a character. */
  send(message: string | Buffer): void {
    if (this.failure) throw this.failure;
    const bytes = typeof message === 'string' ? Buffer.from(message, 'latin1') : message;
    this.lastSent = bytes.toString('latin1', 0, 100);
    const sendingMs = (1000 * bytes.length) / (this.transport.bytesPerS ?? Infinity);
    this.sentByMs = Math.max(this.sentByMs, performance.now()) + sendingMs;
    this.connection.stream.write(bytes);
  }

  async bytes(count: number): Promise<Buffer> {
    while (this.received.length < count) await this.more();
    const bytes = this.received.subarray(0, count);
    this.received = this.received.subarray(count);
    return bytes;
  }

  /** The text before the next `delimiter`, which is consumed too. */
  async textUntil(delimiter: number): Promise<string> {
    while (!this.received.includes(delimiter)) {
      if (this.received.length > MAX_TEXT_BYTES) throw this.garbled(this.received);
      await this.more();
    }
    return (await this.bytes(this.received.indexOf(delimiter) + 1)).toString('latin1').slice(0, -1);
  }

  /** The next line with anything on it: devices differ in how many line ends follow a block. */
  async line(): Promise<string> {
    for (let skipped = 0; skipped < MAX_TEXT_BYTES; skipped++) {
      const line = (await this.textUntil(LINE_FEED)).trim();
      if (line !== '') return line;
    }
    throw this.garbled('');
  }

  garbled(reply: string | Buffer): MeasurementError {
    return new MeasurementError(
      `${this.subject} gave the garbled reply ${quoted(reply.toString('latin1'))} to ${quoted(this.lastSent)}. Check that it is the right device, and the cable and port settings.`,
    );
  }

  discardReceived(): void {
    this.received = Buffer.alloc(0);
  }

  /** End the read that is waiting, and every later one, with `error`. */
  fail(error: Error): void {
    this.failure ??= error;
    this.wake?.();
  }

  close(): Promise<void> {
    this.fail(new MeasurementError(`${this.subject} is no longer connected. Open it again.`));
    return this.connection.close();
  }

  private async more(): Promise<void> {
    if (this.failure) throw this.failure;
    const { timeoutS } = this.transport;
    const waitMs = 1000 * timeoutS + Math.max(0, this.sentByMs - performance.now());
    let timer: NodeJS.Timeout | undefined;
    const hasWoken = await new Promise<boolean>((resolve) => {
      this.wake = () => resolve(true);
      // If this process was the slow one, the command may be unsent or the reply unread.
      const giveUpAfter = (turns: number): void => {
        if (turns === 0) resolve(false);
        else timer = setTimeout(giveUpAfter, GRACE.turnMs, turns - 1);
      };
      timer = setTimeout(giveUpAfter, waitMs, GRACE.turns);
    });
    clearTimeout(timer);
    if (hasWoken) return;
    throw new SilenceError(
      `${this.subject} did not answer ${quoted(this.lastSent)} within ${timeoutS} s. Check its cable and its port settings, and that no other program is using it.`,
    );
  }
}
