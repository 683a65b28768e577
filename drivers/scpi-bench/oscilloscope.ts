import { MeasurementError } from '../../src/errors.js';
import { pollUntil } from '../common/calls.js';
import { MARGIN_PERIODS } from '../common/records.js';
import type { Scpi } from '../transports/scpi.js';
import { SilenceError } from '../transports/wire.js';
import {
  BadRecordError,
  type OscilloscopeModel,
  type ScopeRecord,
  type ScopeWiring,
} from './oscilloscopes/model.js';

const DIVISIONS_TO_FULL_SCALE = 4;
export const RANGES_V = [0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5].map(
  (voltsPerDivision) => DIVISIONS_TO_FULL_SCALE * voltsPerDivision,
);
const SYNC_RANGE_V = 4;
/** Half of a logic-level pulse. */
const SYNC_LEVEL_V = 1.5;
const READ_TRIES = 3;
/** Until it has been seen armed, "stopped" may still describe the capture before, for this long. */
const ARMING_S = 0.5;
/** Below this a capture takes seconds, so it holds as few periods as will do. */
const SLOW_HZ = 5;

export interface Sweep {
  /** Whole periods in a record, half of them before the trigger. */
  periods: number;
  durationS: number;
}

/** Single captures around the generator's sync edge. */
export class Oscilloscope {
  constructor(
    private readonly model: OscilloscopeModel,
    private readonly wiring: ScopeWiring & { timeoutS: number },
  ) {}

  async setUp(scpi: Scpi, frequencyHz: number, rangesV: readonly number[]): Promise<Sweep> {
    const { model, wiring } = this;
    const leastPeriods = (frequencyHz < SLOW_HZ ? 2 : 4) + 2 * MARGIN_PERIODS;
    const secondsPerDivision = nextOf125(leastPeriods / frequencyHz / model.horizontalDivisions);
    await scpi.send('*CLS');
    await model.setUp(scpi, wiring, secondsPerDivision);
    // The scale bounds the trigger level, so it comes first.
    if (wiring.trigger !== 'external') await this.setScale(scpi, wiring.trigger, SYNC_RANGE_V);
    await scpi.send(`:TRIG:EDGE:LEV ${SYNC_LEVEL_V}`);
    for (const [input, rangeV] of rangesV.entries()) await this.setRange(scpi, input, rangeV);
    const durationS = secondsPerDivision * model.horizontalDivisions;
    const periods = 2 * Math.floor((durationS * frequencyHz) / 2 - MARGIN_PERIODS + 1e-9);
    return { periods, durationS };
  }

  setRange(scpi: Scpi, input: number, rangeV: number): Promise<void> {
    return this.setScale(scpi, this.wiring.channels[input], rangeV);
  }

  /** Every input from one capture, timed from the trigger. Without sync, the trigger is forced. */
  async capture(
    scpi: Scpi,
    { durationS }: Sweep,
    hasSync: boolean,
    signal: AbortSignal,
  ): Promise<ScopeRecord[]> {
    const { model, wiring } = this;
    await model.arm(scpi);
    await pollUntil(async () => !(await model.isStopped(scpi)), ARMING_S, signal);
    const isDone = async (): Promise<boolean> => {
      if (await model.isStopped(scpi)) return true;
      if (!hasSync) await model.forceTrigger(scpi);
      return false;
    };
    if (!(await pollUntil(isDone, wiring.timeoutS + 2 * durationS, signal))) {
      const socket =
        wiring.trigger === 'external' ? 'its external trigger' : `channel ${wiring.trigger}`;
      throw new MeasurementError(
        `${scpi.subject} sees no trigger. Wire the generator's sync output to ${socket}.`,
      );
    }
    const records: ScopeRecord[] = [];
    for (const channel of wiring.channels) records.push(await this.read(scpi, channel));
    return records;
  }

  private async read(scpi: Scpi, channel: number): Promise<ScopeRecord> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.model.read(scpi, channel);
      } catch (error) {
        // A download that stalls has cost one time-out already; it gets one more, on a new connection.
        const limit =
          error instanceof BadRecordError ? READ_TRIES : error instanceof SilenceError ? 2 : 1;
        if (tries >= limit) throw error;
      }
    }
  }

  private async setScale(scpi: Scpi, channel: number, rangeV: number): Promise<void> {
    const voltsPerDivision = rangeV / DIVISIONS_TO_FULL_SCALE;
    await scpi.send(`:CHAN${channel}:SCAL ${voltsPerDivision}`);
    const held = await scpi.number(`:CHAN${channel}:SCAL?`);
    if (Math.abs(held / voltsPerDivision - 1) < 1e-3) return;
    throw new MeasurementError(
      `${scpi.subject} keeps channel ${channel} at ${held} V/div in place of ${voltsPerDivision}. Use a plain cable or a probe that it does not sense, on a 1 MΩ input.`,
    );
  }
}

/** The least of 1, 2, 5, 10, 20 and so on, in any decade, that reaches `value`. */
function nextOf125(value: number): number {
  const exponent = Math.floor(Math.log10(value));
  const steps = [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`));
  return Math.min(...steps.filter((step) => step >= value));
}
