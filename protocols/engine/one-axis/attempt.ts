import { CLIPPED_SHARE, type Foothold } from '../../../src/control/controller.js';
import { type Goal, goalOf } from '../../../src/control/goal.js';
import { lawFor } from '../../../src/control/laws/index.js';
import type { Law } from '../../../src/control/laws/law.js';
import type { Update } from '../../../src/control/limiter.js';
import { Progress } from '../../../src/control/progress.js';
import {
  missesOf,
  peakOf,
  type Tolerance,
  toleranceFor,
  worstRatio,
} from '../../../src/control/target.js';
import { rounded } from '../../../src/text.js';
import type { PlannedPoint } from '../../plan/points.js';
import type { Care } from '../bench-core.js';
import { type Diagnosis, isFault, PointFault } from '../diagnoses.js';
import type { PointEvent } from '../events.js';
import {
  amplifierSaturation,
  careAfter,
  FIRST_CARE,
  MOST_CLIPPINGS,
  pastDriveLimit,
  type PointAttempt,
  prepareRecord,
  UPDATES_AGAINST_A_LIMIT,
} from '../steps/attempt.js';
import { rampDown } from '../steps/ramp-down.js';
import type { Measurement, OneAxisBench } from './bench.js';
import { hasDcFlux, NULLED_T, waitForDc } from './dc.js';
import { doubtsAbout, noiseRatioOf, whyNotConverged } from './verdict.js';

interface Judged extends Measurement {
  foothold: Foothold;
  misses: Tolerance;
  /** The worst miss over its limit. */
  ratio: number;
}

const DC_ROUNDS = 4;

/** One point on one axis. */
export class OneAxisAttempt implements PointAttempt {
  updates = 0;
  private readonly law: Law;
  private readonly tolerance: Tolerance;
  private readonly periodsAtStart: number;
  private care = FIRST_CARE;
  private dcRounds = 0;
  private clippings = 0;
  private isOffCentre = false;
  /** Ranges differ in gain by about the tolerance, so those of a first record are kept while it is improved. */
  private keepsRanges = false;

  constructor(
    private readonly bench: OneAxisBench,
    private readonly point: PlannedPoint,
  ) {
    this.law = lawFor(bench.test.protocol.control);
    this.tolerance = toleranceFor(point.target, bench.test.protocol.tolerance);
    this.periodsAtStart = bench.inputs.periods;
  }

  async run(): Promise<PointEvent> {
    const { bench, point, law } = this;
    if (!bench.isPlayingAt(point.frequencyHz)) {
      await rampDown(bench);
      await bench.retime(point.frequencyHz);
      this.isOffCentre = bench.controller.isDisturbedAtRest(NULLED_T);
    }
    const goal = goalOf(point.target, bench.timing.samplesPerPeriod);
    if (goal.biasAPerM !== 0 && bench.controller.latest === undefined) await this.enterBias(goal);

    const progress = new Progress(law);
    let from = bench.controller.latest;
    let best: Judged | undefined;
    for (let heldUpdates = 0; this.updates < law.maxUpdates && !progress.hasStalled;) {
      this.checkReach(goal);
      const update = bench.controller.next(
        { ...goal, peak: progress.peakFactor * goal.peak },
        law,
        progress.boldness,
        from,
      );
      let judged = await this.play(update, goal).catch((error: unknown) => {
        // An update that overshoots into clipping is worth trying again at half its size.
        if (!isFault(error, 'input-clipping') || ++this.clippings > MOST_CLIPPINGS) throw error;
      });
      if (judged === undefined) {
        progress.backOff();
        continue;
      }
      if (judged.ratio <= 1) {
        const { confirmed, isDone } = await this.confirm(judged, goal);
        if (isDone) return this.finish(confirmed, judged, goal);
        judged = confirmed;
      }
      if (best === undefined || judged.ratio < best.ratio) best = judged;
      if (law.identifies)
        progress.notePeak(peakOf(judged.reading.period, goal.quantity) / goal.peak - 1);
      const isHeld =
        update.heldBy === 'current' ||
        update.heldBy === 'drive' ||
        judged.foothold.lostShare > 3 * CLIPPED_SHARE;
      heldUpdates = isHeld ? heldUpdates + 1 : 0;
      if (isHeld && heldUpdates >= UPDATES_AGAINST_A_LIMIT) throw this.outOfReach(update);
      from =
        update.heldBy === 'ramp' ? judged.foothold : progress.after(judged.foothold, judged.ratio);
    }
    return this.giveUp(best, goal);
  }

  private async play(update: Pick<Update, 'driveV' | 'expected'>, goal: Goal): Promise<Judged> {
    this.bench.checkpoint();
    await this.bench.play(update, this.keepsRanges);
    this.updates++;
    const judged = await this.judge(goal, this.care);
    if (!this.bench.controller.hasStrayDc(judged.foothold, goal)) return judged;
    // A swap at an awkward phase leaves DC flux that dies away by itself, and a bias is trimmed only once it has settled.
    const dc = this.bench.controller.dcStateOf(judged.foothold, goal);
    if (dc.unsettledS === 0 || dc.fluxT === 0) return judged;
    await waitForDc(this.bench, dc);
    return this.judge(goal, this.care);
  }

  private async judge(goal: Goal, care: Care): Promise<Judged> {
    const { bench, point, tolerance, updates } = this;
    const measurement = await bench.measure(care);
    const foothold = bench.observe(measurement, goal);
    const { reading } = measurement;
    const misses = missesOf(bench.withTrueZero(reading.period), point.target, tolerance);
    const ratio = worstRatio(misses, tolerance);
    bench.emit({ type: 'update', point, updates, misses, period: reading.period });

    const noiseRatio = noiseRatioOf(reading, goal, tolerance);
    this.care = careAfter(bench, point, { ratio, noiseRatio, periods: reading.periods });
    return { ...measurement, foothold, misses, ratio };
  }

  /** The record is a fresh measurement, so that a lucky draw of noise cannot pass a point. */
  private async confirm(
    judged: Judged,
    goal: Goal,
  ): Promise<{ confirmed: Judged; isDone: boolean }> {
    const { bench } = this;
    const dc = bench.controller.dcStateOf(judged.foothold, goal);
    if (this.isOffCentre || (hasDcFlux(dc) && this.dcRounds < DC_ROUNDS))
      await waitForDc(bench, dc);
    this.isOffCentre = false;
    const confirmed = await this.record(goal);
    const needsTrim =
      hasDcFlux(bench.controller.dcStateOf(confirmed.foothold, goal)) &&
      bench.test.rig.amplifier.coupling === 'dc';
    const isDone = confirmed.ratio <= 1 && !(needsTrim && ++this.dcRounds < DC_ROUNDS);
    return { confirmed, isDone };
  }

  /** DC flux that is still dying away moves the loss as heating does, but stops if it is waited for. */
  private async finish(confirmed: Judged, earlier: Judged, goal: Goal): Promise<PointEvent> {
    const { bench } = this;
    const doubts = doubtsAbout(bench, goal, confirmed, earlier);
    const dc = bench.controller.dcStateOf(confirmed.foothold, goal);
    if (dc.unsettledS === 0 || !doubts.some(({ code }) => code === 'self-heating'))
      return this.result(confirmed, doubts);
    await waitForDc(bench, dc);
    const [first, second] = [await this.record(goal), await this.record(goal)];
    return second.ratio <= 1
      ? this.result(second, doubtsAbout(bench, goal, second, first))
      : this.result(confirmed, doubts);
  }

  private async record(goal: Goal): Promise<Judged> {
    const { bench, point } = this;
    const care = await prepareRecord(bench, point, this.care, this.keepsRanges);
    this.keepsRanges = true;
    return this.judge(goal, care);
  }

  private async enterBias(goal: Goal): Promise<void> {
    const { bench } = this;
    if (Math.abs(goal.biasAPerM) >= bench.fieldLimitAPerM)
      throw this.pastCurrentLimit(Math.abs(goal.biasAPerM));
    const first = bench.controller.enterBias(goal);
    await bench.play(first);
    this.updates++;
    // The ripple may grow only once the DC flux has come to rest, or that would carry it into saturation.
    await waitForDc(bench, first);
    await this.judge(goal, this.care);
  }

  private checkReach(goal: Goal): void {
    const { controller, fieldLimitAPerM } = this.bench;
    const neededAPerM =
      goal.quantity === 'H'
        ? goal.peak + Math.abs(goal.biasAPerM)
        : (controller.reachAt(goal.biasAPerM).pastLimitAt(controller.amplitudeFor(goal)) ?? 0);
    if (neededAPerM > fieldLimitAPerM) throw this.pastCurrentLimit(neededAPerM);
  }

  private outOfReach({ heldBy, expected }: Update): PointFault {
    if ((this.bench.controller.latest?.lostShare ?? 0) > CLIPPED_SHARE)
      return amplifierSaturation();
    if (heldBy === 'current') return this.pastCurrentLimit(expected.hAPerM);
    return pastDriveLimit(this.bench);
  }

  private pastCurrentLimit(neededAPerM: number): PointFault {
    const { sensors, fieldLimitAPerM, test } = this.bench;
    const [neededA, limitA] = [neededAPerM, fieldLimitAPerM].map((field) =>
      rounded(field / sensors.fieldPerAmp, 3),
    );
    const isInputsLimit = fieldLimitAPerM < test.rig.limits.currentA * sensors.fieldPerAmp;
    const remedy = isInputsLimit
      ? 'which is all that the current input can show. Use a smaller shunt'
      : 'the limit. Lower the peak, or add primary turns';
    return new PointFault(
      'current-limit',
      `the point needs at least ${neededA} A, more than ${limitA} A, ${remedy}.`,
    );
  }

  /** Go back to the best drive and keep what it gives, flagged. */
  private async giveUp(best: Judged | undefined, goal: Goal): Promise<PointEvent> {
    const { bench } = this;
    const clipped = (bench.controller.latest?.lostShare ?? 0) > CLIPPED_SHARE;
    if (
      best !== undefined &&
      best.driveV !== bench.outputs.driveV &&
      this.updates < this.law.maxUpdates
    ) {
      await this.play(
        { driveV: best.driveV, expected: { hAPerM: Infinity, rateTPerS: Infinity } },
        goal,
      );
    }
    const kept = await this.record(goal);
    const doubts = doubtsAbout(bench, goal, kept);
    if (kept.ratio <= 1) return this.result(kept, doubts);
    const cause = clipped ? [amplifierSaturation().diagnosis] : [];
    return this.result(kept, [
      ...whyNotConverged(kept.reading, goal, kept.misses, this.tolerance, this.updates),
      ...cause,
      ...doubts,
    ]);
  }

  private result({ capture, driveV, misses, ratio }: Judged, diagnoses: Diagnosis[]): PointEvent {
    return {
      type: 'point',
      index: this.point.index,
      updates: this.updates,
      periodsOfExcitation: this.bench.inputs.periods - this.periodsAtStart,
      converged: ratio <= 1 && !diagnoses.some(({ code }) => code === 'negative-loss'),
      misses,
      diagnoses,
      capture: this.bench.withTrueZeroV(capture),
      drivesV: [driveV],
    };
  }
}
