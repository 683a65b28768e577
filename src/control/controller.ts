import { MU0_H_PER_M } from '../constants.js';
import {
  delayedBy,
  derivativeOf,
  emptyHarmonics,
  type Harmonics,
  integralOf,
  synthesize,
  weighted,
} from '../signal/harmonics.js';
import { added, amplitude, clamp, largestMagnitude, shifted, tabulate } from '../signal/samples.js';
import { DcControl, type DcState, settlingS } from './dc-control.js';
import type { Goal } from './goal.js';
import { sizeOf } from './identification/circuit-fit.js';
import { CircuitModel } from './identification/circuit.js';
import { isLopsided } from './identification/dc-level.js';
import { fitLoop } from './identification/loop-fit.js';
import { LoopHistory } from './identification/loop-history.js';
import type { LoopModel } from './identification/loop-model.js';
import { Reach } from './identification/reach.js';
import { type Trace, traceOf } from './identification/trace.js';
import type { Law, Proposal } from './laws/law.js';
import { aligned, type Observation } from './observation.js';

export interface ControlSettings {
  mode: 'voltage' | 'current';
  passesDc: boolean;
  /** The flux that observations hold. */
  senses: 'B' | 'J';
  driveLimitV: number;
  driveStepV: number;
  fieldLimitAPerM: number;
}

/** A measurement that an update can start from. */
export interface Foothold {
  readonly observation: Observation;
  readonly trace: Trace;
  /** What the loop model learns from: under a symmetric goal, only the odd harmonics. */
  readonly loop: Trace;
  /** The share of the drive that had no effect, as when the amplifier clips. */
  readonly lostShare: number;
  dc?: DcState;
}

export interface Update {
  driveV: Float64Array;
  expected: { hAPerM: number; rateTPerS: number };
  /** What kept this update from going the whole way. */
  heldBy?: 'ramp' | 'current' | 'drive';
}

/** Past this, the linear circuit does not explain a measurement, and does not learn from it. */
export const CLIPPED_SHARE = 0.03;
/** DC flux that a ramp toward saturation has room for. */
export const HARMLESS_DC_FLUX_T = 0.05;
/** The step into unknown ground where the current cannot run away. */
const BOLD_GROWTH = 1.04;
const PREDICTION_MARGIN = 0.98;
const FIRST_AMPLITUDE_T = 0.02;

/** Turns measurements into the next drive, inside the limits, and keeps what it has learned of the bench. */
export class Controller {
  readonly circuit: CircuitModel;
  readonly dc: DcControl;
  /** The newest measurement since the output was last at rest. */
  latest: Foothold | undefined;
  private readonly centred: { history: LoopHistory; reach: Reach };
  private offCentre: { biasAPerM: number; history: LoopHistory; reach: Reach } | undefined;
  private dcFluxT = 0;
  private timing = { frequencyHz: 0, samplesPerPeriod: 0 };

  constructor(private readonly settings: ControlSettings) {
    this.circuit = new CircuitModel(settings.mode, settings.driveStepV);
    this.dc = new DcControl(settings.passesDc ? settings.driveLimitV : 0, settings.fieldLimitAPerM);
    this.centred = { history: new LoopHistory(), reach: new Reach(settings.fieldLimitAPerM) };
  }

  /** The output is at rest, and the next update plays at this timing. */
  restart(timing: { frequencyHz: number; samplesPerPeriod: number }): void {
    this.timing = timing;
    this.latest = undefined;
  }

  learnProbe(observation: Observation): void {
    this.circuit.learnProbe(observation);
    const trace = traceOf(aligned(observation), true);
    this.centred.history.add(trace);
    if (this.centred.reach.knownT === 0) this.centred.reach.add(trace);
  }

  observe(measured: Observation, goal: Goal): Foothold {
    const observation = aligned(measured);
    const lostShare = this.circuit.unexplainedShare(observation);
    if (lostShare < CLIPPED_SHARE || this.circuit.hasPlayedLess(observation))
      this.circuit.learn(observation);
    const trace = traceOf(observation, false);
    const zeroed = { ...trace, hAPerM: shifted(trace.hAPerM, -this.dc.zero.aPerM) };
    const loop = goal.isSymmetric ? traceOf(observation, true) : zeroed;
    (goal.isSymmetric ? this.centred : this.offCentreAt(goal.biasAPerM)).history.add(loop);
    this.reachAt(goal.biasAPerM).add(zeroed);
    return (this.latest = { observation, trace, loop, lostShare });
  }

  /** Whether resting at zero output lets the amplifier's offset push the flux further than this. */
  isDisturbedAtRest(amplitudeT: number): boolean {
    return this.dc.restFieldAPerM(this.circuit.response) > this.centred.reach.fieldAt(amplitudeT);
  }

  reachAt(biasAPerM: number): Reach {
    return (biasAPerM === 0 ? this.centred : this.offCentreAt(biasAPerM)).reach;
  }

  /** The amplitude of the sensed flux at which a goal in B or J is met. */
  amplitudeFor(goal: Goal): number {
    if (goal.quantity !== 'B' || this.settings.senses === 'B') return goal.peak;
    const reach = this.reachAt(goal.biasAPerM);
    const airT = (amplitudeT: number): number =>
      MU0_H_PER_M * Math.max(0, reach.fieldAt(amplitudeT) - Math.abs(goal.biasAPerM));
    const trace = this.latest?.trace;
    const unforeseenT = trace === undefined ? 0 : airPartOfPeakT(trace) - airT(trace.amplitudeT);
    let [low, high] = [0, goal.peak];
    for (let i = 0; i < 30; i++) {
      const middle = (low + high) / 2;
      if (middle + airT(middle) + unforeseenT < goal.peak) low = middle;
      else high = middle;
    }
    return low;
  }

  dcStateOf(foothold: Foothold, goal: Goal, loop?: LoopModel): DcState {
    const { trace, observation } = foothold;
    foothold.dc ??= this.dc.judge(
      {
        trace,
        settledForS: observation.settledForS,
        stiffening: this.centred.reach.stiffeningOf(trace),
      },
      goal,
      loop ?? this.loopFor(goal, foothold, trace.amplitudeT),
      this.circuit.response,
    );
    this.dcFluxT = foothold.dc.fluxT;
    return foothold.dc;
  }

  /** A small first step under a new bias, where nothing is known of the loop. The DC then needs time to settle. */
  enterBias(goal: Goal): Update & { unsettledS: number } {
    const { reach } = this.centred;
    const biasAPerM = Math.abs(goal.biasAPerM);
    const slope = reach.slopeAt(biasAPerM);
    const wanted = goal.quantity === 'H' ? goal.peak / slope : goal.peak;
    const amplitudeT = Math.min(
      wanted,
      FIRST_AMPLITUDE_T,
      (this.settings.fieldLimitAPerM - biasAPerM) / (10 * slope),
    );
    const fluxT = weighted(goal.unit, (order) => (order === 1 ? amplitudeT : 0));
    const hAPerM = weighted(fluxT, () => slope);
    const rateTPerS = derivativeOf(fluxT, this.timing.frequencyHz);
    const driveV = this.circuit.driveFor(hAPerM, rateTPerS, this.timing.frequencyHz, 1);
    this.latest = undefined;
    return {
      ...this.withinLimits({ driveV, hAPerM, rateTPerS }, this.atRest(), goal),
      unsettledS: settlingS(
        Math.max(biasAPerM / reach.knownT, reach.slopeAt(0) / 5),
        this.timing.frequencyHz,
        this.circuit.response,
      ),
    };
  }

  next(goal: Goal, law: Law, boldness = 1, foothold = this.latest): Update {
    const wantedT =
      goal.quantity === 'H' ? (foothold ? Infinity : FIRST_AMPLITUDE_T) : this.amplitudeFor(goal);
    // DC flux brings saturation closer on one side, so the ground above is no longer known.
    if (
      foothold &&
      goal.isSymmetric &&
      (isLopsided(foothold.trace) || Math.abs(this.dcFluxT) > HARMLESS_DC_FLUX_T)
    ) {
      this.centred.reach.forgetAbove(foothold.trace.amplitudeT * 1.0001);
    }
    const presentT = foothold?.trace.amplitudeT ?? 0;
    const amplitudeT = Math.min(wantedT, this.safeAmplitudeT(goal, presentT, wantedT));
    const loop = this.loopFor(
      goal,
      foothold,
      goal.quantity === 'H' && foothold ? Math.min(amplitudeT, 1.1 * presentT) : amplitudeT,
    );
    const isNewest = foothold !== undefined && foothold === this.latest;
    const meanStepAPerM = isNewest
      ? this.dc.trim(this.dcStateOf(foothold, goal, loop), goal.biasAPerM, this.circuit.response)
      : 0;
    const from = foothold?.observation ?? this.atRest();
    const proposal = law.propose({
      goal,
      amplitudeT,
      from,
      isAtRest: foothold === undefined,
      mode: this.settings.mode,
      circuit: this.circuit,
      loop,
      band: this.circuit.bandOf(from.frequencyHz, from.driveV.re.length),
      boldness,
      meanStepAPerM,
    });
    const isRamping = goal.quantity === 'H' ? foothold === undefined : amplitudeT < wantedT;
    const update = this.withinLimits(proposal, from, goal);
    return { ...update, heldBy: update.heldBy ?? (isRamping ? 'ramp' : undefined) };
  }

  private safeAmplitudeT(goal: Goal, presentT: number, wantedT: number): number {
    const reach = this.reachAt(goal.biasAPerM);
    const boldT = Math.min(wantedT, Math.max(reach.knownT, BOLD_GROWTH * presentT));
    // No ramp is needed where the current is commanded, or where resistance alone holds it under its limit.
    const { response } = this.circuit;
    const omega = 2 * Math.PI * this.timing.frequencyHz;
    const inducedAPerM =
      (sizeOf(response.perRate(omega)) * omega * boldT * goal.steepness) /
      Math.abs(response.voltsPerField);
    const isBounded =
      this.settings.mode === 'current' ||
      reach.fieldAt(boldT) + 2 * inducedAPerM < this.settings.fieldLimitAPerM;
    return Math.max(reach.safeAfter(presentT), isBounded ? boldT : 0);
  }

  /** Go as much of the way from the last drive to the proposed one as the limits allow. */
  private withinLimits(proposal: Proposal, from: Observation, goal: Goal): Update {
    const { samplesPerPeriod, frequencyHz } = this.timing;
    const { driveLimitV, fieldLimitAPerM } = this.settings;
    const dcV = this.dc.driveV(goal.biasAPerM, this.circuit.response);
    const sampled = (harmonics: Harmonics, dc: number): Float64Array =>
      shifted(synthesize(harmonics, samplesPerPeriod), dc - harmonics.re[0]);
    // Swapping waveforms where the flux is zero leaves no DC flux behind.
    const delay =
      this.circuit.lagAt(frequencyHz).lagPeriods -
      upwardCrossingOf(integralOf(proposal.rateTPerS, frequencyHz));
    const [oldV, newV] = [from, proposal].map(({ driveV }) =>
      sampled(delayedBy(driveV, delay), dcV),
    );
    const [oldAPerM, newAPerM] = [from, proposal].map(({ hAPerM }) =>
      sampled(hAPerM, goal.biasAPerM),
    );
    const forDrive = shareWithin(oldV, newV, driveLimitV);
    const forCurrent = shareWithin(oldAPerM, newAPerM, PREDICTION_MARGIN * fieldLimitAPerM);
    const share = Math.min(forDrive, forCurrent);
    return {
      driveV: tabulate(samplesPerPeriod, (i) =>
        clamp(oldV[i] + share * (newV[i] - oldV[i]), -driveLimitV, driveLimitV),
      ),
      expected: {
        hAPerM: largestMagnitude(newAPerM),
        rateTPerS: largestMagnitude(sampled(proposal.rateTPerS, 0)),
      },
      heldBy: share === 1 ? undefined : forDrive < forCurrent ? 'drive' : 'current',
    };
  }

  private loopFor(goal: Goal, foothold: Foothold | undefined, amplitudeT: number): LoopModel {
    const { history } =
      goal.isSymmetric || foothold === undefined ? this.centred : this.offCentreAt(goal.biasAPerM);
    return fitLoop(
      history.evidenceFor(
        foothold?.loop,
        amplitudeT,
        this.timing.frequencyHz,
        goal.biasAPerM === 0 ? this.centred.history : undefined,
      ),
      amplitudeT,
    );
  }

  /** Loops that carry DC flux meet the knee elsewhere, so they are kept apart from the symmetric ones. */
  private offCentreAt(biasAPerM: number): { history: LoopHistory; reach: Reach } {
    if (this.offCentre?.biasAPerM !== biasAPerM) {
      this.offCentre = {
        biasAPerM,
        history: new LoopHistory(),
        reach: new Reach(this.settings.fieldLimitAPerM),
      };
    }
    return this.offCentre;
  }

  private atRest(): Observation {
    const nothing = emptyHarmonics(Math.ceil(this.timing.samplesPerPeriod / 2));
    return {
      frequencyHz: this.timing.frequencyHz,
      driveV: nothing,
      hAPerM: nothing,
      rateTPerS: nothing,
      noise: { hAPerM: 0, rateTPerS: 0 },
      settledForS: 0,
    };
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

/** By how much the peak of B exceeds that of J, in a trace of J. */
function airPartOfPeakT({ fluxT, hAPerM, amplitudeT }: Trace): number {
  return amplitude(added(fluxT, hAPerM, MU0_H_PER_M)) - amplitudeT;
}
