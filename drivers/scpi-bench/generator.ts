import { setTimeout as sleep } from 'node:timers/promises';
import { MeasurementError } from '../../src/errors.js';
import { added, extent, largestMagnitude } from '../../src/signal/samples.js';
import { rounded } from '../../src/text.js';
import type { Timing } from '../instrument.js';
import type { Scpi } from '../transports/scpi.js';
import type { GeneratorModel } from './generators/model.js';

export const OUTPUT_OFF = 'OUTP1 OFF';

const RAMP_STEPS = 16;
/** Uploads with the output on, before memory has to be cleared with it off. */
const LIVE_SLOTS = 32;
/** Below one code of a 16-bit table. */
const SAME_SHAPE = 1e-5;
const HIGH_IMPEDANCE_OHM = 1e6;
const READ_BACK_SHARE = 0.005;

interface Level {
  vpp: number;
  offsetV: number;
}

/** Plays periods on an arbitrary waveform generator, with a ramp around each change of table. */
export class Generator {
  private playing: { shape: Float64Array; level: Level; slot: number } | undefined;
  private readonly rest: Level;

  constructor(
    private readonly model: GeneratorModel,
    private readonly isRampedAroundSwap: boolean,
  ) {
    this.rest = { vpp: model.smallestVpp, offsetV: 0 };
  }

  get isOn(): boolean {
    return this.playing !== undefined;
  }

  async setUp(scpi: Scpi): Promise<void> {
    await this.switchOff(scpi);
    // A generator that expects 50 Ω gives an amplifier's input twice the voltage asked for.
    await scpi.set('OUTP1:LOAD INF', 'SOUR1:VOLT:UNIT VPP');
    const loadOhm = await scpi.parsed('OUTP1:LOAD?', (reply) =>
      /^INF/i.test(reply) ? Infinity : Number(reply),
    );
    if (!(loadOhm > HIGH_IMPEDANCE_OHM)) {
      throw new MeasurementError(
        `${scpi.subject} keeps its load setting at ${loadOhm} Ω, which would raise the drive. Set the load to high impedance on its panel.`,
      );
    }
    await this.model.setUp(scpi);
  }

  async switchOff(scpi: Scpi): Promise<void> {
    this.playing = undefined;
    await scpi.send(OUTPUT_OFF, '*CLS');
    await scpi.choice('OUTP1?', ['0', 'OFF']);
  }

  async play(scpi: Scpi, period: Float64Array, timing: Timing, signal: AbortSignal): Promise<void> {
    const { min, max } = extent(period);
    // A table that reaches ±1 plays the same whether the amplitude means its span or full scale.
    const level = { vpp: Math.max(max - min, this.model.smallestVpp), offsetV: (max + min) / 2 };
    const shape = period.map((volts) => (2 * (volts - level.offsetV)) / level.vpp);
    const ramp = (from: Level, to: Level): Promise<void> =>
      this.ramp(scpi, from, to, timing.frequencyHz, signal);
    const before = this.playing;
    this.playing = undefined;

    if (before && largestMagnitude(added(shape, before.shape, -1)) < SAME_SHAPE) {
      await ramp(before.level, level);
      this.playing = { ...before, level };
    } else if (before && !this.isRampedAroundSwap && before.slot < LIVE_SLOTS) {
      await this.model.upload(scpi, shape, timing, before.slot + 1);
      await ramp(before.level, level);
      this.playing = { shape, level, slot: before.slot + 1 };
    } else {
      if (before) await ramp(before.level, this.rest);
      await scpi.set(OUTPUT_OFF);
      await this.model.upload(scpi, shape, timing, 0);
      await this.setLevel(scpi, this.rest);
      await scpi.set('OUTP1 ON');
      await ramp(this.rest, level);
      this.playing = { shape, level, slot: 0 };
    }
    await this.checkAmplitude(scpi, level.vpp);
  }

  /**
   * Each step leaves DC flux according to the phase at which it lands. Spread over a period they
   * largely cancel, and they are finest at the top, where the specimen is nearest saturation.
   */
  private async ramp(
    scpi: Scpi,
    from: Level,
    to: Level,
    frequencyHz: number,
    signal: AbortSignal,
  ): Promise<void> {
    const peakV = ({ vpp, offsetV }: Level): number => vpp / 2 + Math.abs(offsetV);
    const changeV = Math.abs(to.vpp - from.vpp) / 2 + Math.abs(to.offsetV - from.offsetV);
    const share = Math.min(1, changeV / Math.max(peakV(from), peakV(to)));
    const steps = Math.max(1, Math.ceil(RAMP_STEPS * share));
    const startMs = performance.now();
    for (let step = 1; step <= steps; step++) {
      const waitMs = startMs + (1000 * (step - 1)) / (steps * frequencyHz) - performance.now();
      if (waitMs >= 1) await sleep(waitMs, undefined, { signal });
      const angle = (Math.PI * step) / (2 * steps);
      const done = peakV(to) > peakV(from) ? Math.sin(angle) : 1 - Math.cos(angle);
      await this.setLevel(scpi, {
        vpp: from.vpp + done * (to.vpp - from.vpp),
        offsetV: from.offsetV + done * (to.offsetV - from.offsetV),
      });
    }
  }

  private setLevel(scpi: Scpi, { vpp, offsetV }: Level): Promise<void> {
    return scpi.set(`SOUR1:VOLT ${vpp.toFixed(6)}`, `SOUR1:VOLT:OFFS ${offsetV.toFixed(6)}`);
  }

  private async checkAmplitude(scpi: Scpi, wantedVpp: number): Promise<void> {
    const heldVpp = await scpi.number('SOUR1:VOLT?');
    if (
      Math.abs(heldVpp - wantedVpp) <=
      READ_BACK_SHARE * wantedVpp + this.model.smallestVpp / 10
    ) {
      return;
    }
    await this.switchOff(scpi);
    throw new MeasurementError(
      `${scpi.subject} holds ${rounded(heldVpp)} Vpp after being sent ${rounded(wantedVpp)} Vpp. Switch off any voltage limit on its panel, or lower rig.limits.driveV.`,
    );
  }
}
