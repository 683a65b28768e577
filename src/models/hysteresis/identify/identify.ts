import { MU0_H_PER_M } from '../../../constants.js';
import { InputError, MeasurementError } from '../../../errors.js';
import { amplitude, extent, largestMagnitude } from '../../../signal/samples.js';
import { listOf, rounded } from '../../../text.js';
import { fitErrorOf } from '../../loss/points.js';
import { saturationOf } from '../../normal-curve.js';
import { LOSS_SURFACE_EQUATION, THIN_SHEET_EQUATION } from '../dynamics.js';
import { type StaticLaw, staticLawSchema } from '../laws/index.js';
import { JILES_ATHERTON_EQUATION } from '../laws/jiles-atherton.js';
import { PLAY_EQUATION } from '../laws/play.js';
import { PREISACH_EQUATION } from '../laws/preisach.js';
import { SLOPE_TABLE_EQUATION } from '../laws/slope-table.js';
import type { HysteresisSection } from '../section.js';
import { stored } from '../tables.js';
import { fitJilesAtherton } from './jiles-atherton-fit.js';
import { areaErrorOn, errorOn } from './loop-errors.js';
import { fitLossSurface } from './loss-surface-fit.js';
import { canSeparate, type Observations, reachOf } from './observations.js';
import { fitPlay } from './play-fit.js';
import { fitPreisach } from './preisach-fit.js';
import { fitSlopeTable } from './slope-table-fit.js';
import { isConcentric, type StaticEvidence, staticLoopsOf } from './static-loops.js';

interface StaticEntry {
  summary: string;
  equation: string;
  fit: (evidence: StaticEvidence) => StaticLaw;
}

const play: StaticEntry = {
  summary: 'play hysterons on B: the closest fit, and the one to try first',
  equation: PLAY_EQUATION,
  fit: (evidence) => evidence.play,
};

const preisach: StaticEntry = {
  summary: 'an Everett table, from concentric loops or reversal curves',
  equation: PREISACH_EQUATION,
  fit: fitPreisach,
};

export const STATIC_MODELS: Readonly<Record<string, StaticEntry>> = {
  play,
  preisach,
  'jiles-atherton': {
    summary: 'five parameters, which GetDP takes',
    equation: JILES_ATHERTON_EQUATION,
    fit: fitJilesAtherton,
  },
  'slope-table': {
    summary: 'dB/dH over the major loop, with no memory',
    equation: SLOPE_TABLE_EQUATION,
    fit: fitSlopeTable,
  },
  'vector-play': { ...play, summary: 'play, which also answers for rotating flux' },
  'vector-preisach': {
    ...preisach,
    summary: "preisach, which also answers for rotating flux by Mayergoyz's model",
  },
};

export const DYNAMIC_MODELS = {
  'thin-sheet': {
    summary: 'adds the eddy and excess fields; the default',
    equation: THIN_SHEET_EQUATION,
  },
  'loss-surface': {
    summary: 'adds a table of the field over B and dB/dt',
    equation: LOSS_SURFACE_EQUATION,
  },
};

/** `named` may hold one static and one dynamic model. */
export function identify(observed: Observations, named: readonly string[]): HysteresisSection {
  const staticName = oneOf(STATIC_MODELS, named, 'static hysteresis law');
  const dynamicName = oneOf(DYNAMIC_MODELS, named, 'model of the dynamic field');
  const { loops, losses, curve } = observed;
  const cycles = [...loops, ...losses];
  const isRateSeparated = canSeparate(cycles);
  if (dynamicName === 'loss-surface' && !canSeparate(loops)) {
    throw new InputError(
      'The loss surface needs loops of about one peak at two frequencies or more. Add some, or fit thin-sheet.',
    );
  }
  if (dynamicName === 'thin-sheet' && !isRateSeparated && observed.eddy === undefined) {
    throw new InputError(
      'The thin sheet model needs loops or losses at two frequencies or more. Add some, or give --thickness-mm and --conductivity-s-per-m for its eddy field alone.',
    );
  }

  const first = fitPlay(observed);
  const evidence = { play: first.law, loops: staticLoopsOf(loops, first.dynamics) };
  if (evidence.loops.length === 0) {
    throw new MeasurementError(
      "The eddy currents alone would lose more than the loops' areas. Check the thickness, the conductivity and the frequency, or measure more slowly.",
    );
  }
  const entry = STATIC_MODELS[staticName ?? 'play'];
  const law = entry.fit(evidence);
  if (!staticLawSchema.safeParse(law).success) {
    throw new MeasurementError(
      `No sound ${law.model} law follows these loops. Check the units of H and B, or try another model.`,
    );
  }
  const dynamics =
    dynamicName === 'loss-surface' && first.dynamics
      ? fitLossSurface(loops, first.law, first.dynamics)
      : first.dynamics;
  const errors = loops.map((loop) => errorOn(loop, { law, dynamics }));
  const spanOf = (values: number[]): { min: number; max: number } =>
    extent(values.map((value) => stored(value)));
  return {
    model: staticName ?? dynamicName ?? 'play',
    equations: [entry.equation, ...(dynamics ? [DYNAMIC_MODELS[dynamics.model].equation] : [])],
    law,
    dynamics,
    saturationT: stored(
      law.model === 'jiles-atherton' ? MU0_H_PER_M * law.msAPerM : saturationOf(curve),
      4,
    ),
    range: {
      frequencyHz: spanOf(cycles.map(({ frequencyHz }) => frequencyHz)),
      bPeakT: spanOf((law.model === 'play' ? cycles : loops).map(({ bT }) => amplitude(bT))),
      maxBT: stored(reachOf(law.model === 'play' ? cycles : loops)),
      maxRateTPerS: stored(Math.max(...cycles.map(({ rateTPerS }) => largestMagnitude(rateTPerS)))),
      isRateSeparated,
    },
    error: fitErrorOf(errors.map(({ areaErrorPercent }) => areaErrorPercent / 100)),
    distance: fitErrorOf(errors.map(({ distancePercent }) => distancePercent / 100)),
    tableError:
      losses.length > 0
        ? fitErrorOf(losses.map((cycle) => areaErrorOn(cycle, { law, dynamics })))
        : undefined,
    loops: errors,
    limits: limitsOf(observed, isRateSeparated, evidence),
  };
}

function oneOf(models: object, named: readonly string[], kind: string): string | undefined {
  const own = [...new Set(named)].filter((name) => Object.hasOwn(models, name));
  if (own.length > 1)
    throw new InputError(`A card holds one ${kind}. Choose ${listOf(own, 'or')}.`);
  return own.at(0);
}

function limitsOf(
  { loops, losses, eddy }: Observations,
  isRateSeparated: boolean,
  evidence: StaticEvidence,
): string[] {
  const limits: string[] = [];
  const slowestHz = Math.min(...loops.map(({ frequencyHz }) => frequencyHz));
  if (!isRateSeparated && slowestHz > 0) {
    limits.push(
      `No two frequencies share a peak, so the static law still holds the ${eddy === undefined ? 'eddy and excess fields' : 'excess field'} of ${rounded(slowestHz)} Hz. Add loops at another frequency.`,
    );
  } else if (!isRateSeparated) {
    limits.push(
      `The loops count as quasi-static, so the model has no ${eddy === undefined ? 'eddy or excess' : 'excess'} loss. Loops or a loss table at several frequencies add it.`,
    );
  } else if (eddy === undefined) {
    limits.push(
      'Without the thickness and the conductivity, the eddy field is fitted, and its split from the excess field is loose.',
    );
  }
  if (losses.length > 0)
    limits.push(
      'The dynamic field rests on losses alone, so its course within a period is assumed.',
    );
  if (evidence.loops.every(isConcentric)) {
    const isAlone = evidence.loops.length === 1 && losses.length === 0;
    limits.push(
      isAlone
        ? 'One loop says little about smaller ones. Add concentric loops or reversal curves.'
        : 'Minor loops and DC bias are inferred from symmetric loops. Reversal curves would pin them down.',
    );
  }
  return limits;
}
