import { InputError, MeasurementError } from '../errors.js';
import type { MagnetisationCurve } from '../material-data.js';
import { fitLoss } from '../models/loss/fit/fit.js';
import type { FittedLoss } from '../models/loss/fitted.js';
import type { MaterialProperties } from '../models/loss/points.js';
import { levelsBy, type ReportPoint } from './points.js';
import type { Section } from './report.js';
import { lossSection, permeabilitySection } from './sections/curves.js';
import { loopsSection } from './sections/loops.js';
import { lossModelSection } from './sections/loss-model.js';
import { separationSection } from './sections/separation.js';

/** With fewer, a model has about as many parameters as there are points, and its residuals say nothing. */
const LEAST_POINTS = 9;
const LEAST_FREQUENCIES_TO_SEPARATE = 3;

/** The plots that a run and a data file share. */
export function plotSections(
  points: readonly ReportPoint[],
  curves: readonly MagnetisationCurve[] = [],
): Section[] {
  return [...loopsSection(points), ...lossSection(points), ...permeabilitySection(points, curves)];
}

/** Loss separation and residuals, as far as the points allow a fit. */
export async function fitSections(
  points: readonly ReportPoint[],
  material: MaterialProperties,
): Promise<Section[]> {
  const losses = points.flatMap((point) => {
    const { frequencyHz, bPeakT, converged, biasAPerM, axisRatio, shape, duty } = point;
    const isPlain =
      biasAPerM === undefined && !axisRatio && (shape === undefined || duty !== undefined);
    const hasLoss = (point.lossWPerKg ?? point.lossWPerM3 ?? 0) > 0;
    return frequencyHz && bPeakT && converged !== false && isPlain && hasLoss
      ? [{ ...point, frequencyHz, bPeakT }]
      : [];
  });
  if (losses.length < LEAST_POINTS) return [];
  const fit = (model?: string): Promise<FittedLoss | undefined> =>
    fitLoss(losses, material, { model }).catch((error: unknown) => {
      if (error instanceof InputError || error instanceof MeasurementError) return undefined;
      throw error;
    });
  const best = await fit();
  const canSeparate =
    levelsBy(losses, (point) => point.frequencyHz).length >= LEAST_FREQUENCIES_TO_SEPARATE;
  const separated = canSeparate
    ? ((await fit('separation')) ?? (await fit('smooth-two-term')))
    : undefined;
  return [
    ...(separated ? separationSection(separated) : []),
    ...(best ? lossModelSection(best, false) : []),
  ];
}
