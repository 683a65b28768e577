import { MU0_H_PER_M } from '../../../constants.js';
import { amplitude, extent, tabulate } from '../../../signal/samples.js';
import { periodicField, turningPointsOf } from '../cycle.js';
import { EverettTable } from '../laws/everett.js';
import { PlayModel, type PlayLaw } from '../laws/play.js';
import { type PreisachLaw, PreisachModel } from '../laws/preisach.js';
import { stored } from '../tables.js';
import { knotsAlong } from './knots.js';
import {
  fieldScalesAPerM,
  fluxStepT,
  halfWidthAPerM,
  type ObservedLoop,
  observedLoop,
  reachOf,
} from './observations.js';
import { AREA_WEIGHT } from './play-fit.js';
import {
  CompressibleEquations,
  fitSmoothly,
  indicesFrom,
  type Penalty,
  smoothAlong,
} from './smooth-fit.js';
import { isConcentric, type StaticEvidence } from './static-loops.js';

const LEVELS = 48;
/** The density's correction bends at every sixth level. */
const LEVELS_PER_NODE = 6;
const NODES = LEVELS / LEVELS_PER_NODE;

const BETWEEN_LOOPS = 10;
const BETWEEN_SAMPLES = 96;
/** The weight of a drawn loop, against a measured one. */
const BETWEEN_TRUST = 0.15;

/** Half the change of B that each cell of the Preisach plane holds, laid out as the rows of the Everett table. */
type Cells = number[][];

/**
 * A first Everett table is read from concentric loops at every level. No real material has
 * congruent minor loops, so its density is negative in places: these are cleared, and a smooth
 * factor on the rest is then fitted to the measured loops or reversal curves.
 */
export function fitPreisach({ loops, play }: StaticEvidence): PreisachLaw {
  const levelsAPerM = levelsFor(loops, play);
  const first = firstCells(levelsAPerM, play);
  const { shares, penalties } = correctionNodes();
  const cellsWith = (factorAt: (alpha: number, beta: number) => number, beyond: number): Cells =>
    first.map((row, i) =>
      row.map((cell, j) => cell * (i < LEVELS ? factorAt(i + 1, j - i - 1) : beyond)),
    );
  const tables = shares.map((shareAt) => tableOf(levelsAPerM, cellsWith(shareAt, 0)));
  const rest = tableOf(
    levelsAPerM,
    cellsWith(() => 0, 1),
  );

  const equations = new CompressibleEquations(tables.length);
  for (const loop of loops) addLoop(equations, loop, tables, rest, 1);
  for (const loop of loopsBetween(loops, play))
    addLoop(equations, loop, tables, rest, BETWEEN_TRUST);
  const factors = fitSmoothly({ equations, start: tables.map(() => 1), penalties });
  const cells = cellsWith(
    (alpha, beta) => shares.reduce((sum, shareAt, m) => sum + factors[m] * shareAt(alpha, beta), 0),
    1,
  );
  // The reversible cells keep dB/dH at μ0 or more.
  cells.forEach((row, i) => {
    const leastT = (MU0_H_PER_M * (levelsAPerM[i + 1] - levelsAPerM[i])) / 2;
    row[row.length - 1] = Math.max(row[row.length - 1], leastT);
  });
  return {
    model: 'preisach',
    levelsAPerM,
    everettT: summed(cells).map((row) => row.map((e) => stored(e, 10))),
  };
}

/** Symmetric loops of the play model, without which the factor would swing between a few measured ones. */
function loopsBetween(loops: readonly ObservedLoop[], play: PlayLaw): ObservedLoop[] {
  if (!loops.every(isConcentric)) return [];
  const topT = reachOf(loops);
  return indicesFrom(1, BETWEEN_LOOPS - 1).map((step) => {
    const peakT = (topT * step) / BETWEEN_LOOPS;
    const bT = tabulate(
      BETWEEN_SAMPLES,
      (i) => peakT * Math.cos((2 * Math.PI * i) / BETWEEN_SAMPLES),
    );
    return observedLoop({ bT, hAPerM: periodicField(new PlayModel(play), bT) });
  });
}

/** Along the normal curve through the data, then at the knots of its continuation. */
function levelsFor(loops: readonly ObservedLoop[], play: PlayLaw): number[] {
  const model = new PlayModel(play);
  const curve = { bT: play.bT, hAPerM: play.bT.map((bT) => model.fieldAt(bT)) };
  const measuredT = reachOf(loops);
  const bendAPerM = Math.min(...loops.map(halfWidthAPerM));
  return [
    ...knotsAlong(curve, measuredT, bendAPerM, LEVELS),
    ...play.bT.filter((bT) => bT > 1.001 * measuredT),
  ].map((bT) => stored(model.fieldAt(bT)));
}

function firstCells(levelsAPerM: readonly number[], play: PlayLaw): Cells {
  const levelAt = (place: number): number => Math.sign(place) * levelsAPerM[Math.abs(place)];
  const tipsT = levelsAPerM.map((h) => new PlayModel(play).fluxDensityAt(h));
  const rows = indicesFrom(1, LEVELS).map((alpha) => {
    const model = new PlayModel(play);
    model.moveTo(tipsT[alpha]);
    return indicesFrom(-alpha, 2 * alpha).map(
      (beta) => (tipsT[alpha] - model.fluxDensityAt(levelAt(beta))) / 2,
    );
  });
  const everettAt = (alpha: number, beta: number): number => {
    if (alpha <= beta) return 0;
    return alpha < -beta ? everettAt(-beta, -alpha) : rows[alpha - 1][alpha + beta];
  };
  return indicesFrom(1, levelsAPerM.length - 1).map((alpha) =>
    indicesFrom(-alpha, 2 * alpha).map((beta) => {
      if (alpha > LEVELS) return beta === alpha - 1 ? (tipsT[alpha] - tipsT[beta]) / 2 : 0;
      const inner = everettAt(alpha - 1, beta) - everettAt(alpha - 1, beta + 1);
      return Math.max(0, everettAt(alpha, beta) - everettAt(alpha, beta + 1) - inner);
    }),
  );
}

function summed(cells: Cells): number[][] {
  const rows: number[][] = [];
  for (const [i, row] of cells.entries()) {
    const sums = row.map(() => 0);
    let ownRow = 0;
    for (let j = row.length - 1; j >= 0; j--) {
      ownRow += row[j];
      // E(α − 1, −α) is the mirror image of E(α, 1 − α), which is already summed.
      sums[j] = ownRow + (j === 0 ? sums[1] : (rows.at(i - 1)?.[j - 1] ?? 0));
    }
    rows.push(sums);
  }
  return rows;
}

function tableOf(levelsAPerM: readonly number[], cells: Cells): EverettTable {
  const rows = summed(cells);
  return new EverettTable(levelsAPerM, (alpha, beta) => rows[alpha - 1][alpha + beta]);
}

/** Each node's share in each cell: tents over the plane, and tents of their own along the reversible diagonal. */
function correctionNodes(): {
  shares: ((alpha: number, beta: number) => number)[];
  penalties: Penalty[];
} {
  const tent = (place: number, node: number): number =>
    Math.max(0, 1 - Math.abs(place / LEVELS_PER_NODE - node));
  const nodes = indicesFrom(0, NODES + 1).flatMap((a) => {
    const reach = Math.min(a + 1, NODES);
    return indicesFrom(-reach, 2 * reach + 1).map((b) => ({ a, b }));
  });
  const runOf = (key: 'a' | 'b', value: number): number[] =>
    [...nodes.keys()].filter((m) => nodes[m][key] === value);
  const runs = [
    ...indicesFrom(0, NODES + 1).map((a) => runOf('a', a)),
    ...indicesFrom(-NODES, 2 * NODES + 1).map((b) => runOf('b', b)),
    indicesFrom(nodes.length, NODES + 1),
  ];
  return {
    shares: [
      ...nodes.map(
        ({ a, b }) =>
          (alpha: number, beta: number) =>
            beta === alpha - 1 ? 0 : tent(alpha - 0.5, a) * tent(beta + 0.5, b),
      ),
      ...indicesFrom(0, NODES + 1).map(
        (a) => (alpha: number, beta: number) => (beta === alpha - 1 ? tent(alpha - 0.5, a) : 0),
      ),
    ],
    penalties: runs.flatMap((run) => smoothAlong(run, 1, 0.02)),
  };
}

/** B is linear in the factors. Its misses are weighted as the misses of H that they mean. */
function addLoop(
  equations: CompressibleEquations,
  loop: ObservedLoop,
  tables: readonly EverettTable[],
  rest: EverettTable,
  trust: number,
): void {
  const { hAPerM, bT } = loop;
  const count = bT.length;
  const fluxes = tables.map((table) => periodicFlux(table, hAPerM));
  const targetsT = periodicFlux(rest, hAPerM).map((restT, i) => bT[i] - restT);
  const scales = fieldScalesAPerM(loop);
  const peakT = amplitude(bT);
  const { min, max } = extent(bT);
  const areaRow = new Float64Array(tables.length);
  let areaJPerM3 = 0;
  for (let i = 0; i < count; i++) {
    const row = tabulate(tables.length, (m) => fluxes[m][i]);
    const stepAPerM = fluxStepT(hAPerM, i);
    const steepness = Math.abs(stepAPerM / fluxStepT(bT, i)) / scales[i] || 0;
    const weight = Math.min(Math.hypot(steepness, 1 / peakT), 30 / peakT);
    const isTip = bT[i] === min || bT[i] === max;
    equations.add(
      row,
      targetsT[i],
      trust * (isTip ? Math.max(weight, AREA_WEIGHT / peakT) / 2 : weight / Math.sqrt(count)),
    );
    row.forEach((fluxT, m) => (areaRow[m] -= fluxT * stepAPerM));
    areaJPerM3 -= targetsT[i] * stepAPerM;
  }
  equations.add(areaRow, areaJPerM3, (trust * AREA_WEIGHT) / loop.energyJPerM3);
}

function periodicFlux(table: EverettTable, hAPerM: Float64Array): Float64Array {
  const model = new PreisachModel(table);
  const [start] = turningPointsOf(hAPerM);
  const bT = new Float64Array(hAPerM.length);
  for (let step = 0; step < bT.length; step++) {
    const i = (start + step) % bT.length;
    model.moveTo((bT[i] = model.fluxDensityAt(hAPerM[i])));
  }
  return bT;
}
