import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { InputError, MeasurementError, messageOf } from '../../src/errors.js';
import { beforeProcessEnds } from './last-resort.js';
import type { DaqOptions } from './options.js';
import type { Session } from './session.js';

type Method = keyof Session;

export interface WorkerData {
  options: DaqOptions;
  /** Counts finished stops, for a caller that cannot wait for a message. */
  stops: Int32Array;
}
export interface Request {
  id: number;
  method: Method;
  args: unknown[];
}
export type Reply =
  | { id: number; result: unknown; warnings: string[] }
  | { id: number; error: string; isInputError: boolean };

const STOP_ALLOWANCE_S = 5;

/** A `Session` on a thread of its own, so that neither a slow read nor a busy engine holds up the other. */
export class DaqThread {
  warnings: readonly string[] = [];
  private readonly worker: Worker;
  private readonly stops = new Int32Array(new SharedArrayBuffer(4));
  private readonly pending = new Map<number, (reply: Reply) => void>();
  private readonly forgetLastResort: () => void;
  private stopsAsked = 0;
  private lastId = 0;
  private crash: string | undefined;

  constructor(private readonly options: DaqOptions) {
    this.worker = startWorker({ options, stops: this.stops });
    this.worker.on('message', (reply: Reply) => this.pending.get(reply.id)?.(reply));
    this.worker.on('error', (error) => {
      this.crash = `The thread that runs ${options.device} failed (${messageOf(error)}). Check that the output is at 0 V.`;
      for (const [id, settle] of this.pending)
        settle({ id, error: this.crash, isInputError: false });
    });
    this.forgetLastResort = beforeProcessEnds(() => this.stopAndWait());
  }

  call<M extends Method>(
    method: M,
    args: Parameters<Session[M]>,
    signal?: AbortSignal,
  ): Promise<Awaited<ReturnType<Session[M]>>> {
    if (this.crash !== undefined) return Promise.reject(new MeasurementError(this.crash));
    return new Promise((resolve, reject) => {
      const id = this.post(method, args);
      const abort = (): void => reject(signal?.reason as Error);
      signal?.addEventListener('abort', abort);
      this.worker.ref();
      this.pending.set(id, (reply) => {
        signal?.removeEventListener('abort', abort);
        this.pending.delete(id);
        // A program that forgets to close then still ends, and its output with it.
        if (this.pending.size === 0) this.worker.unref();
        if ('error' in reply) {
          reject(new (reply.isInputError ? InputError : MeasurementError)(reply.error));
        } else {
          this.warnings = reply.warnings;
          resolve(reply.result as Awaited<ReturnType<Session[M]>>);
        }
      });
    });
  }

  async close(): Promise<void> {
    this.forgetLastResort();
    await this.worker.terminate();
  }

  private post(method: Method, args: unknown[]): number {
    if (method === 'stop') this.stopsAsked++;
    this.worker.postMessage({ id: ++this.lastId, method, args } satisfies Request);
    return this.lastId;
  }

  private stopAndWait(): void {
    if (this.crash !== undefined) return;
    this.post('stop', []);
    const limitMs = 1000 * (this.options.bufferS + STOP_ALLOWANCE_S);
    for (;;) {
      const done = Atomics.load(this.stops, 0);
      if (done >= this.stopsAsked) return;
      if (Atomics.wait(this.stops, 0, done, limitMs) === 'timed-out') return;
    }
  }
}

function startWorker(workerData: WorkerData): Worker {
  // The parent's own flags, such as --input-type, may not apply to a thread.
  const settings = { workerData, execArgv: [] };
  if (!import.meta.url.endsWith('.ts')) {
    return new Worker(new URL('./worker.js', import.meta.url), settings);
  }
  // Run from source, a new thread needs a TypeScript loader of its own.
  const loader = JSON.stringify(createRequire(import.meta.url).resolve('tsx/cjs'));
  const entry = JSON.stringify(fileURLToPath(new URL('./worker.ts', import.meta.url)));
  return new Worker(`require(${loader}); require(${entry});`, { ...settings, eval: true });
}
