import { MU0_H_PER_M } from '../constants.js';
import { bisect } from '../signal/bisection.js';
import { derivativeOf, emptyHarmonics, weighted } from '../signal/harmonics.js';
import { added, amplitude, clamp, mean } from '../signal/samples.js';
import { DC_SLOPE_SHARE, DcControl, type DcState, settlingS } from './dc-control.js';
import type { Goal } from './goal.js';
import { CircuitModel } from './identification/circuit.js';
import { isLopsided } from './identification/dc-level.js';
import { SpecimenKnowledge } from './identification/knowledge.js';
import type { LoopModel } from './identification/loop-model.js';
import type { Reach } from './identification/reach.js';
import { chordOf, type Trace, traceOf } from './identification/trace.js';
import type { Law } from './laws/law.js';
import { Limiter, type Limits, type Update } from './limiter.js';
import { aligned, type Observation } from './observation.js';

interface ControlSettings extends Limits {
  passesDc: boolean;
  /** The flux that observations hold. */
  senses: 'B' | 'J';
  driveStepV: number;
}

/** A measurement that an update can start from. */
export interface Foothold {
  readonly observation: Observation;
  readonly trace: Trace;
  /** The same as the loop model sees it. */
  readonly loop: Trace;
  /** The share of the drive that had no effect, as when the amplifier clips. */
  readonly lostShare: number;
  dc?: DcState;
}

/** Past this, the linear circuit does not explain a measurement, and does not learn from it. */
export const CLIPPED_SHARE = 0.03;
/** DC flux that a ramp toward saturation has room for, far from the knee and close to it. */
export const HARMLESS_DC_FLUX_T = { most: 0.05, least: 0.01 };
const STRAY_BIAS_SHARE = 0.003;
const FIRST_AMPLITUDE_T = 0.02;
/** As a logarithm of the ratio of peaks. */
const NEAR_FIELD = 0.45;

/** Turns measurements into the next drive, inside the limits, and keeps what it has learned of the bench. */
export class Controller {
  readonly circuit: CircuitModel;
  readonly dc: DcControl;
  /** The newest measurement since the output was last at rest. */
  latest: Foothold | undefined;
  private readonly specimen: SpecimenKnowledge;
  private readonly limiter: Limiter;
  private dcFluxT = 0;
  private timing = { frequencyHz: 0, samplesPerPeriod: 0 };

  constructor(private readonly settings: ControlSettings) {
    this.circuit = new CircuitModel(settings.mode, settings.driveStepV);
    this.dc = new DcControl(settings.passesDc ? settings.driveLimitV : 0, settings.fieldLimitAPerM);
    this.specimen = new SpecimenKnowledge(settings.fieldLimitAPerM);
    this.limiter = new Limiter(settings, this.circuit);
  }

  /** The output is at rest, and the next update plays at this timing. */
  restart(timing: { frequencyHz: number; samplesPerPeriod: number }): void {
    this.timing = timing;
    this.latest = undefined;
    this.dcFluxT = 0;
  }

  learnProbe(observation: Observation): void {
    this.circuit.learnProbe(observation);
    this.specimen.learnProbe(aligned(observation));
  }

  observe(measured: Observation, goal: Goal): Foothold {
    const observation = aligned(measured);
    const lostShare = this.circuit.unexplainedShare(observation);
    if (lostShare < CLIPPED_SHARE || this.circuit.hasPlayedLess(observation))
      this.circuit.learn(observation);
    const trace = traceOf(observation, false);
    const loop = this.specimen.learn(observation, trace, this.dc.zero.aPerM, goal);
    return (this.latest = { observation, trace, loop, lostShare });
  }

  reachAt(biasAPerM: number): Reach {
    return this.specimen.reachAt(biasAPerM);
  }

  /** Whether resting at zero output lets the amplifier's offset push the flux further than this. */
  isDisturbedAtRest(amplitudeT: number): boolean {
    return this.dc.restFieldAPerM(this.circuit.response) > this.reachAt(0).fieldAt(amplitudeT);
  }

  /** The amplitude of the sensed flux at which a goal in B or J is met. */
  amplitudeFor(goal: Goal): number {
    if (goal.quantity !== 'B' || this.settings.senses === 'B') return goal.peak;
    const reach = this.reachAt(goal.biasAPerM);
    const airT = (amplitudeT: number): number =>
      MU0_H_PER_M * Math.max(0, reach.fieldAt(amplitudeT) - Math.abs(goal.biasAPerM));
    const trace = this.latest?.trace;
    const unforeseenT = trace === undefined ? 0 : airPartOfPeakT(trace) - airT(trace.amplitudeT);
    return highestWhere(
      (amplitudeT) => amplitudeT + airT(amplitudeT) + unforeseenT < goal.peak,
      goal.peak,
    );
  }

  /** A quick look, which fits no model: whether the mean field is far enough off to be worth waiting for. */
  hasStrayDc({ trace }: Foothold, goal: Goal): boolean {
    const errorAPerM = Math.abs(mean(trace.hAPerM) - this.dc.zero.aPerM - goal.biasAPerM);
    if (goal.biasAPerM !== 0)
      return (
        errorAPerM > STRAY_BIAS_SHARE * Math.max(Math.abs(goal.biasAPerM), amplitude(trace.hAPerM))
      );
    return errorAPerM > HARMLESS_DC_FLUX_T.least * DC_SLOPE_SHARE * chordOf(trace);
  }

  dcStateOf(foothold: Foothold, goal: Goal, model?: LoopModel): DcState {
    const { trace, loop, observation } = foothold;
    foothold.dc ??= this.dc.judge(
      {
        trace,
        settledForS: observation.settledForS,
        stiffening: this.reachAt(0).stiffeningOf(trace),
      },
      goal,
      model ?? this.specimen.modelFor(goal, loop, trace.amplitudeT, trace.frequencyHz),
      this.circuit.response,
    );
    this.dcFluxT = foothold.dc.fluxT;
    return foothold.dc;
  }

  /** A small first step under a new bias, where nothing is known of the loop. The DC then needs time to settle. */
  enterBias(goal: Goal): Update & { unsettledS: number } {
    const { frequencyHz } = this.timing;
    const reach = this.reachAt(0);
    const biasAPerM = Math.abs(goal.biasAPerM);
    const slope = reach.slopeAt(biasAPerM);
    const wantedT = goal.quantity === 'H' ? goal.peak / slope : goal.peak;
    const amplitudeT = Math.min(
      wantedT,
      FIRST_AMPLITUDE_T,
      (this.settings.fieldLimitAPerM - biasAPerM) / (10 * slope),
    );
    const fluxT = weighted(goal.unit, (order) => (order === 1 ? amplitudeT : 0));
    const [hAPerM, rateTPerS] = [weighted(fluxT, () => slope), derivativeOf(fluxT, frequencyHz)];
    const proposal = {
      driveV: this.circuit.driveFor(hAPerM, rateTPerS, frequencyHz, 1),
      hAPerM,
      rateTPerS,
    };
    const meanSlope = Math.max(biasAPerM / reach.knownT, reach.gentlestChord);
    return {
      ...this.limiter.limit({ ...this.basisOfMove(goal), from: this.atRest(), proposal }),
      unsettledS: settlingS(meanSlope, frequencyHz, this.circuit.response),
    };
  }

  next(goal: Goal, law: Law, boldness = 1, foothold = this.latest): Update {
    const { frequencyHz } = this.timing;
    const reach = this.reachAt(goal.biasAPerM);
    const followsField =
      goal.quantity === 'H' && foothold !== undefined && this.isNearField(foothold, goal);
    const presentT = foothold?.trace.amplitudeT ?? 0;
    const wantedT = followsField
      ? Infinity
      : goal.quantity === 'H'
        ? this.approachT(foothold, goal)
        : this.amplitudeFor(goal);
    if (
      foothold &&
      goal.isSymmetric &&
      wantedT > 1.005 * presentT &&
      this.isOffCentre(foothold.trace, followsField ? presentT : wantedT)
    )
      reach.forgetAbove(1.0001 * presentT);
    const { amplitudeT, isBounded } = this.limiter.nextAmplitude(
      reach,
      goal,
      frequencyHz,
      presentT,
      wantedT,
    );

    const loop = this.specimen.modelFor(
      goal,
      foothold?.loop,
      followsField ? Math.min(amplitudeT, 1.1 * presentT) : amplitudeT,
      frequencyHz,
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
      followsField,
      mode: this.settings.mode,
      circuit: this.circuit,
      loop,
      band: this.circuit.bandOf(frequencyHz, from.driveV.re.length),
      boldness,
      meanStepAPerM,
    });
    const { driveV, expected, heldBy } = this.limiter.limit({
      ...this.basisOfMove(goal),
      from,
      proposal,
      blindStepT: law.identifies ? undefined : Math.abs(reach.safeAfter(presentT) - presentT),
      softStepAPerM:
        goal.biasAPerM === 0 || followsField
          ? undefined
          : 0.3 * this.reachAt(0).gentlestChord * amplitudeT,
    });
    // If the current can run away, its input must be able to show that.
    const mayRunAway = !isBounded && amplitudeT > 1.002 * presentT;
    return {
      driveV,
      expected: mayRunAway ? { ...expected, hAPerM: this.settings.fieldLimitAPerM } : expected,
      heldBy:
        heldBy ??
        (!followsField && (amplitudeT < wantedT || goal.quantity === 'H') ? 'ramp' : undefined),
    };
  }

  /** A voltage amplifier sets the flux, so a field is first approached with the flux in its shape. */
  private isNearField({ trace }: Foothold, goal: Goal): boolean {
    return (
      this.settings.mode === 'current' ||
      Math.abs(Math.log(amplitude(trace.hAPerM) / goal.peak)) < NEAR_FIELD
    );
  }

  private approachT(foothold: Foothold | undefined, goal: Goal): number {
    if (foothold === undefined) return FIRST_AMPLITUDE_T;
    const reach = this.reachAt(goal.biasAPerM);
    const inProportionT =
      (foothold.trace.amplitudeT * goal.peak) / amplitude(foothold.trace.hAPerM);
    return highestWhere(
      (amplitudeT) => reach.fieldAt(amplitudeT) < goal.peak + Math.abs(goal.biasAPerM),
      1.5 * inProportionT,
    );
  }

  /** DC flux brings saturation closer on one side. Past the room that is left above `wantedT`, that ground is no longer known. */
  private isOffCentre(trace: Trace, wantedT: number): boolean {
    const roomT = this.reachAt(0).safeAfter(wantedT) - wantedT;
    return (
      isLopsided(trace) ||
      Math.abs(this.dcFluxT) > clamp(roomT, HARMLESS_DC_FLUX_T.least, HARMLESS_DC_FLUX_T.most)
    );
  }

  private basisOfMove({ biasAPerM }: Goal): {
    samplesPerPeriod: number;
    dcV: number;
    biasAPerM: number;
  } {
    return {
      samplesPerPeriod: this.timing.samplesPerPeriod,
      dcV: this.dc.driveV(biasAPerM, this.circuit.response),
      biasAPerM,
    };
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

/** By how much the peak of B exceeds that of J, in a trace of J. */
function airPartOfPeakT({ fluxT, hAPerM, amplitudeT }: Trace): number {
  return amplitude(added(fluxT, hAPerM, MU0_H_PER_M)) - amplitudeT;
}

/** By bisection between zero and `most`. */
function highestWhere(holds: (value: number) => boolean, most: number): number {
  return bisect(holds, 0, most, 30).high;
}
