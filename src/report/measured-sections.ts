import { InputError, MeasurementError } from '../errors.js';
import type { MagnetisationCurve, MaterialProperties } from '../material-data.js';
import { fitLoss } from '../models/loss/fit/fit.js';
import type { FittedLoss } from '../models/loss/fitted.js';
import { levelsBy, type ReportPoint } from './points.js';
import type { Section } from './report.js';
import { lossSection, permeabilitySection } from './sections/curves.js';
import { lociSection } from './sections/loci.js';
import { loopsSection } from './sections/loops.js';
import { lossModelSection } from './sections/loss-model.js';
import { rotationSection } from './sections/rotation.js';
import { separationSection } from './sections/separation.js';

/** With fewer, a model has about as many parameters as there are points, and its residuals say nothing. */
const LEAST_POINTS = 9;
const LEAST_FREQUENCIES_TO_SEPARATE = 3;

/** The plots that a run and a data file share. */
export function plotSections(
  points: readonly ReportPoint[],
  curves: readonly MagnetisationCurve[] = [],
): Section[] {
  // On two axes, the section on rotation shows all that one frequency can.
  const isSwept = levelsBy(points, (point) => point.frequencyHz).length > 1;
  const alongFirst = inFirstDirection(points);
  return [
    ...lociSection(points),
    ...rotationSection(points),
    ...loopsSection(alongFirst),
    ...lossSection(alongFirst.filter(({ axisRatio }) => isSwept || axisRatio === undefined)),
    ...permeabilitySection(alongFirst, curves),
  ];
}

function inFirstDirection(points: readonly ReportPoint[]): ReportPoint[] {
  const firstDeg = points.find(({ axisRatio }) => axisRatio === 0)?.angleDeg;
  return points.filter(
    ({ angleDeg, axisRatio }) =>
      firstDeg === undefined ||
      angleDeg === undefined ||
      axisRatio === 1 ||
      Math.abs(angleDeg - firstDeg) < 1,
  );
}

/** Loss separation and residuals, as far as the points allow a fit. */
export async function fitSections(
  points: readonly ReportPoint[],
  material: MaterialProperties,
): Promise<Section[]> {
  const losses = inFirstDirection(points).flatMap((point) => {
    const { frequencyHz, bPeakT, converged, biasAPerM, axisRatio, shape, duty } = point;
    const isPlain =
      biasAPerM === undefined && !axisRatio && (shape === undefined || duty !== undefined);
    const hasLoss = (point.lossWPerKg ?? point.lossWPerM3 ?? 0) > 0;
    return frequencyHz && bPeakT && converged !== false && isPlain && hasLoss
      ? [{ ...point, frequencyHz, bPeakT }]
      : [];
  });
  if (losses.length < LEAST_POINTS) return [];
  const fit = (some: typeof losses, model?: string): Promise<FittedLoss | undefined> =>
    fitLoss(some, material, { model }).catch((error: unknown) => {
      if (error instanceof InputError || error instanceof MeasurementError) return undefined;
      throw error;
    });
  const best = await fit(losses);
  const sines = losses.filter(({ duty }) => duty === undefined);
  const canSeparate =
    sines.length >= LEAST_POINTS &&
    levelsBy(sines, (point) => point.frequencyHz).length >= LEAST_FREQUENCIES_TO_SEPARATE;
  const separated = canSeparate
    ? ((await fit(sines, 'separation')) ?? (await fit(sines, 'smooth-two-term')))
    : undefined;
  return [
    ...(separated ? separationSection(separated) : []),
    ...(best ? lossModelSection(best, false) : []),
  ];
}
