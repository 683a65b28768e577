import { MU0_H_PER_M } from '../../../constants.js';
import { cellAndShareOf, interpolate } from '../../../signal/interpolation.js';
import { amplitude, clamp, extent, geometricSteps } from '../../../signal/samples.js';
import { turningPointsOf } from '../cycle.js';
import type { ThinSheet } from '../dynamics.js';
import { dragHysterons, type PlayLaw } from '../laws/play.js';
import { stored } from '../tables.js';
import { knotsAlong } from './knots.js';
import {
  type Cycle,
  fieldScalesAPerM,
  fluxStepT,
  halfWidthAPerM,
  type Observations,
  type ObservedLoop,
  reachOf,
  samplesAlong,
} from './observations.js';
import { continuedToSaturation } from './play-tail.js';
import {
  CompressibleEquations,
  fitSmoothly,
  indicesFrom,
  type Penalty,
  smoothAlong,
} from './smooth-fit.js';
import { type ThinSheetTerms, thinSheetTerms } from './thin-sheet-terms.js';

/** The weights bend only at every fifth knot of the midline. */
const CELLS = 40;
const CELLS_PER_WEIGHT = 5;
const WEIGHT_KNOTS = CELLS / CELLS_PER_WEIGHT + 1;
const SAMPLES_PER_LOOP = 96;
/** A miss of 1 % in a loop's area counts as this many per cent, rms, in its shape. */
export const AREA_WEIGHT = 4;
/** Unless the data say otherwise, a hysteron's field goes as its width to this power, as in Steinmetz's B^1.6. */
const SHARE_EXPONENT = 0.6;

/**
 * H is linear in the midline's slopes, the weights and the dynamic coefficients, so one fit to all
 * the loops finds the static law and the thin sheet model together. Loops need not be slow.
 */
export function fitPlay(observed: Observations): { law: PlayLaw; dynamics: ThinSheet | undefined } {
  const cycles = [...observed.loops, ...observed.losses];
  const grid = gridFor(cycles, observed);
  const dynamic = thinSheetTerms(cycles, observed.eddy);
  const { knotsT, widthsT, staticSize } = grid;
  const equations = new CompressibleEquations(staticSize + dynamic.columns);
  for (const cycle of cycles) addCycle(equations, cycle, grid, dynamic);
  for (const { hAPerM, bT } of observed.tips.filter((tip) => tip.bT <= knotsT[CELLS])) {
    const row = new Float64Array(equations.size);
    fillStaticRow(
      row,
      grid,
      bT,
      widthsT.map((widthT) => Math.max(0, bT - widthT)),
    );
    equations.add(row, hAPerM, (observed.loops.length > 0 ? 0.5 : 1) / hAPerM);
  }

  const shares = widthsT.map((widthT) => (widthT / knotsT[CELLS]) ** SHARE_EXPONENT);
  const total = shares.reduce((sum, share) => sum + share);
  const unitWeights = shares.map((share, k) => share / total / widthsT[k]);
  const coefficientsOf = (values: Float64Array): Float64Array => {
    const coefficients = new Float64Array(equations.size);
    for (let i = CELLS; i < staticSize; i++)
      coefficients[i] = values[i] * unitWeights[(i - CELLS) % widthsT.length];
    for (let knot = 0; knot < WEIGHT_KNOTS - 1; knot++) {
      const least = leastSlope(grid, coefficients, knot);
      for (let cell = knot * CELLS_PER_WEIGHT; cell < (knot + 1) * CELLS_PER_WEIGHT; cell++)
        coefficients[cell] = values[cell] + least;
    }
    coefficients.set(dynamic.coefficientsOf(values.subarray(staticSize)), staticSize);
    return coefficients;
  };
  const curveAt = (bT: number): number => interpolate(observed.curve.bT, observed.curve.hAPerM, bT);
  let slope = 1 / MU0_H_PER_M;
  // A midline is steepest at B = 0, where a normal curve is not.
  const slopes = indicesFrom(CELLS - 1, CELLS, -1).map((cell) => {
    const riseAPerM = curveAt(knotsT[cell + 1]) - curveAt(knotsT[cell]);
    return (slope = Math.min(slope, riseAPerM / (knotsT[cell + 1] - knotsT[cell]) || slope));
  });
  const values = fitSmoothly({
    equations,
    start: [
      ...slopes.toReversed(),
      ...Array<number>(staticSize - CELLS).fill(grid.halfWidthAPerM),
      ...dynamic.start,
    ],
    coefficientsOf,
    penalties: [...staticPenalties(widthsT.length), ...dynamic.penalties(staticSize)],
  });
  return {
    law: continuedToSaturation(lawOf(grid, coefficientsOf(values)), observed.curve),
    dynamics: dynamic.lawOf(values.subarray(staticSize)),
  };
}

/** A row holds the midline's slope in each cell, then the weights knot by knot, then the dynamic terms. */
interface Grid {
  knotsT: number[];
  weightKnotsT: number[];
  widthsT: Float64Array;
  staticSize: number;
  halfWidthAPerM: number;
}

function gridFor(cycles: readonly Cycle[], { curve }: Observations): Grid {
  const topT = reachOf(cycles);
  const peaks = extent(cycles.map(({ bT }) => amplitude(bT)));
  const narrowestT = clamp(peaks.min / 8, topT / 2000, topT / 150);
  const steps = Math.ceil(Math.log((0.8 * topT) / narrowestT) / Math.log(1.5));
  const wide = cycles.filter(({ bT }) => amplitude(bT) >= 0.7 * peaks.max);
  const halfWidth = Math.min(...wide.map(halfWidthAPerM));
  const knotsT = knotsAlong(curve, topT, 4 * halfWidth, CELLS);
  return {
    knotsT,
    weightKnotsT: knotsT.filter((_, i) => i % CELLS_PER_WEIGHT === 0),
    widthsT: Float64Array.from(geometricSteps(narrowestT, 0.8 * topT, steps), (r) => stored(r, 4)),
    staticSize: CELLS + WEIGHT_KNOTS * (steps + 1),
    halfWidthAPerM: halfWidth,
  };
}

function fillStaticRow(row: Float64Array, grid: Grid, bT: number, hysteronsT: Float64Array): void {
  const { knotsT, weightKnotsT } = grid;
  const sizeT = Math.abs(bT);
  for (let cell = 0; cell < CELLS && knotsT[cell] < sizeT; cell++)
    row[cell] = Math.sign(bT) * (Math.min(sizeT, knotsT[cell + 1]) - knotsT[cell]);
  const [knot, share] = cellAndShareOf(weightKnotsT, sizeT);
  const count = hysteronsT.length;
  for (let k = 0, at = CELLS + knot * count; k < count; k++, at++) {
    row[at] = (1 - share) * (bT - hysteronsT[k]);
    row[at + count] = share * (bT - hysteronsT[k]);
  }
}

/** One equation for the area and, where H was recorded, one for each of some samples. */
function addCycle(
  equations: CompressibleEquations,
  cycle: Cycle | ObservedLoop,
  grid: Grid,
  dynamic: ThinSheetTerms,
): void {
  const { bT, rateTPerS, energyJPerM3 } = cycle;
  const hysteronsT = new Float64Array(grid.widthsT.length);
  const turns = turningPointsOf(bT);
  for (const i of [...turns, turns[0]]) dragHysterons(hysteronsT, grid.widthsT, bT[i]);
  const chosen = new Set('hAPerM' in cycle ? samplesAlong(cycle, SAMPLES_PER_LOOP) : []);
  const row = new Float64Array(equations.size);
  const scales = 'hAPerM' in cycle ? fieldScalesAPerM(cycle) : [];
  const dynamicRow = row.subarray(grid.staticSize);
  const areaRow = row.slice();
  let areaJPerM3 = energyJPerM3;
  for (let step = 1; step <= bT.length; step++) {
    const i = (turns[0] + step) % bT.length;
    dragHysterons(hysteronsT, grid.widthsT, bT[i]);
    fillStaticRow(row.fill(0), grid, bT[i], hysteronsT);
    dynamic.fillRow(dynamicRow, bT[i], rateTPerS[i]);
    const knownAPerM = dynamic.knownEddy * rateTPerS[i];
    const stepT = fluxStepT(bT, i);
    for (let j = 0; j < row.length; j++) areaRow[j] += stepT * row[j];
    areaJPerM3 -= stepT * knownAPerM;
    if ('hAPerM' in cycle && chosen.has(i)) {
      const weight = 1 / (scales[i] * Math.sqrt(chosen.size));
      equations.add(row, cycle.hAPerM[i] - knownAPerM, weight);
    }
  }
  equations.add(areaRow, areaJPerM3, (chosen.size > 0 ? AREA_WEIGHT : 1) / energyJPerM3);
}

/** What the midline's slope must exceed for dH/dB > 0 on every branch, rounded off to suit the solver. */
function leastSlope(
  { widthsT, weightKnotsT }: Grid,
  coefficients: Float64Array,
  knot: number,
): number {
  let sum = 0;
  for (let k = 0, at = CELLS + knot * widthsT.length; k < widthsT.length; k++, at++) {
    const from = coefficients[at];
    const to = coefficients[at + widthsT.length];
    sum += widthsT[k] * Math.sqrt((to - from) ** 2 + (0.005 * (to + from)) ** 2);
  }
  return sum / (weightKnotsT[knot + 1] - weightKnotsT[knot]);
}

function staticPenalties(count: number): Penalty[] {
  const byKnot = indicesFrom(CELLS, WEIGHT_KNOTS, count).map((first) => indicesFrom(first, count));
  const byWidth = indicesFrom(CELLS, count).map((first) => indicesFrom(first, WEIGHT_KNOTS, count));
  // Above all, the hysterons' shares of the field change slowly with B.
  const twists = byKnot.slice(1).flatMap((run) =>
    run.slice(1).map((i) => ({
      indices: [i, i - 1, i - count, i - count - 1],
      factors: [1, -1, -1, 1],
      weight: 0.03,
    })),
  );
  return [
    ...smoothAlong(indicesFrom(0, CELLS), 1, 0.01),
    ...smoothAlong(indicesFrom(0, CELLS), 2, 0.03),
    ...byKnot.flatMap((run) => [...smoothAlong(run, 1, 0.005), ...smoothAlong(run, 2, 0.02)]),
    ...byWidth.flatMap((run) => smoothAlong(run, 1, 0.01)),
    ...twists,
  ];
}

function lawOf({ knotsT, weightKnotsT, widthsT }: Grid, coefficients: Float64Array): PlayLaw {
  let hAPerM = 0;
  return {
    model: 'play',
    widthsT: [...widthsT],
    bT: knotsT,
    midlineAPerM: knotsT.map((bT, i) =>
      i === 0 ? 0 : (hAPerM += coefficients[i - 1] * (bT - knotsT[i - 1])),
    ),
    weightsAPerMT: knotsT.map((bT) => {
      const [knot, share] = cellAndShareOf(weightKnotsT, bT);
      return indicesFrom(CELLS + knot * widthsT.length, widthsT.length).map(
        (at) => (1 - share) * coefficients[at] + share * coefficients[at + widthsT.length],
      );
    }),
  };
}
