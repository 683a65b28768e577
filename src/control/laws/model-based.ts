import { z } from 'zod';
import {
  delayedBy,
  derivativeOf,
  type Harmonics,
  harmonicsOf,
  lagOf,
  magnitudeOf,
  oddPartOf,
  summed,
  synthesize,
  weighted,
} from '../../signal/harmonics.js';
import { added, amplitude, mean } from '../../signal/samples.js';
import { passedShare, roundedOff } from '../goal.js';
import { gridOf, pathOf } from '../identification/trace.js';
import { fluxOf, type Observation } from '../observation.js';
import type { Law, Proposal, Situation } from './law.js';

export const modelBasedSchema = z.strictObject({ method: z.literal('model-based') });

const FADING = 0.3;

/**
 * Ask the identified loop what field the wanted flux needs beyond the measured one, and the
 * identified circuit what drive gives that field and that flux.
 */
export const modelBasedLaw: Law = {
  propose,
  maxUpdates: 60,
  patience: 12,
  identifies: true,
  mayBackOff: true,
};

function propose(situation: Situation): Proposal {
  const { goal, circuit, band, followsField } = situation;
  const learnsEven = !goal.isSymmetric || isNearlyThere(situation);
  const from = learnsEven ? situation.from : symmetrised(situation.from);
  const { frequencyHz } = from;

  const steps = followsField
    ? stepsForField(situation, from)
    : stepsForFlux(situation, from, learnsEven);
  const rateStep = derivativeOf(steps.fluxT, frequencyHz);
  // What lies outside the band cannot be corrected, so it is let fade.
  const kept = weighted(from.driveV, (order) => 1 - FADING * (1 - passedShare(order, band)));
  const driveV = summed(kept, circuit.driveFor(steps.hAPerM, rateStep, frequencyHz, band));
  return {
    driveV: learnsEven ? driveV : oddPartOf(driveV),
    hAPerM: summed(from.hAPerM, steps.hAPerM),
    rateTPerS: summed(from.rateTPerS, rateStep),
  };
}

interface Steps {
  fluxT: Harmonics;
  hAPerM: Harmonics;
}

function stepsForFlux(situation: Situation, from: Observation, learnsEven: boolean): Steps {
  const { goal, amplitudeT, loop, band, isAtRest, meanStepAPerM } = situation;
  const { frequencyHz } = from;
  const grid = gridOf(from);
  const fluxT = stepToward(goal.unit, amplitudeT, fluxOf(from), situation, grid);
  const wanted = pathOf(
    summed(from.rateTPerS, derivativeOf(fluxT, frequencyHz)),
    frequencyHz,
    grid,
  );
  const neededAPerM = loop.fieldAlong(wanted);
  let stepAPerM = isAtRest
    ? neededAPerM
    : added(neededAPerM, loop.fieldAlong(pathOf(from.rateTPerS, frequencyHz, grid)), -1);
  if (learnsEven) {
    // The mean field is set by the drive's DC, so the flux slides until the mean fits.
    const slopes = loop.midlineSlopesAlong(wanted);
    stepAPerM = added(stepAPerM, slopes, (meanStepAPerM - mean(stepAPerM)) / (mean(slopes) || 1));
  }
  return {
    fluxT,
    hAPerM: weighted(harmonicsOf(stepAPerM), (order) =>
      order === 0 ? 0 : passedShare(order, band),
    ),
  };
}

function stepsForField(situation: Situation, from: Observation): Steps {
  const { goal, amplitudeT, loop, band } = situation;
  const grid = gridOf(from);
  const path = pathOf(from.rateTPerS, from.frequencyHz, grid);
  const peakAPerM = Math.min(goal.peak, 3 * amplitude(synthesize(from.hAPerM, grid)));
  const hAPerM = stepToward(
    delayedBy(goal.unit, lagOf(from.hAPerM)),
    peakAPerM,
    from.hAPerM,
    situation,
    grid,
  );
  const modelled = loop.fieldAlong(path);
  const stepT = added(
    loop.fluxUnder(added(modelled, synthesize(hAPerM, grid)), path),
    loop.fluxUnder(modelled, path),
    -1,
  );
  const growthT = amplitude(added(path.fluxT, stepT)) - path.amplitudeT;
  const allowedT = Math.max(amplitudeT - path.amplitudeT, 0);
  const share = situation.mode === 'voltage' && growthT > allowedT ? allowedT / growthT : 1;
  return {
    fluxT: weighted(harmonicsOf(stepT), (order) => share * passedShare(order, band)),
    hAPerM: weighted(hAPerM, () => share),
  };
}

/** The part of the error that is learned, sized so that the peak lands on its goal whatever stays unlearned. */
function stepToward(
  unit: Harmonics,
  peak: number,
  measured: Harmonics,
  { goal, band, boldness }: Situation,
  grid: number,
): Harmonics {
  const hasCorners = goal.shape.shape !== 'sine' && goal.shape.shape !== 'harmonics';
  const shape = hasCorners ? roundedOff(unit, band) : unit;
  const error = weighted(
    summed(
      weighted(shape, () => peak),
      measured,
      -1,
    ),
    (order) => (order === 0 ? 0 : passedShare(order, band)),
  );
  const reached = amplitude(synthesize(summed(measured, error), 2 * grid));
  return weighted(summed(error, shape, peak - reached), () => boldness);
}

/** Even harmonics of a symmetric goal come from DC flux at first, and only their small remainder is worth learning. */
function isNearlyThere({ goal, from, amplitudeT, isAtRest, followsField }: Situation): boolean {
  if (isAtRest) return false;
  const [measured, peak] = followsField ? [from.hAPerM, goal.peak] : [fluxOf(from), amplitudeT];
  const wanted = peak * magnitudeOf(goal.unit, 1);
  return (
    Math.abs(magnitudeOf(measured, 1) - wanted) < 0.03 * wanted &&
    magnitudeOf(measured, 2) < 0.02 * wanted
  );
}

function symmetrised(observation: Observation): Observation {
  const { driveV, hAPerM, rateTPerS } = observation;
  return {
    ...observation,
    driveV: oddPartOf(driveV),
    hAPerM: oddPartOf(hAPerM),
    rateTPerS: oddPartOf(rateTPerS),
  };
}
