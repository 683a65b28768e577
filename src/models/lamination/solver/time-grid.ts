import { tabulate } from '../../../signal/samples.js';
import { type Course, type Drive, levelsAt, meanRatePower } from '../drive.js';

/** One period of instants, with the closing one. */
export interface TimeGrid {
  phases: Float64Array;
  levels: Float64Array;
  /** The instants at which the slope jumps, so that the step after one starts afresh. */
  corners: ReadonlySet<number>;
}

const SMOOTH_STEPS = 48;
const STEPS_AFTER_CORNER = 4;
/** A change of slope counts as a corner from this share of the rms slope. */
const CORNER_SHARE = 0.2;
const MAX_SMOOTH_STEPS = 8192;

/** Grids of any fineness for one drive; 1 is the coarsest that still shows its shape. */
export function timeGridsOf({ course, imposed }: Drive): (fineness: number) => TimeGrid {
  if (!course) return (fineness) => gridOf(course, [], SMOOTH_STEPS, fineness);
  // A corner of the surface field leaves the rate of the flux continuous.
  const corners = imposed === 'mean-b' ? cornersOf(course) : [];
  let steps = SMOOTH_STEPS;
  while (
    steps < MAX_SMOOTH_STEPS &&
    !isFaithful(gridOf(course, corners, steps, 1), course, imposed)
  )
    steps *= 2;
  return (fineness) => gridOf(course, corners, steps, fineness);
}

function cornersOf({ phases, levels }: Course): number[] {
  const slopes = tabulate(
    phases.length - 1,
    (i) => (levels[i + 1] - levels[i]) / (phases[i + 1] - phases[i]),
  );
  const least = CORNER_SHARE * Math.sqrt(meanRatePower(phases, levels, 2));
  return Array.from(phases).filter(
    (_, i) => i < slopes.length && Math.abs(slopes[i] - (slopes.at(i - 1) ?? 0)) > least,
  );
}

/** Steps crowd toward each corner, from where a new front diffuses into the sheet as √t. */
function gridOf(
  course: Course | undefined,
  cornerPhases: readonly number[],
  smoothSteps: number,
  fineness: number,
): TimeGrid {
  const instants: number[] = [];
  const corners = new Set<number>();
  cornerPhases.forEach((from, i) => {
    const length = (cornerPhases.at(i + 1) ?? cornerPhases[0] + 1) - from;
    const least = STEPS_AFTER_CORNER * Math.min(1, Math.sqrt(length * cornerPhases.length));
    const count = Math.ceil(fineness * Math.max(least, 1.5 * smoothSteps * length));
    const at = (k: number): number => from + (length * (1 - Math.cos((Math.PI * k) / count))) / 2;
    corners.add(instants.length);
    // The brief first step draws the jump of H as a vertical side of the loop.
    instants.push(from, at(0.2));
    for (let k = 1; k < count; k++) instants.push(at(k));
  });
  const even = 2 * Math.ceil((smoothSteps * fineness) / 2);
  const phases =
    instants.length > 0
      ? Float64Array.from([...instants, instants[0] + 1])
      : tabulate(even + 1, (i) => i / even);
  return { phases, levels: levelsAt(course, phases), corners };
}

/** Under an imposed B the eddy loss follows the slope; under an imposed H the flux follows the value. */
function isFaithful(grid: TimeGrid, course: Course, imposed: Drive['imposed']): boolean {
  if (imposed === 'mean-b') {
    const [kept, whole] = [grid, course].map(({ phases, levels }) =>
      meanRatePower(phases, levels, 2),
    );
    return kept > 0.99 * whole;
  }
  return levelsAt(grid, course.phases).every(
    (level, i) => Math.abs(level - course.levels[i]) < 0.05,
  );
}
