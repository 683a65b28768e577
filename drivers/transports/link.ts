import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from '../common/queue.js';
import type { Transport } from './transport.js';
import { Wire } from './wire.js';

/** A serial line has no fresh start, so the tail of a broken reply is waited out. */
const SERIAL_QUIET_MS = 200;

interface LinkWords {
  /** Sent first on each connection. */
  first?: string;
  /**
   * Sent last on a connection that is given up. A slow device may still act on what that one
   * carried after the next one has confirmed a stop, so a source's last word is "output off".
   */
  last?: string;
}

/**
 * Exchanges with one device, one at a time. After any that fails the connection is made afresh,
 * so that a late or partial reply is never taken for the answer to the next question.
 */
export class Link {
  /** Opens each message: "The Red Pitaya at bench-1:5000". */
  readonly subject: string;
  private readonly queue = new Queue();
  private wire: Wire | undefined;

  /** `device` is such as "Red Pitaya". */
  constructor(
    private readonly transport: Transport,
    private readonly device: string,
    private readonly words: LinkWords = {},
  ) {
    this.subject = `The ${device} at ${transport.place}`;
  }

  exchange<T>(talk: (wire: Wire) => Promise<T>, signal?: AbortSignal): Promise<T> {
    return this.queue.add(async () => {
      signal?.throwIfAborted();
      const wire = this.wire?.isOpen ? this.wire : await this.connect();
      signal?.throwIfAborted();
      const abort = (): void => this.giveUp(wire, signal?.reason as Error);
      signal?.addEventListener('abort', abort);
      try {
        wire.discardReceived();
        return await talk(wire);
      } catch (error) {
        this.giveUp(wire, error as Error);
        throw error;
      } finally {
        signal?.removeEventListener('abort', abort);
      }
    });
  }

  close(): Promise<void> {
    return this.queue.add(async () => this.wire?.close());
  }

  private giveUp(wire: Wire, reason: Error): void {
    if (this.words.last && wire.isOpen) wire.send(this.words.last);
    wire.fail(reason);
  }

  private async connect(): Promise<Wire> {
    const isAfterFailure = this.wire !== undefined;
    await this.wire?.close();
    const connection = await this.transport.connect(`the ${this.device}`);
    this.wire = new Wire(connection, this.transport, this.subject);
    if (this.words.first) this.wire.send(this.words.first);
    if (isAfterFailure && this.transport.bytesPerS !== undefined) await sleep(SERIAL_QUIET_MS);
    return this.wire;
  }
}

/** Run the opening talk with a device, and let go of it if that fails. */
export async function closingOnFailure<T>(
  device: { close(): Promise<void> },
  open: () => Promise<T>,
): Promise<T> {
  try {
    return await open();
  } catch (error) {
    await device.close().catch(() => undefined);
    throw error;
  }
}

/** A reply as a number, or NaN. `Number` alone would take "" for 0 and "0x1F" for 31. */
export function numberIn(text: string | undefined = ''): number {
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?$/i.test(text.trim()) ? Number(text) : NaN;
}
