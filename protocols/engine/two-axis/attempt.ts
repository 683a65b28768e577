import { alongMajorAxis, fundamentalOf, type Sense } from '../../../src/analysis/vector/period.js';
import { CLIPPED_SHARE } from '../../../src/control/controller.js';
import { lawFor } from '../../../src/control/laws/index.js';
import { type Tolerance, worstRatio } from '../../../src/control/target.js';
import {
  type Hold,
  LEAST_RISE,
  type VectorUpdate,
} from '../../../src/control/vector/controller.js';
import {
  inPhaseWith,
  locusMissesOf,
  locusToleranceFor,
  reversed,
  type Rotation,
  sampled,
  type Spectra,
  timesOf,
  unitLocusOf,
} from '../../../src/control/vector/locus.js';
import { rounded } from '../../../src/text.js';
import { type PlannedPoint, rotationOf } from '../../plan/points.js';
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
import type { TwoAxisBench, TwoAxisMeasurement } from './bench.js';
import { probeEachDrive } from './probe.js';
import { doubtsAboutRecord, noiseRatioOfCoils, whyLocusMissed } from './verdict.js';
import { checkFieldIsSensed } from './wiring.js';

interface Judged extends TwoAxisMeasurement {
  misses: Tolerance;
  /** The worst miss over its limit. */
  ratio: number;
}

interface Recorded extends Judged {
  diagnoses: Diagnosis[];
}

interface Pass {
  goal: Spectra;
  /** Absent for alternating flux. */
  sense?: Sense;
}

/** Updates without progress after which a sense is given up. */
const PATIENCE = 8;
const LEAST_BOLDNESS = 1 / 8;
const DRIFT_PERIODS = 32;
const LONGEST_DRIFT_S = 10;

/** One point on two axes: once if its flux alternates, and else once in each sense. */
export class TwoAxisAttempt implements PointAttempt {
  updates = 0;
  private readonly rotation: Rotation;
  private readonly periodsAtStart: number;
  private care = FIRST_CARE;
  /** Ranges differ in gain by about the tolerance, so those of a first record are kept while it is improved. */
  private keepsRanges = false;

  constructor(
    private readonly bench: TwoAxisBench,
    private readonly point: PlannedPoint,
    private readonly tolerance = locusToleranceFor(
      rotationOf(point),
      bench.test.protocol.tolerance,
    ),
  ) {
    this.rotation = rotationOf(point);
    this.periodsAtStart = bench.inputs.periods;
  }

  async run(): Promise<PointEvent> {
    const records = await this.recordEachSense();
    const [first, clockwise] = [records[0], records.at(1)];
    const worst = records.reduce((a, b) => (b.ratio > a.ratio ? b : a));
    const diagnoses = new Map(
      records.flatMap((own) => own.diagnoses).map((one) => [one.code, one]),
    );
    return {
      type: 'point',
      index: this.point.index,
      updates: this.updates,
      periodsOfExcitation: this.bench.inputs.periods - this.periodsAtStart,
      converged: worst.ratio <= 1,
      misses: worst.misses,
      diagnoses: [...diagnoses.values()],
      capture: first.capture,
      drivesV: first.drivesV,
      clockwise: clockwise && { capture: clockwise.capture, drivesV: clockwise.drivesV },
    };
  }

  /** Counter-clockwise first, whichever was measured first. */
  async recordEachSense(): Promise<Recorded[]> {
    const { bench, point } = this;
    if (!bench.isPlayingAt(point.frequencyHz)) {
      await rampDown(bench);
      await bench.retime(point.frequencyHz);
      if (!bench.controller.isProbed) await probeEachDrive(bench, point.frequencyHz);
    }
    const { maxUpdates } = lawFor(bench.test.protocol.control);
    const goal = timesOf(unitLocusOf(this.rotation), point.target.peak);
    if (this.rotation.axisRatio === 0) return [await this.converge({ goal }, maxUpdates)];
    const passes: Pass[] = [
      { goal, sense: 'counter-clockwise' },
      { goal: reversed(goal), sense: 'clockwise' },
    ];
    // To begin with the sense that is playing saves a reversal.
    const isSwapped = bench.controller.latestSense === 'clockwise';
    const first = await this.converge(passes[Number(isSwapped)], Math.ceil(0.6 * maxUpdates));
    const second = await this.converge(
      passes[Number(!isSwapped)],
      Math.max(maxUpdates, this.updates + 1),
    );
    return isSwapped ? [second, first] : [first, second];
  }

  private async converge(pass: Pass, maxUpdates: number): Promise<Recorded> {
    const { controller } = this.bench;
    [this.care, this.keepsRanges] = [FIRST_CARE, false];
    let best: Judged | undefined;
    let [boldness, lastRatio, idle, held, clippings, highestT] = [1, Infinity, 0, 0, 0, 0];
    while (this.updates < maxUpdates && idle < PATIENCE) {
      const update = controller.next(pass.goal, boldness);
      let judged = await this.play(update, pass).catch((error: unknown) => {
        // An update that overshoots into clipping is worth trying again at half its size.
        if (!isFault(error, 'input-clipping') || ++clippings > MOST_CLIPPINGS) throw error;
      });
      if (judged === undefined) {
        boldness /= 2;
        continue;
      }
      if (judged.ratio <= 1) {
        // The record is a fresh measurement, so that a lucky draw of noise cannot pass a point.
        const recorded = await this.record(pass, judged);
        if (recorded.ratio <= 1) return this.outwaitDrift(pass, recorded);
        judged = recorded;
      }
      // A ramp that has all but stopped is held by the room that the current has left.
      const hasRisen = update.heldBy === 'ramp' && controller.latestRadiusT > LEAST_RISE * highestT;
      highestT = Math.max(highestT, controller.latestRadiusT);
      const isHeld =
        (update.heldBy !== undefined && !hasRisen) || controller.lostShare > 3 * CLIPPED_SHARE;
      held = isHeld ? held + 1 : 0;
      if (held >= UPDATES_AGAINST_A_LIMIT) throw this.outOfReach(update.heldBy);
      if (update.heldBy !== undefined) continue;
      idle = judged.ratio < 0.9 * (best?.ratio ?? Infinity) ? 0 : idle + 1;
      if (best === undefined || judged.ratio < best.ratio) best = judged;
      boldness =
        judged.ratio < lastRatio
          ? Math.min(1, 1.5 * boldness)
          : Math.max(LEAST_BOLDNESS, boldness / 2);
      lastRatio = judged.ratio;
    }
    return this.giveUp(pass, best, maxUpdates);
  }

  private async play(
    update: Pick<VectorUpdate, 'drivesV' | 'expected'>,
    pass: Pass,
  ): Promise<Judged> {
    this.bench.checkpoint();
    await this.bench.play(update, this.keepsRanges);
    this.updates++;
    return this.judge(pass, this.care);
  }

  private async judge({ goal, sense }: Pass, care: Care): Promise<Judged> {
    const { bench, point, tolerance, updates } = this;
    const measurement = await bench.measure(care);
    const { bT } = bench.observe(measurement);
    const { reading, capture } = measurement;
    const misses = locusMissesOf(bT, goal, tolerance);
    const ratio = worstRatio(misses, tolerance);
    const targetT = sampled(inPhaseWith(goal, bT), reading.period.bT[0].length);
    const angleDeg = this.rotation.locus ? fundamentalOf(targetT).angleDeg : this.rotation.angleDeg;
    bench.emit({
      type: 'update',
      point,
      updates,
      misses,
      period: alongMajorAxis(reading.period, angleDeg, capture.frequencyHz),
      locus: { ...reading.period, targetT, sense, currentPeakA: bench.peakA },
    });
    const noiseRatio = noiseRatioOfCoils(reading, tolerance);
    this.care = careAfter(bench, point, { ratio, noiseRatio, periods: reading.periods });
    return { ...measurement, misses, ratio };
  }

  private async record(pass: Pass, earlier?: Judged): Promise<Recorded> {
    const { bench } = this;
    const care = await prepareRecord(bench, this.point, this.care, this.keepsRanges);
    this.keepsRanges = true;
    const judged = await this.judge(pass, care);
    checkFieldIsSensed(bench.sensors, judged.reading);
    return { ...judged, diagnoses: doubtsAboutRecord(bench, judged, earlier) };
  }

  /** DC flux that is still dying away moves the loss as heating does, but stops if it is waited for. */
  private async outwaitDrift(pass: Pass, recorded: Recorded): Promise<Recorded> {
    if (!recorded.diagnoses.some(({ code }) => code === 'self-heating')) return recorded;
    await this.bench.inputs.wait(
      Math.min(DRIFT_PERIODS, Math.ceil(LONGEST_DRIFT_S * this.point.frequencyHz)),
    );
    const again = await this.record(pass, await this.record(pass));
    return again.ratio <= 1 ? again : recorded;
  }

  /** Go back to the best drives and keep what they give, flagged. */
  private async giveUp(
    pass: Pass,
    best: Judged | undefined,
    maxUpdates: number,
  ): Promise<Recorded> {
    const { bench, tolerance } = this;
    const isClipped = bench.controller.lostShare > CLIPPED_SHARE;
    if (best !== undefined && best.drivesV !== bench.outputs.drivesV && this.updates < maxUpdates) {
      const { drivesV } = best;
      const expected = { currentsA: drivesV.map(() => Infinity), ratesTPerS: [Infinity, Infinity] };
      await this.play({ drivesV, expected }, pass);
    }
    const kept = await this.record(pass);
    if (kept.ratio <= 1) return kept;
    const diagnoses = [
      ...whyLocusMissed(kept.reading, kept.misses, tolerance, this.updates),
      ...(isClipped ? [amplifierSaturation().diagnosis] : []),
      ...kept.diagnoses,
    ];
    return { ...kept, diagnoses };
  }

  private outOfReach(heldBy: Hold | undefined): PointFault {
    const { bench } = this;
    if (bench.controller.lostShare > CLIPPED_SHARE) return amplifierSaturation();
    if (heldBy === 'drive') return pastDriveLimit(bench);
    if (heldBy === 'input') {
      return new PointFault(
        'input-clipping',
        "a B coil's signal would pass the range of its input. Lower its gain, and give the gain.",
      );
    }
    const remedy =
      bench.currentLimitA < bench.test.rig.limits.currentA
        ? 'which is all that the current inputs can show. Use smaller shunts'
        : 'the limit. Lower the peak, narrow the air gaps, or add turns';
    return new PointFault(
      'current-limit',
      `the flux reaches ${rounded(bench.controller.latestRadiusT, 3)} T, and more would pass ${rounded(bench.currentLimitA, 3)} A, ${remedy}.`,
    );
  }
}
