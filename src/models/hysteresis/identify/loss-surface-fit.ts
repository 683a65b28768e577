import { cellAndShareOf } from '../../../signal/interpolation.js';
import { evenSteps, geometricSteps, largestMagnitude, mean } from '../../../signal/samples.js';
import { periodicField } from '../cycle.js';
import { dynamicFieldOf, type LossSurface, type ThinSheet } from '../dynamics.js';
import { PlayModel, type PlayLaw } from '../laws/play.js';
import { stored } from '../tables.js';
import { fieldScalesAPerM, fluxStepT, type ObservedLoop, reachOf } from './observations.js';
import { AREA_WEIGHT } from './play-fit.js';
import { CompressibleEquations, fitSmoothly, indicesFrom, smoothAlong } from './smooth-fit.js';

const FLUX_CELLS = 12;
const RATE_CELLS = 6;

/**
 * S is what the static law leaves of the measured field. A triangle gives one line of it at one
 * rate and a sine a half ellipse; between them it takes the course of the thin sheet model.
 */
export function fitLossSurface(
  all: readonly ObservedLoop[],
  play: PlayLaw,
  thinSheet: ThinSheet,
): LossSurface {
  const loops = all.filter(({ frequencyHz }) => frequencyHz > 0);
  const topT = reachOf(loops);
  const slowest = Math.min(...loops.map(({ rateTPerS }) => mean(rateTPerS.map(Math.abs))));
  const fastest = Math.max(...loops.map(({ rateTPerS }) => largestMagnitude(rateTPerS)));
  const bT = evenSteps(-topT, topT, FLUX_CELLS).map((b) => stored(b, 4));
  const ratesTPerS = geometricSteps(slowest / 2, fastest, RATE_CELLS).map((rate) =>
    stored(rate, 4),
  );
  const roots = ratesTPerS.map(Math.sqrt);
  const thinSheetAt = dynamicFieldOf(thinSheet);
  const firstAPerM = bT.flatMap((b) => ratesTPerS.map((rate) => thinSheetAt(b, rate)));

  const equations = new CompressibleEquations(firstAPerM.length);
  const row = new Float64Array(equations.size);
  for (const loop of loops) {
    const staticAPerM = periodicField(new PlayModel(play), loop.bT);
    const scales = fieldScalesAPerM(loop);
    const areaRow = new Float64Array(equations.size);
    let areaJPerM3 = 0;
    loop.rateTPerS.forEach((rate, i) => {
      const [sign, root] = [Math.sign(rate), Math.sqrt(Math.abs(rate))];
      const [cell, u] = cellAndShareOf(bT, sign * loop.bT[i]);
      const [column, v] = cellAndShareOf(roots, root);
      const stepT = fluxStepT(loop.bT, i);
      row.fill(0);
      for (let corner = 0; corner < 4; corner++) {
        const [up, right] = [corner >> 1, corner & 1];
        const at = (cell + up) * roots.length + column + right;
        const share = (up ? u : 1 - u) * (right ? v : 1 - v);
        row[at] = (sign * share * firstAPerM[at] * root) / roots[column + right];
        areaRow[at] += stepT * row[at];
      }
      const restAPerM = loop.hAPerM[i] - staticAPerM[i];
      areaJPerM3 += stepT * restAPerM;
      equations.add(row, restAPerM, 1 / (scales[i] * Math.sqrt(loop.bT.length)));
    });
    equations.add(areaRow, areaJPerM3, AREA_WEIGHT / loop.energyJPerM3);
  }
  const byFlux = bT.map((_, i) => indicesFrom(i * roots.length, roots.length));
  const byRate = roots.map((_, j) => indicesFrom(j, bT.length, roots.length));
  const factors = fitSmoothly({
    equations,
    start: firstAPerM.map(() => 1),
    penalties: [
      ...byFlux.flatMap((run) => smoothAlong(run, 1, 0.05)),
      ...byRate.flatMap((run) => smoothAlong(run, 1, 0.02)),
    ],
  });
  const fieldsAPerM = byFlux.map((run) => run.map((at) => stored(factors[at] * firstAPerM[at], 6)));
  return { model: 'loss-surface', bT, ratesTPerS, fieldsAPerM };
}
