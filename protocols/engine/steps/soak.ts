import { setTimeout as sleep } from 'node:timers/promises';
import type { Chamber } from '../../../drivers/chambers/chamber.js';
import { rounded } from '../../../src/text.js';
import type { Test } from '../../test-file/schema.js';
import { BenchFault } from '../diagnoses.js';
import type { Listener } from '../events.js';
import { watched } from '../watchdog.js';

const LONGEST_POLL_S = 5;

/** A chamber under the rules of a test. */
export class Climate {
  private isAwayFromAmbient = false;
  private lastReadC = NaN;

  constructor(
    private readonly chamber: Chamber,
    private readonly test: Test,
    private readonly signal: AbortSignal,
  ) {}

  /** An operator is not asked again for each point, with the output live. */
  async temperatureC(): Promise<number> {
    return this.chamber.isManual ? this.lastReadC : this.read();
  }

  private async read(): Promise<number> {
    this.lastReadC = await this.call('reading', this.signal, () =>
      this.chamber.readTemperature(this.signal),
    );
    return this.lastReadC;
  }

  /** Wait until the temperature has stayed inside its band for the whole soak time. */
  async soak(targetC: number, emit: Listener, checkpoint: () => void): Promise<void> {
    const { chamber, signal } = this;
    const { bandC, timeS, timeoutS } = this.test.protocol.soak;
    const pollS = Math.min(LONGEST_POLL_S, Math.max(timeS / 10, 0.05));
    this.isAwayFromAmbient = true;
    await this.call('set point', signal, () => chamber.setTemperature(targetC, signal));
    for (let elapsedS = 0, enteredS = Infinity; ; elapsedS += pollS) {
      checkpoint();
      const measuredC = await this.read();
      enteredS = Math.abs(measuredC - targetC) <= bandC ? Math.min(enteredS, elapsedS) : Infinity;
      if (chamber.isManual || elapsedS - enteredS >= timeS) {
        emit({ type: 'soaked', targetC, measuredC });
        return;
      }
      if (elapsedS > timeoutS + timeS) {
        throw new BenchFault(
          'chamber',
          `it is at ${rounded(measuredC)} °C and has not held ${targetC} ± ${bandC} °C within ${timeoutS} s. Check that it is running, or widen protocol.soak.`,
        );
      }
      emit({ type: 'temperature', targetC, measuredC, soakedS: Math.max(0, elapsedS - enteredS) });
      await (chamber.wait?.(pollS) ?? sleep(1000 * pollS, undefined, { signal }));
    }
  }

  /** Also after a stop or a fault, so it takes no abort signal. An operator is not kept waiting for. */
  async returnToAmbient(): Promise<void> {
    const { chamber } = this;
    if (!this.isAwayFromAmbient || chamber.isManual) return;
    await this.call('set point', undefined, () =>
      chamber.setTemperature(this.test.protocol.soak.ambientC),
    );
  }

  private call<T>(
    member: string,
    signal: AbortSignal | undefined,
    call: () => Promise<T>,
  ): Promise<T> {
    const limitS = this.chamber.isManual ? Infinity : 3 * this.test.rig.instrument.timeoutS;
    return watched(call, { what: `The chamber's ${member}`, limitS, signal });
  }
}
