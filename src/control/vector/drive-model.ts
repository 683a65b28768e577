import { derivativeOf, type Harmonics, integralOf, magnitudeOf } from '../../signal/harmonics.js';
import { meanProduct } from '../../signal/samples.js';
import { CLIPPED_SHARE } from '../controller.js';
import { NormalEquations } from '../identification/normal-equations.js';
import { type AmplifierLag, findLag, throughAmplifier } from './amplifier-lag.js';
import { mixOf, type Spectra, sumOf } from './locus.js';

/** All that the vector controller learns from: the drives, and the steady response to them. */
export interface VectorObservation {
  /** With their means, which the rest lack. */
  readonly drivesV: Spectra;
  readonly currentsA: Spectra;
  readonly bT: Spectra;
  /** The largest mean that a shunt's input reads. */
  readonly dcA?: number;
}

/** An even order among them tells a delay of half a period from a change of sign. */
export const VECTOR_PROBE_ORDERS = [1, 2, 3, 5, 9, 15, 27, 47, 81];
/** The frequency at which a time derivative is one over the angle θ. */
const ANGLE_HZ = 1 / (2 * Math.PI);
const RIDGE = 1e-9;
/** A faint probe hardly tells leakage from the sheet's own flux. Too little leakage is the safe guess. */
const LEAKAGE_PULL = 1e-4;

/**
 * The amplifiers and windings at one frequency, as a linear circuit: each drive, after its lag, is
 * R·i + L·di/dt + C·dB/dt over all currents and both axes. Signs, gains, mode and coupling are in R, L and C.
 */
export class DriveModel {
  private readonly drives: number;
  private readonly equations: NormalEquations[];
  private readonly lag: AmplifierLag;
  private gains: number[][] = [];

  /** From one probe on each drive. Harmonics up to `band` count. */
  constructor(
    private readonly probes: readonly VectorObservation[],
    private readonly band: number,
    private readonly passesDc: boolean,
  ) {
    this.drives = probes[0].drivesV.length;
    const size = this.termsOf(probes[0]).length;
    this.equations = probes[0].drivesV.map(() => new NormalEquations(size));
    this.lag = findLag(this.misfitOfLag());
    for (const probe of probes) this.add(probe, 1);
    for (const equations of this.equations) {
      for (let column = this.drives; column < 2 * this.drives; column++)
        equations.pull(column, 0, LEAKAGE_PULL * equations.weightOf(column));
    }
    this.solve();
  }

  get delayPeriods(): number {
    return this.lag.delayPeriods;
  }

  /** Volts of each drive for one ampere of steady current in each winding. */
  get voltsPerAmp(): number[][] {
    return this.gains.map((row) => row.slice(0, this.drives));
  }

  /** Where the response has mean currents, with the DC that those need. */
  drivesFor(response: Omit<VectorObservation, 'drivesV'>): Harmonics[] {
    return mixOf(this.gains, this.termsOf(response)).map((harmonics) =>
      throughAmplifier(harmonics, this.lag, -1),
    );
  }

  /** The share of the drives that had no effect, as when an amplifier clips. */
  unexplainedShare(observation: VectorObservation): number {
    const { drivesV } = observation;
    return sizeOf(sumOf(drivesV, this.drivesFor(observation), -1), this.band / 2) / sizeOf(drivesV);
  }

  /**
   * Learns from an observation, unless no one linear circuit explains both it and the probes.
   * Returns its unexplained share.
   */
  learn(observation: VectorObservation): number {
    const sharesOfProbes = (): number[] => this.probes.map((probe) => this.unexplainedShare(probe));
    const before = sharesOfProbes();
    this.add(observation, 1);
    this.solve();
    const share = this.unexplainedShare(observation);
    const spoilsProbes = sharesOfProbes().some((after, i) => after > before[i] + CLIPPED_SHARE);
    if (share < CLIPPED_SHARE && !spoilsProbes) return share;
    this.add(observation, -1);
    this.solve();
    return this.unexplainedShare(observation);
  }

  /** With a `sign` of minus one, takes it out again. */
  private add(observation: VectorObservation, sign: 1 | -1): void {
    const orders = Array.from({ length: Math.floor(this.band) }, (_, i) => i + 1);
    const weight = sign / sizeOf(observation.drivesV) ** 2;
    const terms = this.termsOf(observation);
    const columns = [...terms.keys()];
    observation.drivesV.forEach((driveV, drive) => {
      const delayed = throughAmplifier(driveV, this.lag);
      for (const part of ['re', 'im'] as const) {
        for (const order of orders) {
          const values = terms.map((term) => term[part][order]);
          this.equations[drive].add(columns, values, values.length, delayed[part][order], weight);
        }
      }
    });
  }

  private solve(): void {
    this.gains = this.equations.map((equations) => [
      ...equations.factor(RIDGE)(equations.rightSide),
    ]);
  }

  private termsOf({ currentsA, bT }: Omit<VectorObservation, 'drivesV'>): Harmonics[] {
    const rates = [...currentsA, ...bT].map((harmonics) => derivativeOf(harmonics, ANGLE_HZ));
    // A coupling capacitor or a transformer adds the integral of each term.
    const integrals = this.passesDc
      ? []
      : [...currentsA.map((harmonics) => integralOf(harmonics, ANGLE_HZ)), ...bT];
    return [...currentsA, ...rates, ...integrals];
  }

  /** The share of the probes' power that the best circuit leaves unexplained behind a lag. */
  private misfitOfLag(): (lag: AmplifierLag) => number {
    const { probes } = this;
    const orders = VECTOR_PROBE_ORDERS.filter((order) => order <= this.band);
    const rowsOf = (harmonics: Harmonics): number[] =>
      orders.flatMap((order) => [harmonics.re[order], harmonics.im[order]]);
    const terms = probes.map((probe) => this.termsOf(probe));
    const columns = terms[0].map((_, column) => terms.flatMap((own) => rowsOf(own[column])));
    const equations = new NormalEquations(columns.length);
    for (const row of columns[0].keys()) {
      const values = columns.map((column) => column[row]);
      equations.add([...columns.keys()], values, values.length, 0, 1);
    }
    // Without leakage, which in current mode would stand in for a delay.
    for (let column = this.drives; column < 2 * this.drives; column++)
      equations.pull(column, 0, LEAKAGE_PULL * equations.weightOf(column));
    const solve = equations.factor(RIDGE);
    const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
      a.length * meanProduct(a, b);
    return (lag) =>
      probes[0].drivesV.reduce((sum, _, drive) => {
        const goals = probes.flatMap(({ drivesV }) =>
          rowsOf(throughAmplifier(drivesV[drive], lag, 1, orders)),
        );
        const rightSide = Float64Array.from(columns, (column) => dot(column, goals));
        return sum + 1 - dot(rightSide, solve(rightSide)) / dot(goals, goals);
      }, 0);
  }
}

/** The root sum of squares of all harmonics below `band`. */
export function sizeOf(spectra: Spectra, band = Infinity): number {
  let power = 0;
  for (const harmonics of spectra) {
    for (let order = 1; order < Math.min(band, harmonics.re.length); order++)
      power += magnitudeOf(harmonics, order) ** 2;
  }
  return Math.sqrt(power);
}
