import { setImmediate } from 'node:timers/promises';
import { InputError, MeasurementError, messageOf } from '../../src/errors.js';
import { rounded } from '../../src/text.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

interface Watch {
  /** Such as "The instrument's play". */
  what: string;
  limitS: number;
  signal?: AbortSignal;
  /** Called if a call that was given up ends after all, since it may have left an output live. */
  afterAbandoned?: () => void;
}

/** Call a device, and come back whether it answers, throws or hangs. */
export async function watched<T>(
  call: () => Promise<T>,
  { what, limitS, signal, afterAbandoned }: Watch,
): Promise<T> {
  // A simulated device never waits, and signals and timers get their turn only between tasks.
  if (signal !== undefined) await setImmediate();
  signal?.throwIfAborted();
  return new Promise<T>((resolve, reject) => {
    let isAbandoned = false;
    const release = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
    };
    const abandon = (reason: Error): void => {
      isAbandoned = true;
      release();
      reject(reason);
    };
    const onAbort = (): void => abandon(new Error(messageOf(signal?.reason)));
    const timer = setTimeout(
      () =>
        abandon(
          new MeasurementError(
            `${what} gave no answer within ${rounded(limitS, 3)} s. Check its cable and power, or raise rig.instrument.timeoutS.`,
          ),
        ),
      Math.min(1000 * limitS, LONGEST_TIMER_MS),
    );
    signal?.addEventListener('abort', onAbort);
    void (async () => call())()
      .then(resolve, (error: unknown) => {
        const isWorded = error instanceof InputError || error instanceof MeasurementError;
        reject(
          isWorded
            ? error
            : new MeasurementError(`${what} failed: ${messageOf(error)}`, { cause: error }),
        );
      })
      .finally(() => {
        release();
        if (isAbandoned) afterAbandoned?.();
      });
  });
}
