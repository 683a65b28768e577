import { added, rms, scaled } from '../../../signal/samples.js';
import { solveLeastSquares } from '../../least-squares.js';
import type { Lamination } from '../description.js';
import { loopEnergyAt } from '../laws/curve-law.js';
import { sheetSolver } from '../solve.js';
import type { Plan } from './plans.js';
import { fieldsAround, type FitData } from './samples.js';

/** Large enough to stand clear of the solver's own tolerances. */
const DIFFERENCE = 3e-3;
/** No static law follows a loop's shape as well as its area, so the shape counts for less. */
const SHAPE_WEIGHT = 0.3;
/** Closer fits than this count as equal. */
const SOLVER_ERROR = 1e-3;

interface Outcome {
  energyJPerM3: number;
  fieldsAPerM?: Float64Array;
  failure?: string;
}

/**
 * Least squares on a rough mesh. After each round the fine solution at the values found tells
 * by how much the rough one errs, and the next round allows for that.
 */
export class Search {
  values: number[];
  /** The fine solution of each sample, at `values`. */
  outcomes: Outcome[] = [];
  private corrections?: Float64Array;

  constructor(
    readonly plan: Plan<Lamination>,
    private readonly data: FitData,
    private readonly isShapeFitted: boolean,
  ) {
    this.values = plan.unknowns.map(({ start }) => start);
  }

  get lamination(): Lamination {
    return this.plan.make(this.values);
  }

  /** The misses of the loss, as shares. */
  get errors(): number[] {
    return this.outcomes.map(
      ({ energyJPerM3 }, i) => energyJPerM3 / this.data.samples[i].energyJPerM3 - 1,
    );
  }

  /** Schwarz's criterion, in which an unknown more must pay for itself. Less is better. */
  get score(): number {
    const { errors, plan, values } = this;
    return (
      2 * errors.length * Math.log(rms(errors) + SOLVER_ERROR) +
      plan.unknowns.length * Math.log(errors.length) +
      Math.hypot(...this.surprisesAt(values)) ** 2
    );
  }

  round(): void {
    const { unknowns } = this.plan;
    const residualsAt = (values: Float64Array): Float64Array => {
      const rough = this.roughResiduals([...values]);
      const misses = this.corrections ? added(rough, this.corrections) : rough;
      // The more the data scatter, the more an expectation counts.
      const penalties = this.surprisesAt(values).map((surprise) => surprise * rms(misses));
      return Float64Array.from([...misses, ...penalties]);
    };
    const { values } = solveLeastSquares({
      unknowns: unknowns.map((unknown, i) => ({ ...unknown, start: this.values[i] })),
      residualsAt,
      derivativesAt: (at) => {
        const base = residualsAt(at);
        return unknowns.map(({ max = Infinity }, i) => {
          const step = at[i] + DIFFERENCE > max ? -DIFFERENCE : DIFFERENCE;
          return scaled(added(residualsAt(at.with(i, at[i] + step)), base, -1), 1 / step);
        });
      },
      tolerance: 5e-3,
    });
    this.values = [...values];
    const { lamination } = this;
    this.outcomes = this.solveAll(lamination, false);
    const fine = this.residualsOf(lamination, this.outcomes);
    this.corrections = added(fine, this.roughResiduals(this.values), -1);
  }

  private surprisesAt(values: ArrayLike<number>): number[] {
    return this.plan.unknowns.flatMap(({ start, spread }, i) =>
      spread === undefined ? [] : (values[i] - start) / spread,
    );
  }

  private roughResiduals(values: readonly number[]): Float64Array {
    const lamination = this.plan.make(values);
    return this.residualsOf(lamination, this.solveAll(lamination, true));
  }

  private solveAll(lamination: Lamination, isRough: boolean): Outcome[] {
    const solve = sheetSolver(lamination, { isRough });
    return this.data.samples.map(({ drive, fieldsAPerM }) => {
      const solution = solve(drive);
      const { energyJPerM3, failure } = solution;
      return { energyJPerM3, failure, fieldsAPerM: fieldsAPerM && fieldsAround(solution) };
    });
  }

  private residualsOf({ material }: Lamination, outcomes: readonly Outcome[]): Float64Array {
    const { samples, slowLoops } = this.data;
    const residuals = samples.flatMap(({ energyJPerM3, fieldsAPerM, weight }, i) => {
      const { energyJPerM3: modelJPerM3, fieldsAPerM: modelAPerM } = outcomes[i];
      const ofLoss = weight * (modelJPerM3 / energyJPerM3 - 1);
      if (!this.isShapeFitted || !fieldsAPerM || !modelAPerM) return [ofLoss];
      const scale = SHAPE_WEIGHT / rms(fieldsAPerM) / Math.sqrt(fieldsAPerM.length);
      return [ofLoss, ...scaled(added(modelAPerM, fieldsAPerM, -1), scale)];
    });
    const energy = material.model === 'normal-curve' ? material.hysteresisLoss : undefined;
    for (const { bPeakT, energyJPerM3 } of slowLoops)
      if (energy) residuals.push(loopEnergyAt(energy, bPeakT) / energyJPerM3 - 1);
    return Float64Array.from(residuals);
  }
}
