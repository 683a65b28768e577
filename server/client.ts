import type { WebSocket } from 'ws';
import type { ServerMessage } from './messages.js';

/** Past this a client has stopped reading. It is let go, and gets a snapshot when it returns. */
const MAX_BACKLOG_BYTES = 128 * 2 ** 20;

/** One page or script. Sending to it never waits. */
export class Client {
  /** Its requests that are still under way. */
  readonly requests = new Map<number, AbortController>();
  private newest: string | undefined;
  private isLiveInFlight = false;

  constructor(private readonly socket: Pick<WebSocket, 'send' | 'bufferedAmount' | 'terminate'>) {}

  send(message: ServerMessage | string): void {
    if (this.socket.bufferedAmount > MAX_BACKLOG_BYTES) this.socket.terminate();
    else this.socket.send(typeof message === 'string' ? message : JSON.stringify(message));
  }

  /** While one frame is on its way, each new one replaces the one that waits. */
  sendLive(text: string): void {
    this.newest = text;
    if (!this.isLiveInFlight) this.sendNewest();
  }

  /** A frame of one run must not arrive in the next. */
  dropLive(): void {
    this.newest = undefined;
  }

  private sendNewest(): void {
    const text = this.newest;
    this.newest = undefined;
    this.isLiveInFlight = text !== undefined;
    if (text !== undefined) this.socket.send(text, () => this.sendNewest());
  }
}
