import { sizeOf } from '../signal/complex.js';
import { delayedBy, type Harmonics, integralOf, summed, synthesize } from '../signal/harmonics.js';
import { clamp, extent, largestMagnitude, shifted, tabulate } from '../signal/samples.js';
import type { Goal } from './goal.js';
import type { CircuitModel } from './identification/circuit.js';
import type { Reach } from './identification/reach.js';
import type { Proposal } from './laws/law.js';
import type { Observation } from './observation.js';

export interface Limits {
  mode: 'voltage' | 'current';
  driveLimitV: number;
  fieldLimitAPerM: number;
}

export interface Update {
  driveV: Float64Array;
  /** The peaks that the inputs should be ready for. */
  expected: { hAPerM: number; rateTPerS: number };
  /** What kept this update from going the whole way. */
  heldBy?: 'ramp' | 'current' | 'drive';
}

interface Move {
  from: Observation;
  proposal: Proposal;
  samplesPerPeriod: number;
  dcV: number;
  biasAPerM: number;
  /** For a law that cannot predict the response: the most that the flux may change. */
  blindStepT?: number;
  /** Under a bias: the least that the field at the tip nearer to zero may always move toward it. */
  softStepAPerM?: number;
}

const PREDICTION_MARGIN = 0.98;
/** The step into unknown ground where the current cannot run away. */
const BOLD_GROWTH = 1.12;
/** Toward zero field the specimen grows a hundred times softer, so the tip may go only this share of the way. */
const SOFT_SHARE = 0.4;

/** Stands between any law and the output, and keeps the drive and the current inside their limits. */
export class Limiter {
  constructor(
    private readonly limits: Limits,
    private readonly circuit: CircuitModel,
  ) {}

  /** The amplitude to try next on the way to `wantedT`, and whether the current could run away on it. */
  nextAmplitude(
    reach: Reach,
    goal: Goal,
    frequencyHz: number,
    presentT: number,
    wantedT: number,
  ): { amplitudeT: number; isBounded: boolean } {
    const { response } = this.circuit;
    const boldT = Math.min(wantedT, Math.max(reach.knownT, BOLD_GROWTH * presentT));
    // No ramp is needed where the current is commanded, or where resistance alone holds it under its limit.
    const omega = 2 * Math.PI * frequencyHz;
    const inducedAPerM =
      (sizeOf(response.perRate(omega)) * omega * boldT * goal.steepness) /
      Math.abs(response.voltsPerField);
    const isBounded =
      this.limits.mode === 'current' ||
      reach.fieldAt(boldT) + 2 * inducedAPerM < this.limits.fieldLimitAPerM;
    return {
      amplitudeT: Math.min(wantedT, Math.max(reach.safeAfter(presentT), isBounded ? boldT : 0)),
      isBounded,
    };
  }

  /** Go as much of the way from the last drive to the proposed one as the limits allow. */
  limit(move: Move): Update {
    const { from, proposal, samplesPerPeriod, dcV, biasAPerM, blindStepT, softStepAPerM } = move;
    const { driveLimitV, fieldLimitAPerM } = this.limits;
    const sampled = (harmonics: Harmonics, dc: number): Float64Array =>
      shifted(synthesize(harmonics, samplesPerPeriod), dc - harmonics.re[0]);
    // Swapping waveforms where the flux is zero leaves no DC flux behind.
    const delay =
      this.circuit.lagAt(from.frequencyHz).lagPeriods -
      upwardCrossingOf(integralOf(proposal.rateTPerS, from.frequencyHz));
    const [oldV, newV] = [from, proposal].map(({ driveV }) =>
      sampled(delayedBy(driveV, delay), dcV),
    );
    const [oldAPerM, newAPerM] = [from, proposal].map(({ hAPerM }) => sampled(hAPerM, biasAPerM));

    const shares = {
      drive: shareWithin(oldV, newV, driveLimitV),
      current: shareWithin(oldAPerM, newAPerM, PREDICTION_MARGIN * fieldLimitAPerM),
      ramp:
        softStepAPerM === undefined
          ? 1
          : softShare(oldAPerM, newAPerM, Math.sign(biasAPerM), softStepAPerM),
    };
    const least = Math.min(shares.drive, shares.current, shares.ramp);
    const share = Math.min(
      least,
      blindStepT === undefined ? 1 : this.blindShare(move, oldV, newV, blindStepT),
    );
    return {
      driveV: tabulate(samplesPerPeriod, (i) =>
        clamp(oldV[i] + share * (newV[i] - oldV[i]), -driveLimitV, driveLimitV),
      ),
      expected: {
        hAPerM: largestMagnitude(newAPerM),
        rateTPerS: largestMagnitude(sampled(proposal.rateTPerS, 0)),
      },
      heldBy:
        least === 1
          ? undefined
          : (['drive', 'current', 'ramp'] as const).find((cause) => shares[cause] === least),
    };
  }

  /** Safe if all of the drive became current, or if all of its change became flux. */
  private blindShare(
    { from, proposal }: Move,
    oldV: Float64Array,
    newV: Float64Array,
    stepT: number,
  ): number {
    const { response } = this.circuit;
    const limitV = Math.abs(response.voltsPerField) * this.limits.fieldLimitAPerM;
    if (this.limits.mode === 'current') return shareWithin(oldV, newV, limitV);
    const voltSeconds = largestMagnitude(
      synthesize(
        integralOf(summed(proposal.driveV, from.driveV, -1), from.frequencyHz),
        oldV.length,
      ),
    );
    const asFlux = (stepT * sizeOf(response.perRate(2 * Math.PI * from.frequencyHz))) / voltSeconds;
    return Math.max(
      asFlux || 0,
      largestMagnitude(oldV) < limitV ? shareWithin(oldV, newV, limitV) : 0,
    );
  }
}

/** The largest share of the way from `from` to `to` at which no sample has grown past `limit`. */
function shareWithin(from: Float64Array, to: Float64Array, limit: number): number {
  let share = 1;
  for (let i = 0; i < to.length; i++) {
    const isGrowingPast = Math.abs(to[i]) > limit && Math.abs(to[i]) > Math.abs(from[i]);
    if (isGrowingPast)
      share = Math.min(share, (Math.sign(to[i]) * limit - from[i]) / (to[i] - from[i]));
  }
  return Math.max(share, 0);
}

function softShare(from: Float64Array, to: Float64Array, side: number, leastAPerM: number): number {
  const [before, after] = [from, to].map((field) =>
    side > 0 ? extent(field).min : -extent(field).max,
  );
  const allowedAPerM = Math.max(SOFT_SHARE * Math.abs(before), leastAPerM);
  return before - after > allowedAPerM ? allowedAPerM / (before - after) : 1;
}

/** The share of a period, nearest to its start, at which a signal with no mean rises through zero. */
function upwardCrossingOf(harmonics: Harmonics): number {
  const period = synthesize(harmonics, 256);
  for (let step = 0; step < period.length; step++) {
    const i = step % 2 === 0 ? step / 2 : -(step + 1) / 2;
    const [here, next] = [period.at(i) ?? 0, period.at(i + 1) ?? 0];
    if (here <= 0 && next > 0) return (i + here / (here - next)) / period.length;
  }
  return 0;
}
