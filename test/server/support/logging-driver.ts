import { appendFileSync, existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { BenchDescription, Instrument } from '../../../drivers/instrument.js';
import openSimulated from '../../../drivers/simulated/index.js';

interface Options {
  log: string;
  /** From this waveform on: `slow` takes its time, `wait` never answers, `freeze` blocks its thread. */
  atPlay?: number;
  fault?: 'slow' | 'wait' | 'freeze';
  opensOnce?: boolean;
  needsOperator?: boolean;
}

/** The simulated bench as hardware that keeps playing until it is told to stop. */
export default async function open(options: Options, bench: BenchDescription): Promise<Instrument> {
  const { log, atPlay = 0, fault } = options;
  if (options.opensOnce && existsSync(log)) throw new Error('the device is gone');
  const simulated = await openSimulated({}, bench);
  const note = (line: string) => appendFileSync(log, `${line}\n`);
  note(`open ${process.pid}`);
  let plays = 0;
  return {
    outputs: 1,
    inputs: 2,
    outputRangeVolts: 10,
    inputRangeVolts: [10, 10],
    configure: (want) => simulated.configure(want),
    play(period) {
      plays++;
      note('play');
      return simulated.play(period);
    },
    async acquire(periods) {
      if (fault !== undefined && plays >= atPlay) {
        if (fault !== 'slow') note('stuck');
        if (fault === 'freeze') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
        await setTimeout(fault === 'wait' ? 1e6 : 5);
      }
      return simulated.acquire(periods);
    },
    rewire: options.needsOperator
      ? async (wiring) => ({ ...(await simulated.rewire?.(wiring)), needsOperator: true })
      : undefined,
    stop() {
      note('stop');
      return simulated.stop();
    },
    close: () => simulated.close(),
  };
}
