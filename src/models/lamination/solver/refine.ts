import { amplitude, clamp, extent } from '../../../signal/samples.js';
import { rounded } from '../../../text.js';
import { halfThicknessM, type Sheet } from '../description.js';
import type { Drive } from '../drive.js';
import type { LocalLaw } from '../laws/local-law.js';
import { crowdedGrid } from './crowded-grid.js';
import { layerWidthsM, meanOverLayers } from './mesh.js';
import { fluxDensityAt, type PeriodicSolution, solvePeriodic } from './periodic.js';
import type { SheetSolution } from './solution.js';
import { timeGridsOf } from './time-grid.js';

export interface SolverOptions {
  /** Of the loss. */
  tolerancePercent?: number;
  maxPeriods?: number;
  /** One cheap solution on a fixed mesh, which changes smoothly with the law: for a fit to steer by. */
  isRough?: boolean;
}

const DEFAULT_TOLERANCE_PERCENT = 0.1;
/** Unless the user sets them, a fine grid gets fewer periods: as many as make this many layer steps. */
const PERIODS = { least: 10, most: 300, layerSteps: 1e7 };

const COARSEST_LAYERS = 4;
const LEAST_FINENESS = 4;
/** Layers times steps of one period: about a second of work. */
const MAX_GRID_POINTS = 2e6;
/** Of the hysteresis loss, in one step. */
const WORK_TOLERANCE = 1e-4;
const MAX_MESH_TRIALS = 10;

/** Grades the mesh to the depth that the flux reaches, then halves layers and steps until the loss stands. */
export function solveDiffusion(
  sheet: Sheet,
  law: LocalLaw,
  drive: Drive,
  options: SolverOptions = {},
): SheetSolution {
  const { tolerancePercent = DEFAULT_TOLERANCE_PERCENT } = options;
  const { conductivitySPerM } = sheet;
  const depthM = halfThicknessM(sheet);
  const gridAt = timeGridsOf(drive);
  let reachM = depthM;
  let scaleT = drive.imposed === 'mean-b' ? drive.peak : fluxDensityAt(law.newStatic(), drive.peak);
  let workToleranceJPerM3: number | undefined;
  let latest: PeriodicSolution | undefined;
  // On the coarsest mesh, a layer is at most e^(2/3) times as wide as the one outside it.
  const layersAt = (fineness: number): number =>
    fineness * Math.max(COARSEST_LAYERS, Math.ceil(1.5 * Math.log1p(depthM / reachM)));
  const solve = (fineness: number, layers = layersAt(fineness)): PeriodicSolution => {
    const widthsM = layerWidthsM(depthM, reachM, layers);
    const plain = gridAt(fineness);
    const grid =
      latest && drive.imposed === 'surface-h' ? crowdedGrid(plain, drive, latest) : plain;
    const affordable = Math.floor(PERIODS.layerSteps / (layers * grid.phases.length));
    const maxPeriods = options.maxPeriods ?? clamp(affordable, PERIODS.least, PERIODS.most);
    const problem = { law, conductivitySPerM, drive, widthsM, grid, scaleT, maxPeriods };
    return (latest = solvePeriodic({ ...problem, workToleranceJPerM3 }));
  };
  if (options.isRough) {
    reachM = depthM / 3;
    return solve(0.5, 3);
  }

  for (let trial = 0; trial < MAX_MESH_TRIALS; trial++) {
    const { bT, peaksT } = solve(0.5, layersAt(2));
    scaleT = amplitude(bT);
    const foundM = (depthM * scaleT) / extent(peaksT).max;
    if (!(foundM < 0.7 * reachM)) break;
    reachM = foundM;
  }

  let solution = solve(1);
  let errorPercent = 100;
  let earlierChange = 0;
  for (
    let fineness = 2;
    fineness <= LEAST_FINENESS || errorPercent > tolerancePercent;
    fineness *= 2
  ) {
    if (fineness > 2 && layersAt(fineness) * 2 * solution.timeS.length > MAX_GRID_POINTS) break;
    const coarser = solution;
    if (law.hasHysteresis) {
      const staticJPerM3 = meanOverLayers(coarser.hysteresisJPerM3, coarser.widthsM);
      workToleranceJPerM3 = WORK_TOLERANCE * Math.abs(staticJPerM3);
    }
    solution = solve(fineness);
    const change = Math.abs(coarser.energyJPerM3 / solution.energyJPerM3 - 1);
    errorPercent = 100 * Math.max(errorLeft(change, earlierChange), imbalanceOf(solution) / 2);
    earlierChange = change;
    if (fineness >= LEAST_FINENESS && solution.failure && coarser.failure) break;
  }
  const { periods, widthsM, timeS, failure } = solution;
  return {
    ...solution,
    numerics: { layers: widthsM.length, stepsPerPeriod: timeS.length, periods, errorPercent },
    failure:
      failure ??
      (errorPercent <= tolerancePercent
        ? undefined
        : `On the finest mesh the loss is still uncertain by ${rounded(errorPercent, 2)} %, above the tolerance of ${tolerancePercent} %. Smooth the waveform or the law, or raise tolerancePercent in a simulation file.`),
  };
}

/**
 * Each halving divides the error by four, or by as little as two where a law has corners. A change
 * that fell much faster is luck, and then the one before it counts.
 */
function errorLeft(change: number, earlierChange: number): number {
  const ratio = change > 0 ? clamp(earlierChange / change, 2, 4) : 4;
  return Math.max(change / (ratio - 1), earlierChange / 24);
}

/** The local losses and the loop's area are summed apart, so their agreement tests the solution. */
function imbalanceOf(solution: SheetSolution): number {
  const { hysteresisJPerM3, eddyJPerM3, excessJPerM3, widthsM, energyJPerM3 } = solution;
  const local = [hysteresisJPerM3, eddyJPerM3, excessJPerM3].reduce(
    (sum, part) => sum + meanOverLayers(part, widthsM),
    0,
  );
  return Math.abs(local / energyJPerM3 - 1);
}
