import { STOP_SIGNALS } from '../stop-signals.js';

const duties = new Set<() => void>();

function doDuties(): void {
  for (const duty of duties) duty();
}

/** Where the program handles the signal itself, it also decides when to stop. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  doDuties();
  process.off(signal, onSignal);
  process.kill(process.pid, signal);
}

/**
 * Run `duty`, which must be synchronous, if the process ends by returning, by an exception, by
 * `process.exit` or by a signal that it does not handle. Returns the way to cancel that.
 */
export function beforeProcessEnds(duty: () => void): () => void {
  if (duties.size === 0) {
    process.on('exit', doDuties);
    // First in line, so that a listener added with `once` still counts.
    for (const signal of STOP_SIGNALS) process.prependListener(signal, onSignal);
  }
  duties.add(duty);
  return () => {
    duties.delete(duty);
    if (duties.size > 0) return;
    process.off('exit', doDuties);
    for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
  };
}
