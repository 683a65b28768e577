import { loopEnergyJPerM3 } from '../../../analysis/loop.js';
import { bisect } from '../../../signal/bisection.js';
import { added, amplitude, clamp, extent, tabulate } from '../../../signal/samples.js';
import type { HysteresisModel } from '../../hysteresis/model.js';
import { type Drive, isMirrorSymmetric } from '../drive.js';
import type { LocalLaw } from '../laws/local-law.js';
import { ViscousField } from '../laws/viscous.js';
import { timeStepOf } from './backward-difference.js';
import { Layers } from './layers.js';
import { meanOverLayers } from './mesh.js';
import type { SheetSolution } from './solution.js';
import { Span } from './span.js';
import type { TimeGrid } from './time-grid.js';

interface PeriodicProblem {
  law: LocalLaw;
  conductivitySPerM: number;
  drive: Drive;
  widthsM: Float64Array;
  grid: TimeGrid;
  /** Roughly the peak of the mean flux density. */
  scaleT: number;
  /** Of the hysteresis loss of one layer in one step. Plain trapezoids unless given. */
  workToleranceJPerM3?: number;
  maxPeriods: number;
}

export type PeriodicSolution = SheetSolution & { periods: number };

/** The DC flux of Jiles–Atherton's minor loops creeps on long after the loss has settled. */
const GAP = { closed: 2e-4, withSteadyLoss: 2e-3 };
const STEADY_LOSS = 2e-4;
/** A loop with less area than this share of H·B loses it in rounding, so the local losses stand in. */
const MERE_LINE = 1e-3;

/**
 * Steps until a period ends as it began. The swing grows through the first one, which leaves almost
 * no DC flux in the depth of the sheet, where it would take many periods to die away.
 */
export function solvePeriodic(problem: PeriodicProblem): PeriodicSolution {
  const { drive, grid, maxPeriods } = problem;
  const { frequencyHz, peak, offset = 0 } = drive;
  const { phases, levels, corners } = grid;
  const count = phases.length - 1;
  const stepsS = tabulate(count, (i) => (phases[i + 1] - phases[i]) / frequencyHz);
  const steps = Array.from(stepsS, (stepS, i) =>
    timeStepOf(stepS, corners.has(i) ? undefined : stepsS.at(i - 1)),
  );
  let meanLevel = 0;
  for (let i = 0; i < count && drive.course; i++)
    meanLevel += ((levels[i] + levels[i + 1]) / 2) * stepsS[i] * frequencyHz;
  const bias = offset + peak * meanLevel;
  const layers = layersOf(problem, bias, extent(stepsS).min);
  for (let i = 0; i < count; i++) {
    const grown = phases[i + 1] - phases[0];
    layers.advance(steps[i], bias + grown * peak * (levels[i + 1] - meanLevel));
  }

  layers.workToleranceJPerM3 = problem.workToleranceJPerM3 ?? Infinity;

  // A second half that mirrors the first need not be stepped.
  const parts = isMirrorSymmetric(drive) ? 2 : 1;
  const spans: Span[] = [];
  for (let done = 1; ; done++) {
    const span = new Span(layers);
    const first = (((done - 1) % parts) * count) / parts;
    layers.failedSteps = 0;
    for (let i = first; i < first + count / parts; i++) {
      span.beforeStep();
      layers.advance(steps[i], offset + peak * levels[i + 1]);
      span.afterStep(stepsS[i]);
    }
    const before = spans.at((done - 1) % parts);
    spans[(done - 1) % parts] = span;
    const isSteady = before && Math.abs(before.lossJPerM3 / span.lossJPerM3 - 1) < STEADY_LOSS;
    // The narrower the loop, the more of its area a gap would be.
    const fullness = span.lossJPerM3 / (amplitude(span.hAPerM) * amplitude(span.bT));
    const allowed = isSteady ? GAP.withSteadyLoss : GAP.closed * clamp(fullness, 1e-3, 1);
    const isMirrored = parts === 2 && span.gapTo(span, -1) <= allowed;
    const isPeriodic =
      isMirrored || (done >= parts && span.gapTo(spans[done % parts], 1) <= allowed);
    const periods = 1 + Math.ceil(done / parts);
    if (!isPeriodic && done < parts * (maxPeriods - 1)) continue;

    span.closeTo(isMirrored ? span : spans[done % parts], isMirrored ? -1 : 1);
    const period = Array.from({ length: parts }, (_, part) =>
      isMirrored
        ? { span, sign: part === (done - 1) % 2 ? 1 : -1 }
        : { span: spans[part], sign: 1 },
    );
    let failure = isPeriodic
      ? undefined
      : `No periodic state was reached in ${periods} periods. Raise maxPeriods in a simulation file, or choose a law whose minor loops close, such as play.`;
    if (layers.failedSteps > 0)
      failure = `The equations were left unsolved in ${layers.failedSteps} time steps. Round off the sharpest corner of the law.`;
    return { ...solutionOf(problem, period), periods, failure };
  }
}

function layersOf(problem: PeriodicProblem, bias: number, shortestStepS: number): Layers {
  const { law, drive, widthsM, scaleT } = problem;
  const models = Array.from(widthsM, () => law.newStatic());
  const scales = {
    layers: widthsM.length,
    frequencyHz: drive.frequencyHz,
    shortestStepS,
    bT: scaleT,
    // Half the peak lies below the knee, past which the field is no measure of the loop.
    hAPerM: Math.abs(models[0].fieldAt(scaleT / 2)),
  };
  const { meanExcessFactor } = law;
  const laws = {
    models,
    dynamic: law.newDynamic?.(scales),
    ofMean: meanExcessFactor
      ? new ViscousField({ r0: meanExcessFactor ** -2, gamma: 2 }, { ...scales, layers: 1 })
      : undefined,
  };
  const startT = drive.imposed === 'mean-b' ? bias : fluxDensityAt(models[0], bias);
  return new Layers(widthsM, problem.conductivitySPerM, drive.imposed, laws, startT);
}

/** On the curve of first magnetisation, by bisection. */
export function fluxDensityAt(model: HysteresisModel, hAPerM: number): number {
  if (hAPerM === 0) return 0;
  const isBelow = (bT: number): boolean => model.fieldAt(bT) < Math.abs(hAPerM);
  let mostT = 1;
  while (mostT < 1e9 && isBelow(mostT)) mostT *= 2;
  return Math.sign(hAPerM) * bisect(isBelow, 0, mostT, 60).high;
}

function solutionOf(
  { grid, drive, widthsM, law }: PeriodicProblem,
  period: readonly { span: Span; sign: number }[],
): SheetSolution {
  const joined = (key: 'hAPerM' | 'bT'): Float64Array =>
    Float64Array.from(period.flatMap(({ span, sign }) => span[key].map((value) => sign * value)));
  const summed = (key: 'hysteresisJPerM3' | 'eddyJPerM3' | 'excessJPerM3'): Float64Array =>
    period.map(({ span }) => span[key]).reduce((sum, part) => added(sum, part));
  const loop = { hAPerM: joined('hAPerM'), bT: joined('bT') };
  const [eddyJPerM3, excessJPerM3] = [summed('eddyJPerM3'), summed('excessJPerM3')];
  const dynamicJPerM3 = meanOverLayers(added(eddyJPerM3, excessJPerM3), widthsM);
  const isMereLine =
    !law.hasHysteresis && dynamicJPerM3 < MERE_LINE * amplitude(loop.hAPerM) * amplitude(loop.bT);
  return {
    ...loop,
    timeS: tabulate(loop.bT.length, (i) => grid.phases[i] / drive.frequencyHz),
    energyJPerM3: isMereLine ? dynamicJPerM3 : loopEnergyJPerM3(loop),
    widthsM,
    peaksT: widthsM.map((_, i) =>
      amplitude(
        period.flatMap(({ span, sign }) => [sign * span.lowestT[i], sign * span.highestT[i]]),
      ),
    ),
    hysteresisJPerM3: law.hasHysteresis ? summed('hysteresisJPerM3') : widthsM.map(() => 0),
    eddyJPerM3,
    excessJPerM3,
  };
}
