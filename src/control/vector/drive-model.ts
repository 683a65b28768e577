import {
  delayedBy,
  derivativeOf,
  type Harmonics,
  integralOf,
  magnitudeOf,
} from '../../signal/harmonics.js';
import { meanProduct } from '../../signal/samples.js';
import { NormalEquations } from '../identification/normal-equations.js';
import { mixOf, type Spectra, sumOf } from './locus.js';

/** All that the vector controller learns from: the drives, and the steady response to them. None has a mean. */
export interface VectorObservation {
  readonly drivesV: Spectra;
  readonly currentsA: Spectra;
  readonly bT: Spectra;
}

/** An even order among them tells a delay of half a period from a change of sign. */
export const VECTOR_PROBE_ORDERS = [1, 2, 3, 5, 9, 15, 27, 47, 81];
/** The frequency at which a time derivative is one over the angle θ. */
const ANGLE_HZ = 1 / (2 * Math.PI);
const RIDGE = 1e-9;
/** A faint probe hardly tells leakage from the sheet's own flux. Too little leakage is the safe guess. */
const LEAKAGE_PULL = 1e-4;
const DELAY_STEPS = 512;

/**
 * The amplifiers and windings at one frequency, as a linear circuit: each drive, delayed, is
 * R·i + L·di/dt + C·dB/dt over all currents and both axes. Signs, gains, mode and coupling are in R, L and C.
 */
export class DriveModel {
  private readonly drives: number;
  private readonly equations: NormalEquations[];
  private readonly delayPeriods: number;
  private gains: number[][] = [];

  /** From one probe on each drive. Harmonics up to `band` count. */
  constructor(
    probes: readonly VectorObservation[],
    private readonly band: number,
    private readonly passesDc: boolean,
  ) {
    this.drives = probes[0].drivesV.length;
    const size = this.termsOf(probes[0]).length;
    this.equations = probes[0].drivesV.map(() => new NormalEquations(size));
    this.delayPeriods = this.findDelay(probes);
    for (const probe of probes) this.learn(probe);
    for (const equations of this.equations) {
      for (let column = this.drives; column < 2 * this.drives; column++)
        equations.pull(column, 0, LEAKAGE_PULL * equations.weightOf(column));
    }
    this.solve();
  }

  /** Volts of each drive for one ampere of steady current in each winding. */
  get voltsPerAmp(): number[][] {
    return this.gains.map((row) => row.slice(0, this.drives));
  }

  drivesFor(response: Omit<VectorObservation, 'drivesV'>): Harmonics[] {
    return mixOf(this.gains, this.termsOf(response)).map((harmonics) =>
      delayedBy(harmonics, -this.delayPeriods),
    );
  }

  /** The share of the drives that had no effect, as when an amplifier clips. */
  unexplainedShare(observation: VectorObservation): number {
    const { drivesV } = observation;
    return sizeOf(sumOf(drivesV, this.drivesFor(observation), -1), this.band / 2) / sizeOf(drivesV);
  }

  learn(observation: VectorObservation): void {
    const orders = Array.from({ length: Math.floor(this.band) }, (_, i) => i + 1);
    const weight = sizeOf(observation.drivesV) ** -2;
    const terms = this.termsOf(observation);
    const columns = [...terms.keys()];
    observation.drivesV.forEach((driveV, drive) => {
      const delayed = delayedBy(driveV, this.delayPeriods);
      for (const part of ['re', 'im'] as const) {
        for (const order of orders) {
          const values = terms.map((term) => term[part][order]);
          this.equations[drive].add(columns, values, values.length, delayed[part][order], weight);
        }
      }
    });
    this.solve();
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

  /** The delay, anywhere in the period, with which the circuit explains the most of the probes. */
  private findDelay(probes: readonly VectorObservation[]): number {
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
    const explainedAt = (delay: number): number =>
      probes[0].drivesV.reduce((sum, _, drive) => {
        const goals = probes.flatMap(({ drivesV }) => rowsOf(delayedBy(drivesV[drive], delay)));
        const rightSide = Float64Array.from(columns, (column) => meanProduct(column, goals));
        return sum + meanProduct(rightSide, solve(rightSide));
      }, 0);
    let best = { delay: 0, explained: -Infinity };
    const attempt = (delay: number): void => {
      const explained = explainedAt(delay);
      if (explained > best.explained) best = { delay, explained };
    };
    for (let step = 0; step < DELAY_STEPS; step++) attempt(step / DELAY_STEPS);
    for (let step = 0.5 / DELAY_STEPS; step > 1e-6; step /= 2) {
      const { delay } = best;
      attempt(delay - step);
      attempt(delay + step);
    }
    return best.delay;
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
