import { STOP_SIGNALS } from '../../drivers/stop-signals.js';
import { StopFailure } from '../../protocols/run.js';
import { messageOf } from '../../src/errors.js';
import { settingsOfChild } from '../children.js';
import { failureOf } from '../failure.js';
import type { Failure } from '../messages.js';
import { Workspace } from '../workspace/workspace.js';
import type { Ending, Order } from './orders.js';
import { rescue } from './rescue.js';
import { Session, tell } from './session.js';

const session = new Session(new Workspace(settingsOfChild()));

// All that can happen to this process or to the server ends in a stop.
for (const name of STOP_SIGNALS)
  process.on(name, () => session.stop(new Error(`Stopped by ${name}.`)));
for (const name of ['uncaughtException', 'unhandledRejection']) {
  process.on(name, (error) =>
    session.stop(new StopFailure(`Stopped by an unexpected failure: ${messageOf(error)}`)),
  );
}
const onOrphaned = (): void => session.stop(new StopFailure('Stopped because the app was killed.'));
process.on('disconnect', onOrphaned);
if (!process.connected) onOrphaned();
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

process.on('message', (order: Order) => {
  switch (order.type) {
    case 'stop':
      session.stop(new Error(order.reason));
      return tell({ type: 'stop-heard' });
    case 'pause':
    case 'continue':
      return session.controls?.[order.type]();
    case 'repeat':
      return session.controls?.repeat(order.index);
    case 'answer':
      return session.answer(order);
    case 'rescue':
      return void carryOut(() => rescue({ test: order.test, folder: session.workspace.root }));
    case 'run.start':
      return void carryOut(async () => (await import('./run.js')).startRun(order.params, session));
    case 'run.resume':
      return void carryOut(async () => (await import('./run.js')).resumeRun(order.params, session));
    case 'calibration.start':
      return void carryOut(async () =>
        (await import('./calibration.js')).runCalibration(order.params, session),
      );
  }
});

async function carryOut(work: () => Promise<Ending>): Promise<void> {
  const { signal } = session.abort;
  let ending: Ending;
  let failure: Failure | undefined;
  try {
    ending = await work();
  } catch (error) {
    const isStopped = signal.aborted && !session.hasBegun;
    failure = isStopped
      ? { kind: 'cancelled', message: `${messageOf(signal.reason)} Nothing was energised.` }
      : failureOf(error);
    // After the work has begun, only a fault of ours comes here, and the outputs are then in doubt.
    if (session.hasBegun) {
      process.stderr.write(`${failure.message}\n`);
      process.exit(1);
    }
    ending = {
      outcome: isStopped ? 'stopped' : 'failed',
      reason: failure.message,
      outputsAtZero: true,
    };
  }
  session.flush();
  const reason = ending.reason && session.workspace.shortened(ending.reason);
  // A hung driver may hold the process open for ever.
  tell({ type: 'done', ending: { ...ending, reason }, failure }, () => process.exit());
}
