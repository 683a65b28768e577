import type { MaterialProperties } from '../../material-data.js';
import { tabulate } from '../../signal/samples.js';
import { solveLeastSquares } from '../least-squares.js';
import { levelsOf } from '../loss/fit/levels.js';
import type { FittedLoss } from '../loss/fitted.js';
import { type LossUnit, totalOf } from '../loss/model.js';
import { conversion, usedPoints } from '../loss/points.js';
import { lawOf } from '../loss/predict.js';
import { classicalKePerVolume } from '../loss/separation.js';

/** What is known of a circle's dynamic loss before it is measured. */
export interface DynamicTerms {
  cer: number;
  car: number;
  /** As the end of "cer is ...". */
  origin: string;
}

/** On a circle |dB/dt| stays at its peak, so ⟨|dB/dt|^1.5⟩ is this much above a sine's. */
const CIRCULAR_EXCESS_RATIO = (2 * Math.PI) ** 1.5 / 8.7634;
const ALPHAS = [1, 2, 1.5];
const FREQUENCIES = 9;

export function expectedDynamicTerms(
  alternating: FittedLoss | undefined,
  { thicknessM, conductivitySPerM, densityKgPerM3 }: MaterialProperties,
  at: { bPeakT: number; temperatureC: number; lossUnit: LossUnit },
): DynamicTerms | undefined {
  if (alternating && levelsOf(usedPoints(alternating), 'frequencyHz').length > 1) {
    const [, ke, ka] = threeTermsOf(alternating, at.bPeakT, at.temperatureC);
    return {
      cer: 2 * ke,
      car: CIRCULAR_EXCESS_RATIO * ka,
      origin: "twice the alternating model's eddy coefficient",
    };
  }
  const perVolume = classicalKePerVolume(conductivitySPerM ?? NaN, thicknessM ?? NaN);
  const ke = perVolume * (conversion('W/m3', at.lossUnit, densityKgPerM3) ?? NaN);
  if (Number.isNaN(ke)) return undefined;
  return { cer: 2 * ke, car: 0, origin: 'the classical value for the sheet' };
}

/** The coefficients of f·B, (f·B)² and (f·B)^1.5 that best stand for any model at one B. */
function threeTermsOf(fit: FittedLoss, bPeakT: number, temperatureC: number): Float64Array {
  const { min, max } = fit.range.frequencyHz;
  const { sine } = lawOf(fit);
  const frequenciesHz = tabulate(FREQUENCIES, (i) => min * (max / min) ** (i / (FREQUENCIES - 1)));
  const columns = ALPHAS.map((alpha) =>
    frequenciesHz.map((f) => (f * bPeakT) ** alpha / totalOf(sine(f, bPeakT, temperatureC))),
  );
  return solveLeastSquares({
    unknowns: columns.map(() => ({ start: 0, min: 0 })),
    residualsAt: (values) =>
      tabulate(FREQUENCIES, (i) => columns.reduce((sum, c, j) => sum + c[i] * values[j], -1)),
    derivativesAt: () => columns,
  }).values;
}
