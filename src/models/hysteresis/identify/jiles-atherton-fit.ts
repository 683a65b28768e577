import { loopEnergyJPerM3, polarisationOf } from '../../../analysis/loop.js';
import { MU0_H_PER_M } from '../../../constants.js';
import { amplitude, evenSteps, largestMagnitude, meanProduct } from '../../../signal/samples.js';
import { solveLeastSquares } from '../../least-squares.js';
import { periodicField } from '../cycle.js';
import type { StaticLaw } from '../laws/index.js';
import {
  JilesAtherton,
  type JilesAthertonParameters,
  largestAlpha,
} from '../laws/jiles-atherton.js';
import { stored } from '../tables.js';
import { fieldScalesAPerM, halfWidthAPerM } from './observations.js';
import type { StaticEvidence } from './static-loops.js';

const MAX_LOOPS = 8;
/** No alloy saturates higher. */
const MOST_SATURATION_T = 2.5;

/** The starts come from the widest loop: Ms from its tip, k from its width, and a from its knee. */
export function fitJilesAtherton({ loops }: StaticEvidence): StaticLaw {
  const bySize = loops.toSorted((a, b) => amplitude(a.bT) - amplitude(b.bT));
  const count = Math.min(MAX_LOOPS, bySize.length);
  const picks = count === 1 ? [0] : evenSteps(0, bySize.length - 1, count - 1).map(Math.round);
  const chosen = picks.map((pick) => bySize[pick]);
  const tipAPerM =
    Math.max(...loops.map((loop) => largestMagnitude(polarisationOf(loop)))) / MU0_H_PER_M;
  const widthAPerM = halfWidthAPerM(bySize[bySize.length - 1]);

  // α is sought as a share of its limit, so that every trial is a permitted set.
  const parametersOf = ([excess, a, k, c, share]: Float64Array): JilesAthertonParameters => {
    const rest = {
      msAPerM: tipAPerM * (1 + Math.exp(excess)),
      aAPerM: widthAPerM * Math.exp(a - 1),
      kAPerM: widthAPerM * Math.exp(k - 1),
      c,
    };
    return { ...rest, alpha: share * Math.min(largestAlpha(rest), 0.5) };
  };
  const residualsAt = (values: Float64Array): Float64Array => {
    const parameters = parametersOf(values);
    return Float64Array.from(
      chosen.flatMap((loop) => {
        const { hAPerM, bT } = loop;
        const scales = fieldScalesAPerM(loop);
        const model = periodicField(new JilesAtherton(parameters), bT);
        const misses = model.map((h, i) => h - hAPerM[i]);
        return [
          // A poor Ms misses the tips by orders of magnitude, which must not decide the first steps.
          ...misses.map((miss, i) => Math.asinh(miss / scales[i]) / Math.sqrt(bT.length)),
          loopEnergyJPerM3({ hAPerM: misses, bT }) / loop.energyJPerM3,
        ];
      }),
    );
  };
  const mostExcess = Math.log(Math.max(0.05, MOST_SATURATION_T / MU0_H_PER_M / tipAPerM - 1));
  const starts = [
    [-2, 1, 1.2, 0.3, 0.3],
    [-1, 2.5, 1.2, 0.5, 0.8],
    [-3, 0, 1.2, 0.1, 0.5],
  ];
  const solutions = starts.map(([excess, a, k, c, share]) => {
    const { values } = solveLeastSquares({
      unknowns: [
        { start: excess, min: -9, max: mostExcess },
        { start: a, min: -3, max: 9 },
        { start: k, min: -2, max: 6 },
        { start: c, min: 0, max: 0.99 },
        { start: share, min: 0, max: 0.98 },
      ],
      residualsAt,
      tolerance: 1e-4,
    });
    const residuals = residualsAt(values);
    return { values, cost: meanProduct(residuals, residuals) };
  });
  const best = solutions.reduce((a, b) => (b.cost < a.cost ? b : a));
  const { msAPerM, aAPerM, kAPerM, c, alpha } = parametersOf(best.values);
  return {
    model: 'jiles-atherton',
    msAPerM: stored(msAPerM),
    aAPerM: stored(aAPerM),
    kAPerM: stored(kAPerM),
    c: stored(c),
    alpha: stored(alpha),
  };
}
