import { InputError } from '../../errors.js';
import type { MaterialProperties } from '../../material-data.js';
import { rounded } from '../../text.js';
import type { LossUnit } from '../loss/model.js';
import { conversion, describePoint } from '../loss/points.js';
import { BIAS_SHARE, type LossParts, type Prediction } from '../loss/predict.js';
import { ellipseWeights } from './circular.js';
import { type EllipseLaw, ellipseLawOf, type LossSections } from './ellipse-law.js';
import { decomposeLocus, sizeOfEllipse } from './ellipses.js';
import { type LossOrigins, verdictOn } from './verdict.js';

/** A sine flux on an ellipse. `bPeakT` is its major semi-axis. */
interface EllipticalFlux {
  frequencyHz: number;
  bPeakT: number;
  /** From 0, alternating, to 1, a circle. */
  axisRatio: number;
  temperatureC?: number;
}

/** One evenly sampled period without its closing point, with an array for each axis. */
interface FluxLocus {
  frequencyHz: number;
  bT: readonly Float64Array[];
  temperatureC?: number;
}

export interface HarmonicLoss {
  order: number;
  frequencyHz: number;
  bPeakT: number;
  axisRatio: number;
  lossWPerKg?: number;
  lossWPerM3?: number;
}

/** For a locus, `bPeakT` and `axisRatio` are those of its largest harmonic. */
export interface RotatingPrediction extends Prediction {
  axisRatio: number;
  /** The share of the loss that the circular law gave. */
  circularPercent: number;
  /** The share that came from outside the card's data. */
  extrapolatedPercent: number;
  /** Of a locus: each harmonic that has a millionth of the loss or more. */
  harmonics?: HarmonicLoss[];
}

type Ellipse = Pick<HarmonicLoss, 'order' | 'bPeakT' | 'axisRatio'>;

/** Anything fainter is rounding. */
export const FAINTEST_T = 2 ** -24;
const LISTED_SHARE = 1e-6;
const FEWEST_STEPS = 3;

/** The loss of an ellipse, or of any locus as the sum over its harmonics' ellipses. */
export function predictRotating(
  card: LossSections & { material: MaterialProperties },
  flux: EllipticalFlux | FluxLocus,
): RotatingPrediction {
  const { frequencyHz } = flux;
  const { ellipses, warnings } = 'bT' in flux ? ellipsesOfLocus(flux) : ellipsesOfPoint(flux);
  const law = ellipseLawOf(card, flux.temperatureC);
  const { parts, losses, origins } = sumOver(ellipses, law, frequencyHz);
  const verdict = verdictOn(law, frequencyHz, origins);
  const total = origins.alternating.all + origins.circular.all;
  const inUnit = (loss: number, unit: LossUnit): number | undefined => {
    const factor = conversion(law.lossUnit, unit, card.material.densityKgPerM3);
    return factor === undefined ? undefined : loss * factor;
  };
  const inBoth = (loss: number): Pick<Prediction, 'lossWPerKg' | 'lossWPerM3'> => ({
    lossWPerKg: inUnit(loss, 'W/kg'),
    lossWPerM3: inUnit(loss, 'W/m3'),
  });
  const partsIn = (unit: LossUnit): LossParts | undefined =>
    parts.length > 1 && inUnit(1, unit) !== undefined
      ? Object.fromEntries(law.parts.map((part, i) => [part, inUnit(parts[i], unit)]))
      : undefined;
  const harmonics = ellipses.flatMap(({ order, ...size }, i) =>
    losses[i] >= LISTED_SHARE * total
      ? [{ order, frequencyHz: order * frequencyHz, ...size, ...inBoth(losses[i]) }]
      : [],
  );
  const { bPeakT, axisRatio } = largestOf(ellipses);
  return {
    ...{ frequencyHz, bPeakT, axisRatio, temperatureC: law.temperatureC },
    ...inBoth(total),
    energyJPerM3: inUnit(total / frequencyHz, 'W/m3'),
    partsWPerKg: partsIn('W/kg'),
    partsWPerM3: partsIn('W/m3'),
    circularPercent: (100 * origins.circular.all) / total,
    harmonics: 'bT' in flux ? harmonics : undefined,
    ...verdict,
    warnings: [...warnings, ...verdict.warnings],
  };
}

function sumOver(
  ellipses: readonly Ellipse[],
  law: EllipseLaw,
  fundamentalHz: number,
): { parts: number[]; losses: number[]; origins: LossOrigins } {
  const parts = law.parts.map(() => 0);
  const origins = { alternating: { all: 0, outside: 0 }, circular: { all: 0, outside: 0 } };
  const losses = ellipses.map(({ order, bPeakT, axisRatio }) => {
    const weights = ellipseWeights(axisRatio);
    let sum = 0;
    for (const shape of ['alternating', 'circular'] as const) {
      const isOutside = law[shape].isOutsideData(order * fundamentalHz, bPeakT);
      law[shape].lossAt(order * fundamentalHz, bPeakT).forEach((whole, part) => {
        const loss = weights[shape] * whole;
        parts[part] += loss;
        origins[shape].all += loss;
        if (isOutside) origins[shape].outside += loss;
        sum += loss;
      });
    }
    return sum;
  });
  return { parts, losses, origins };
}

function ellipsesOfPoint(flux: EllipticalFlux): { ellipses: Ellipse[]; warnings: string[] } {
  const { frequencyHz, bPeakT, axisRatio, temperatureC = 0 } = flux;
  if (!(frequencyHz > 0 && bPeakT > 0 && temperatureC > -273.15)) {
    throw new InputError(
      `There is no loss at ${describePoint(flux)}. Give a frequency and a flux density above zero, and a temperature above −273.15 °C.`,
    );
  }
  if (!(axisRatio >= 0 && axisRatio <= 1)) {
    throw new InputError(
      `An axis ratio of ${axisRatio} is no minor axis over a major one. Give one from 0, alternating, to 1, a circle.`,
    );
  }
  return { ellipses: [{ order: 1, bPeakT, axisRatio }], warnings: [] };
}

function ellipsesOfLocus({ bT, frequencyHz }: FluxLocus): {
  ellipses: Ellipse[];
  warnings: string[];
} {
  const steps = bT.at(0)?.length ?? 0;
  const isWhole = bT.every((axis) => axis.length === steps && axis.every(Number.isFinite));
  if (!(steps >= FEWEST_STEPS && isWhole && frequencyHz > 0)) {
    throw new InputError(
      `A locus needs a frequency above zero, and the same number of finite samples, ${FEWEST_STEPS} or more, on every axis.`,
    );
  }
  const decomposition = decomposeLocus(bT);
  const ellipses = decomposition.ellipses
    .map((ellipse) => ({ order: ellipse.order, ...sizeOfEllipse(ellipse) }))
    .filter(({ bPeakT }) => bPeakT >= FAINTEST_T);
  if (ellipses.length === 0) throw new InputError('B never changes. Give one whole period.');
  const biasT = Math.hypot(...decomposition.meanT);
  const bias = `The locus has a DC bias of ${rounded(biasT, 3)} T, which adds loss that the model leaves out.`;
  return { ellipses, warnings: biasT > BIAS_SHARE * largestOf(ellipses).bPeakT ? [bias] : [] };
}

function largestOf(ellipses: readonly Ellipse[]): Ellipse {
  return ellipses.reduce((a, b) => (b.bPeakT > a.bPeakT ? b : a));
}
