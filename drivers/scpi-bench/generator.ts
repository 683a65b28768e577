import { setTimeout as sleep } from 'node:timers/promises';
import { MeasurementError } from '../../src/errors.js';
import { added, clamp, extent, largestMagnitude } from '../../src/signal/samples.js';
import { rounded } from '../../src/text.js';
import type { Timing } from '../instrument.js';
import type { Scpi } from '../transports/scpi.js';
import type { GeneratorModel } from './generators/model.js';

export const OUTPUT_OFF = 'OUTP1 OFF';

/** A ramp has as many pairs of steps as fit in its duration, within these bounds. */
const AIMED_RAMP = { durationS: 0.5, fewestPairs: 2, mostPairs: 8 };
const BLIND_RAMP = { durationS: 1, fewestPairs: 8, mostPairs: 32 };
/** A computer's timer places a command to about a millisecond. */
const AIMED_UP_TO_HZ = 150;
/** Within a ramp, a smaller change of offset is not worth a command. */
const OFFSET_STEP_V = 0.001;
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
  private quickestStepS = Infinity;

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
      await this.setLevel(scpi, this.rest.vpp, this.rest.offsetV);
      await scpi.set('OUTP1 ON');
      await ramp(this.rest, level);
      this.playing = { shape, level, slot: 0 };
    }
    await this.checkAmplitude(scpi, level.vpp);
  }

  /**
   * A step leaves DC flux according to the phase at which it lands, and an equal one half a period
   * later takes it away. Where the period is too short to aim at, the steps are many, and finest
   * at the top, where the specimen is nearest saturation.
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
    const isAimed = frequencyHz <= AIMED_UP_TO_HZ;
    const { durationS, fewestPairs, mostPairs } = isAimed ? AIMED_RAMP : BLIND_RAMP;
    const fitting = durationS / (isAimed ? 1 / frequencyHz : 2 * this.quickestStepS);
    const pairs = Math.max(1, Math.ceil(share * clamp(fitting, fewestPairs, mostPairs)));
    const doneAfter = (pair: number): number => {
      const angle = (Math.PI * pair) / (2 * pairs);
      return peakV(to) > peakV(from) ? Math.sin(angle) : 1 - Math.cos(angle);
    };
    let heldOffsetV = from.offsetV;
    const stepTo = (done: number, isLast = false): Promise<void> => {
      const offsetV = from.offsetV + done * (to.offsetV - from.offsetV);
      const movesOffset = isLast || Math.abs(offsetV - heldOffsetV) > OFFSET_STEP_V;
      if (movesOffset) heldOffsetV = offsetV;
      return this.setLevel(
        scpi,
        from.vpp + done * (to.vpp - from.vpp),
        movesOffset ? offsetV : undefined,
      );
    };
    const periodMs = 1000 / frequencyHz;
    for (let pair = 0; pair < pairs; pair++) {
      const firstMs = performance.now();
      await stepTo((doneAfter(pair) + doneAfter(pair + 1)) / 2);
      const waitMs = periodMs - ((performance.now() - firstMs + periodMs / 2) % periodMs);
      if (isAimed) await sleep(waitMs, undefined, { signal });
      await stepTo(doneAfter(pair + 1), pair === pairs - 1);
    }
  }

  private async setLevel(scpi: Scpi, vpp: number, offsetV?: number): Promise<void> {
    const startMs = performance.now();
    const offset = offsetV === undefined ? [] : [`SOUR1:VOLT:OFFS ${offsetV.toFixed(6)}`];
    await scpi.set(`SOUR1:VOLT ${vpp.toFixed(6)}`, ...offset);
    this.quickestStepS = Math.min(this.quickestStepS, (performance.now() - startMs) / 1000);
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
