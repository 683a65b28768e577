import { setTimeout as sleep } from 'node:timers/promises';
import { MeasurementError } from '../../src/errors.js';
import { Queue } from './queue.js';

const FIRST_POLL_MS = 1;
const LONGEST_POLL_MS = 50;

/** An instrument's calls, run one at a time, of which `stop` overrules all that came before. */
export class Calls {
  private readonly queue = new Queue();
  private controller = new AbortController();
  private isClosed = false;

  run<T>(call: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { signal } = this.controller;
    return this.queue.add(async () => {
      if (this.isClosed) throw new Error('The instrument is closed. Open it again.');
      try {
        signal.throwIfAborted();
        return await call(signal);
      } catch (error) {
        throw signal.aborted ? signal.reason : error;
      }
    });
  }

  stop(switchOff: () => Promise<void>): Promise<void> {
    this.controller.abort(new MeasurementError('The instrument was stopped.'));
    this.controller = new AbortController();
    return this.queue.add(async () => {
      if (!this.isClosed) await switchOff();
    });
  }

  close(release: () => Promise<unknown>): Promise<void> {
    return this.queue.add(async () => {
      if (this.isClosed) return;
      this.isClosed = true;
      await release();
    });
  }
}

/** Ask until the answer is yes, ever less often. Returns false once `limitS` has passed. */
export async function pollUntil(
  isDone: () => Promise<boolean>,
  limitS: number,
  signal: AbortSignal,
): Promise<boolean> {
  const deadlineMs = performance.now() + 1000 * limitS;
  for (let pauseMs = FIRST_POLL_MS; ; pauseMs = Math.min(1.5 * pauseMs, LONGEST_POLL_MS)) {
    const isLastTry = performance.now() > deadlineMs;
    if (await isDone()) return true;
    if (isLastTry) return false;
    await sleep(pauseMs, undefined, { signal });
  }
}

/** For a `stop` that could not be confirmed: the one failure that the user must act on at once. */
export function stillLiveError(subject: string): MeasurementError {
  return new MeasurementError(
    `${subject} did not confirm that its output is off, so it may still be live. Switch the amplifier off by hand.`,
  );
}
