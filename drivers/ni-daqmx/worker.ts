/** The entry of the DAQmx thread. */

import { parentPort, workerData } from 'node:worker_threads';
import { InputError, messageOf } from '../../src/errors.js';
import { Daqmx } from './library.js';
import { Session } from './session.js';
import type { Reply, Request, WorkerData } from './thread.js';

const { options, stops } = workerData as WorkerData;

const opening = Daqmx.load(options.device, options.library).then((daqmx) => {
  const session = new Session(daqmx, options);
  // The last way out of this thread: an exception that nothing caught.
  process.on('uncaughtExceptionMonitor', () => session.stop());
  return { session, daqmx };
});
opening.catch(() => undefined);

async function answer({ id, method, args }: Request): Promise<Reply> {
  try {
    const { session, daqmx } = await opening;
    const result: unknown = await Reflect.apply(session[method].bind(session), undefined, args);
    return { id, result, warnings: [...daqmx.warnings] };
  } catch (error) {
    return { id, error: messageOf(error), isInputError: error instanceof InputError };
  } finally {
    if (method === 'stop') {
      Atomics.add(stops, 0, 1);
      Atomics.notify(stops, 0);
    }
  }
}

parentPort?.on('message', (request: Request) => {
  void answer(request).then((reply) => parentPort?.postMessage(reply));
});
