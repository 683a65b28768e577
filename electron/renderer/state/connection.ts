import type {
  Failure,
  Params,
  Replies,
  RequestType,
  ServerEvent,
  ServerMessage,
} from '../../../server/messages.js';
import { Store } from './store.js';

const RETRY_MS = 1000;

export const token = new URLSearchParams(location.search).get('token') ?? '';
export const link = new Store<'opening' | 'open' | 'lost'>('opening');

export class Refused extends Error {
  readonly kind: Failure['kind'];

  constructor({ kind, message }: Failure) {
    super(message);
    this.kind = kind;
  }
}

export interface Progress {
  message: string;
  share?: number;
}

interface Asking {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

interface Waiting extends Asking {
  resolve: (result: unknown) => void;
  reject: (error: Refused) => void;
}

const NO_LINK: Failure = { kind: 'internal', message: 'The page has no connection to the app.' };
const waiting = new Map<number, Waiting>();
const listeners: ((event: ServerEvent) => void)[] = [];
let socket: WebSocket | undefined;
let lastId = 0;
let isStopOwed = false;

export function onEvent(listener: (event: ServerEvent) => void): void {
  listeners.push(listener);
}

export function connect(): void {
  socket = new WebSocket(`ws://${location.host}/?token=${encodeURIComponent(token)}`);
  socket.onopen = () => {
    if (isStopOwed) stop();
  };
  socket.onmessage = ({ data }: MessageEvent<string>) => hear(JSON.parse(data) as ServerMessage);
  socket.onclose = () => {
    link.set('lost');
    for (const { reject } of waiting.values()) reject(new Refused(NO_LINK));
    waiting.clear();
    setTimeout(connect, RETRY_MS);
  };
}

/** Without a connection, it is the first thing sent once there is one. */
export function stop(): void {
  isStopOwed = send({ type: 'stop' }) === undefined;
}

export function ask<Type extends RequestType>(
  type: Type,
  params: Params<Type>,
  asking: Asking = {},
): Promise<Replies[Type]> {
  return new Promise((resolve, reject) => {
    const id = send({ ...params, type });
    if (id === undefined) return reject(new Refused(NO_LINK));
    waiting.set(id, { ...asking, resolve: (result) => resolve(result as Replies[Type]), reject });
    asking.signal?.addEventListener('abort', () => {
      if (waiting.has(id)) send({ type: 'cancel', request: id });
    });
  });
}

function send(message: object): number | undefined {
  if (socket?.readyState !== WebSocket.OPEN) return undefined;
  socket.send(JSON.stringify({ ...message, id: ++lastId }));
  return lastId;
}

function hear(message: ServerMessage): void {
  if (message.type === 'progress') return waiting.get(message.id)?.onProgress?.(message);
  if (message.type !== 'reply' && message.type !== 'error') {
    for (const listener of listeners) listener(message);
    if (message.type === 'hello') link.set('open');
    return;
  }
  const request = waiting.get(message.id ?? NaN);
  waiting.delete(message.id ?? NaN);
  if (message.type === 'reply') request?.resolve(message.result);
  else request?.reject(new Refused(message.error));
}
