import { harmonicsOf, magnitudeOf } from '../../src/signal/harmonics.js';
import { rms, tabulate, withoutMean } from '../../src/signal/samples.js';
import type { Instrument, Timing } from '../instrument.js';

/** How the bench under test may be driven. Wire output 0 to `input`, directly or through a load. */
export interface ConformanceOptions {
  /** 1000 unless given. Twice and three times this are played too. */
  frequencyHz?: number;
  /** Peak; 0.5 unless given. */
  amplitudeV?: number;
  /** The input that follows output 0, in phase with it; 0 unless given. */
  input?: number;
  /** The longest that one check may take; 60 unless given. */
  timeoutS?: number;
}

/** A response this much weaker than another counts as gone. */
export const GONE = 0.1;

/** An instrument under test, with the few steps that the checks are made of. */
export class Trial {
  timing: Timing = { frequencyHz: NaN, samplesPerPeriod: 0 };

  constructor(
    readonly instrument: Instrument,
    readonly options: Required<ConformanceOptions>,
  ) {}

  async configure(frequencyHz = this.options.frequencyHz): Promise<void> {
    this.timing = await this.instrument.configure({ frequencyHz, samplesPerPeriod: 256 });
  }

  /** A sine of `order` cycles a period on output 0, and zeros on the rest. */
  sine(order = 1): Float64Array[] {
    const { samplesPerPeriod } = this.timing;
    return Array.from({ length: this.instrument.outputs }, (_, output) =>
      tabulate(samplesPerPeriod, (sample) =>
        output > 0
          ? 0
          : this.options.amplitudeV * Math.sin((2 * Math.PI * order * sample) / samplesPerPeriod),
      ),
    );
  }

  /** Configure, play the sine and return its response. */
  async start(frequencyHz?: number): Promise<Response> {
    await this.configure(frequencyHz);
    await this.instrument.play(this.sine());
    const response = await this.response();
    demand(
      response.share > 0.8,
      `input ${this.options.input} does not follow the sine on output 0`,
    );
    return response;
  }

  /** The harmonic `order` in the last of two periods. */
  async response(order = 1): Promise<Response> {
    const inputs = await this.instrument.acquire(2);
    const period = inputs[this.options.input].subarray(this.timing.samplesPerPeriod);
    const harmonics = harmonicsOf(period);
    const volts = magnitudeOf(harmonics, order);
    return {
      volts,
      share: volts / Math.SQRT2 / rms(withoutMean(period)),
      leadDeg: (Math.atan2(harmonics.re[order], -harmonics.im[order]) * 180) / Math.PI,
    };
  }

  async demandSilence(playing: Response, after: string): Promise<void> {
    demand(
      (await this.response()).volts < GONE * playing.volts,
      `the sine plays on after ${after}`,
    );
  }
}

export interface Response {
  volts: number;
  /** Of the root mean square of the input's alternating part. */
  share: number;
  /** Against a sine that starts at phase zero. */
  leadDeg: number;
}

export function demand(holds: boolean, failure: string): void {
  if (!holds) throw new Error(failure);
}
