import { Matrix, solve } from 'ml-matrix';
import { fundamentalOf, radiusOf, type Sense } from '../../analysis/vector/period.js';
import { delayedBy, derivativeOf, type Harmonics, weighted } from '../../signal/harmonics.js';
import {
  clamp,
  largestMagnitude,
  meanProduct,
  shifted,
  withoutMean,
} from '../../signal/samples.js';
import { passedShare } from '../goal.js';
import { DriveModel, type VectorObservation } from './drive-model.js';
import { LoadModel } from './load-model.js';
import {
  GRID,
  inPhaseWith,
  onGrid,
  productOf,
  reversed,
  sampled,
  type Spectra,
  sumOf,
  timesOf,
  unitLocusOf,
} from './locus.js';

interface VectorLimits {
  /** Peak, in each winding. */
  currentA: number;
  driveV: number;
  /** The most that the B coils' inputs can show. */
  rateTPerS: number;
  passesDc: boolean;
}

export type Hold = 'ramp' | 'current' | 'drive' | 'input';

export interface VectorUpdate {
  /** One period of each, with its DC. */
  drivesV: readonly Float64Array[];
  /** The peaks of each current and of dB/dt on each axis. */
  expected: { currentsA: number[]; ratesTPerS: number[] };
  /** What kept it short of the goal. */
  heldBy?: Hold;
}

interface Move extends VectorObservation {
  heldBy?: Hold;
}

/** A ramp that grows by less has stopped. */
export const LEAST_RISE = 1.003;
const MOST_BAND = 120;
const CURRENT_MARGIN = 0.97;
/** What the identified resistance is trusted to be at least. */
const RESISTANCE_MARGIN = 0.85;
/** Below the knee of any soft material. */
const BLIND_FLUX_T = 0.1;
/** Growth past the highest flux seen: where the resistance bounds the current, and where nothing does. */
const GROWTH = { bounded: 1.6, unbounded: 1.1 };
/** The current's slope may grow this much within one step into new ground. */
const STEEPENING = 2.5;
/** What was left unexplained counts whole for a change of the locus below this share, and not at all above the next. */
const NEAR = { whole: 0.05, none: 0.6 };
/** A jump of the locus leaves DC flux for a while. Carried further past its peak, the sheet would remember it. */
const OVERSHOOT = 1.12;
const TELLING_TRIM_T = 0.002;
const CIRCLE = unitLocusOf({ axisRatio: 1, angleDeg: 0 });

/** The harmonic at which learning has faded out. */
function bandFor(samplesPerPeriod: number): number {
  return Math.min(MOST_BAND, samplesPerPeriod / 4);
}

/**
 * Controls B on two axes with two or three drives. Each update asks the identified load what
 * currents the wanted locus needs beyond the measured one, and the identified circuit what drives give both.
 */
export class VectorController {
  /** The newest measurement since the outputs were last at rest. */
  latest: VectorObservation | undefined;
  /** Of that measurement: the share of the drives that had no effect. */
  lostShare = 0;
  private readonly circuits = new Map<number, DriveModel>();
  private load: LoadModel | undefined;
  /** The DC that cancels the amplifiers' offsets. */
  private nullingV: number[] = [];
  /** The share of the DC that the even harmonics suggest which is real, and what they last suggested. */
  private dcShare = 1;
  private lastTrim: number[] | undefined;
  private knownT = 0;
  private timing = { frequencyHz: 0, samplesPerPeriod: 0 };

  constructor(private readonly limits: VectorLimits) {}

  get isProbed(): boolean {
    return this.circuits.has(this.timing.frequencyHz);
  }

  /** What the amplifiers' offsets would magnetise the sheet to, as far as they have been trimmed. */
  get restFluxT(): number {
    return this.load && this.isProbed
      ? this.load.lowFluxOf(this.steadyCurrentsOf(this.nullingV))
      : 0;
  }

  /** Of the newest measurement; zero at rest. */
  get latestRadiusT(): number {
    return this.latest ? radiusOf(sampled(this.latest.bT)) : 0;
  }

  get latestSense(): Sense | undefined {
    return this.latest && fundamentalOf(sampled(this.latest.bT)).sense;
  }

  /** The outputs are at rest, and the next update plays at this timing. */
  restart(timing: { frequencyHz: number; samplesPerPeriod: number }): void {
    this.timing = timing;
    this.latest = undefined;
    this.lostShare = 0;
    [this.dcShare, this.lastTrim] = [1, undefined];
  }

  /** One probe on each drive. Returns the share of them that no linear circuit explains. */
  learnProbes(probes: readonly VectorObservation[]): number {
    const { frequencyHz, samplesPerPeriod } = this.timing;
    const circuit = new DriveModel(probes, bandFor(samplesPerPeriod), this.limits.passesDc);
    this.circuits.set(frequencyHz, circuit);
    if (this.load === undefined) this.nullingV = probes.map(() => 0);
    this.load ??= new LoadModel(probes);
    for (const probe of probes) this.learnLoad(probe);
    return Math.max(...probes.map((probe) => circuit.unexplainedShare(probe)));
  }

  observe(observation: VectorObservation): void {
    this.lostShare = this.models.circuit.learn(observation);
    this.learnLoad(observation);
    this.latest = observation;
  }

  /** Of the newest measurement, where it reaches far enough to show it. */
  dcFluxT(): number | undefined {
    return this.unforeseenDc()?.fluxT;
  }

  /** From the next update on, cancel the DC that the newest measurement shows. Returns the flux that it would leave in a small loop. */
  trimDc(): number {
    const dc = this.unforeseenDc();
    if (dc === undefined || !this.limits.passesDc) return 0;
    const { load, circuit } = this.models;
    const { lastTrim } = this;
    if (lastTrim !== undefined && load.lowFluxOf(lastTrim) > TELLING_TRIM_T) {
      // Just past the knee the curve is known roughly. What the last trim did shows by how much it misleads.
      const left = meanProduct(dc.currentsA, lastTrim) / meanProduct(lastTrim, lastTrim);
      this.dcShare = clamp(this.dcShare / Math.max(1 - left, 0.5), 0.2, 1.5);
    }
    this.lastTrim = dc.currentsA;
    const mostA = this.limits.currentA / 20;
    const strayA = dc.currentsA.map((currentA) => clamp(this.dcShare * currentA, -mostA, mostA));
    const strayV = productOf(circuit.voltsPerAmp, strayA);
    this.nullingV = this.nullingV.map((volts, drive) => volts - strayV[drive]);
    return load.lowFluxOf(strayA);
  }

  /** As far toward `goal` as the limits allow. With a `boldness` below one, only that share of the way. */
  next(goal: Spectra, boldness = 1): VectorUpdate {
    const { latest } = this;
    const inPhase = this.timed(goal);
    const wanted = latest ? sumOf(latest.bT, sumOf(inPhase, latest.bT, -1), boldness) : inPhase;
    const moveTo = this.mover(OVERSHOOT * Math.max(radiusOf(sampled(goal)), this.latestRadiusT));
    let move = moveTo(wanted);
    if (move.heldBy !== undefined) {
      let { heldBy } = move;
      let [low, high] = [0, 1];
      move = moveTo(timesOf(wanted, 0));
      while (high - low > 0.002) {
        const share = (low + high) / 2;
        const tried = moveTo(timesOf(wanted, share));
        if (tried.heldBy === undefined) [low, move] = [share, tried];
        else [high, heldBy] = [share, tried.heldBy];
      }
      move = { ...move, heldBy };
    }
    return {
      drivesV: this.playable(move.drivesV, this.timing.samplesPerPeriod),
      expected: { currentsA: peaksOf(move.currentsA), ratesTPerS: this.ratesOf(move.bT) },
      heldBy: move.heldBy,
    };
  }

  private get models(): { circuit: DriveModel; load: LoadModel } {
    const circuit = this.circuits.get(this.timing.frequencyHz);
    if (circuit === undefined || this.load === undefined)
      throw new Error('a probe must come first');
    return { circuit, load: this.load };
  }

  /** The mean currents that drives give, if the offsets are as they have been trimmed. */
  private meansOf(drivesV: Spectra): number[] {
    if (!this.limits.passesDc) return drivesV.map(() => 0);
    return this.steadyCurrentsOf(drivesV.map(({ re }, drive) => re[0] - this.nullingV[drive]));
  }

  private steadyCurrentsOf(drivesV: number[]): number[] {
    return solve(this.models.circuit.voltsPerAmp, Matrix.columnVector(drivesV), true).to1DArray();
  }

  private unforeseenDc(): ReturnType<LoadModel['dcOf']> {
    const { latest, timing } = this;
    return (
      latest && this.models.load.dcOf(latest, timing.frequencyHz, this.meansOf(latest.drivesV))
    );
  }

  private learnLoad(observation: VectorObservation): void {
    this.load?.learn(observation, this.timing.frequencyHz);
    this.knownT = Math.max(this.knownT, radiusOf(sampled(observation.bT)));
  }

  /** The goal in phase with what is playing. To reverse, the flux turns back where it stands at the swap. */
  private timed(goal: Spectra): Spectra {
    const { latest, latestSense } = this;
    if (latest === undefined) return goal;
    const { sense } = fundamentalOf(sampled(goal));
    if (!sense || !latestSense || sense === latestSense) return inPhaseWith(goal, latest.bT);
    const swapPeriods = this.models.circuit.delayPeriods;
    return inPhaseWith(
      goal,
      reversed(latest.bT).map((axis) => delayedBy(axis, 2 * swapPeriods)),
    );
  }

  /** Where a locus stands when a new waveform, begun at phase zero, reaches the windings. */
  private atSwap(bT: Spectra): number[] {
    const { delayPeriods } = this.models.circuit;
    return bT.map((axis) => delayedBy(axis, -delayPeriods).re.reduce((sum, part) => sum + part));
  }

  /** For a wanted locus: the drives, the response that is expected, and the limit that it would pass. */
  private mover(highestT: number): (bT: Spectra) => Move {
    const { circuit, load } = this.models;
    const { limits, latest } = this;
    const { frequencyHz, samplesPerPeriod } = this.timing;
    const band = bandFor(samplesPerPeriod);
    const inBand = (spectra: Spectra): Harmonics[] =>
      spectra.map((harmonics) => weighted(harmonics, (order) => passedShare(order, band)));
    const unexplained = latest && {
      currentsA: sumOf(
        latest.currentsA,
        load.currentsFor(latest.bT, frequencyHz, this.meansOf(latest.drivesV)),
        -1,
      ).map(onGrid),
      drivesV: sumOf(latest.drivesV, inBand(circuit.drivesFor(latest)), -1).map(onGrid),
      radiusT: this.latestRadiusT,
    };
    const voltsPerAmp = circuit.voltsPerAmp.map((row, drive) => Math.abs(row[drive]));
    let safeT: number | undefined;

    return (bT) => {
      const radiusT = radiusOf(sampled(bT));
      const changeT = latest ? radiusOf(sampled(sumOf(bT, latest.bT, -1))) : radiusT;
      const change = changeT / (unexplained?.radiusT ?? 1);
      const kept = clamp((NEAR.none - change) / (NEAR.none - NEAR.whole), 0, 1);
      // A locus with even harmonics needs DC to stay centred, and floats where none passes.
      const modelledA = load.currentsFor(
        bT,
        frequencyHz,
        limits.passesDc ? undefined : voltsPerAmp.map(() => 0),
      );
      const currentsA = sumOf(
        modelledA,
        unexplained?.currentsA ?? modelledA,
        unexplained ? kept : 0,
      );
      const modelledV = inBand(circuit.drivesFor({ currentsA, bT }));
      const drivesV = unexplained ? sumOf(modelledV, unexplained.drivesV, kept) : modelledV;
      const move = { bT, currentsA, drivesV };

      const peaksV = this.playable(drivesV, 4 * GRID).map((driveV) => largestMagnitude(driveV));
      if (Math.max(...peaksOf(currentsA)) + (latest?.dcA ?? 0) > CURRENT_MARGIN * limits.currentA)
        return { ...move, heldBy: 'current' };
      if (Math.max(...peaksV) > 0.99 * limits.driveV) return { ...move, heldBy: 'drive' };
      if (Math.max(...this.ratesOf(bT)) > limits.rateTPerS) return { ...move, heldBy: 'input' };
      const jumpT = Math.hypot(...this.atSwap(latest ? sumOf(bT, latest.bT, -1) : bT));
      if (radiusT + jumpT > highestT) return { ...move, heldBy: 'ramp' };
      // No passive winding draws more than its volts over its resistance.
      const isBounded =
        radiusT <= Math.max(BLIND_FLUX_T, GROWTH.bounded * this.knownT) &&
        peaksV.every((volts, k) => volts <= RESISTANCE_MARGIN * voltsPerAmp[k] * limits.currentA);
      // Otherwise a swap at the worst phase leaves DC flux as large as the change, which dies away only with L/R.
      return isBounded || radiusT + changeT <= (safeT ??= this.safeFluxT())
        ? move
        : { ...move, heldBy: 'ramp' };
    };
  }

  /** The flux, in any direction, at which the current is still within its limit. */
  private safeFluxT(): number {
    const { knownT, limits, timing } = this;
    const [nearA, topA] = [0.97, 1].map((share) =>
      Math.max(
        ...peaksOf(
          this.models.load.currentsFor(timesOf(CIRCLE, share * knownT), timing.frequencyHz),
        ),
      ),
    );
    const slope = Math.max(topA - nearA, 0.03 * topA) / (0.03 * knownT);
    const roomT = Math.max(0, limits.currentA - topA) / (STEEPENING * slope);
    const blindT = Math.max(2 * BLIND_FLUX_T, (2 * GROWTH.unbounded - 1) * knownT);
    return Math.min(knownT + roomT, blindT);
  }

  private ratesOf(bT: Spectra): number[] {
    return peaksOf(bT.map((harmonics) => derivativeOf(harmonics, this.timing.frequencyHz)));
  }

  private playable(drivesV: Spectra, length: number): Float64Array[] {
    return sampled(drivesV, length).map((driveV, drive) =>
      this.limits.passesDc ? shifted(driveV, this.nullingV[drive]) : withoutMean(driveV),
    );
  }
}

function peaksOf(spectra: Spectra): number[] {
  return sampled(spectra).map((values) => largestMagnitude(values));
}
