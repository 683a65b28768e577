import { appendFileSync } from 'node:fs';
import type { BenchDescription, Instrument } from '../../drivers/instrument.js';
import openSimulated from '../../drivers/simulated/index.js';

/** A laboratory's own driver, as a module: the simulated bench, logging whether its output is live. */
export default async function open(
  options: { log: string; fault?: string; atPlay?: number },
  bench: BenchDescription,
): Promise<Instrument> {
  const simulated = await openSimulated({}, bench);
  let plays = 0;
  const isDue = (fault: string) => options.fault === fault && plays >= (options.atPlay ?? 0);
  return {
    outputs: 1,
    inputs: 2,
    outputRangeVolts: 10,
    inputRangeVolts: [10, 10],
    configure: (want) => simulated.configure(want),
    play(period) {
      plays++;
      appendFileSync(options.log, 'play\n');
      if (isDue('crash')) {
        setImmediate(() => {
          throw new Error('a callback of the driver broke');
        });
      }
      return simulated.play(period);
    },
    // The timer stands for an open socket, which would keep the process alive.
    acquire: (periods) =>
      isDue('hang')
        ? new Promise(() => setInterval(() => undefined, 1000))
        : simulated.acquire(periods),
    stop() {
      appendFileSync(options.log, 'stop\n');
      return simulated.stop();
    },
    close: () => simulated.close(),
  };
}
