import type { Duplex } from 'node:stream';

export interface Connection {
  stream: Duplex;
  /** Sends what is still waiting, then lets go. Never rejects. */
  close(): Promise<void>;
}

/** A way to reach a device. Drivers are handed one, and never open a socket or port themselves. */
export interface Transport {
  /** The address or port, for messages. */
  readonly place: string;
  /** The longest silence to wait through. */
  readonly timeoutS: number;
  /** For a line so slow that sending takes time of its own. */
  readonly bytesPerS?: number;
  /** `device` names the other end in messages, such as "the Red Pitaya". */
  connect(device: string): Promise<Connection>;
}
