import { MeasurementError } from '../src/errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Run `work` with a signal that Ctrl-C or a request to end aborts, so that it can leave things safe. */
export async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (name: string): void =>
    controller.abort(new MeasurementError(`Interrupted by ${name}.`));
  for (const name of SIGNALS) process.on(name, abort);
  try {
    return await work(controller.signal);
  } catch (error) {
    throw controller.signal.aborted && !(error instanceof MeasurementError)
      ? controller.signal.reason
      : error;
  } finally {
    for (const name of SIGNALS) process.off(name, abort);
  }
}
