import { z } from 'zod';
import { sizeOf } from '../../signal/complex.js';
import {
  delayedBy,
  derivativeOf,
  type Harmonics,
  integralOf,
  lagOf,
  summed,
  weighted,
  harmonicsOf,
  magnitudeOf,
} from '../../signal/harmonics.js';
import { passedShare, roundedOff } from '../goal.js';
import { gridOf, pathOf } from '../identification/trace.js';
import { fluxOf } from '../observation.js';
import type { Law, Proposal, Situation } from './law.js';

export const pIlcSchema = z.strictObject({
  method: z.literal('p-ilc'),
  gain: z
    .number()
    .positive()
    .max(100)
    .optional()
    .describe("In units of the inverse of the plant's largest gain."),
  integralGain: z
    .number()
    .min(0)
    .default(0)
    .describe('The same units, over an angle of the period in radians.'),
  derivativeGain: z.number().min(0).default(0),
  cutoffHarmonic: z
    .number()
    .min(2)
    .default(120)
    .describe('Where the low-pass filter reaches zero.'),
});

type Settings = z.infer<typeof pIlcSchema>;

/** The frequency at which a time derivative is one over the angle θ. */
const ANGLE_HZ = 1 / (2 * Math.PI);

/** Proportional iterative learning: Ducharne and others, Fractal Fract. 8, 176 (2024), (29) and (30). */
export function pIlcLaw(settings: Settings): Law {
  return {
    propose: (situation) => propose(settings, situation),
    maxUpdates: 600,
    patience: 100,
    identifies: false,
    mayBackOff: settings.gain === undefined,
  };
}

function propose(settings: Settings, situation: Situation): Proposal {
  const { from, circuit, boldness } = situation;
  const band = Math.min(situation.band, settings.cutoffHarmonic);
  const { error, voltsPerUnit } = errorOf(situation, band);
  const proportional = weighted(error, () => settings.gain ?? 1);
  const correction = summed(
    summed(proportional, integralOf(error, ANGLE_HZ), settings.integralGain),
    derivativeOf(error, ANGLE_HZ),
    settings.derivativeGain,
  );
  const filtered = weighted(
    correction,
    (order) => boldness * voltsPerUnit * passedShare(order, band),
  );
  const { polarity, lagPeriods } = circuit.lagAt(from.frequencyHz);
  // The law has no picture of the specimen, so it expects only that the response stays as it is.
  return {
    driveV: summed(from.driveV, delayedBy(filtered, -lagPeriods), polarity),
    hAPerM: from.hAPerM,
    rateTPerS: from.rateTPerS,
  };
}

/** The error in the signal that is in phase with the drive, and the inverse of the largest gain to it. */
function errorOf(situation: Situation, band: number): { error: Harmonics; voltsPerUnit: number } {
  const { goal, amplitudeT, from, mode, circuit, followsField } = situation;
  const omega = 2 * Math.PI * from.frequencyHz;
  const shape =
    goal.shape.shape === 'sine' || goal.shape.shape === 'harmonics'
      ? goal.unit
      : roundedOff(goal.unit, band);
  const voltsPerField = sizeOf(circuit.response.perField(omega));
  if (followsField) {
    const wanted = weighted(delayedBy(shape, lagOf(from.hAPerM)), () => goal.peak);
    return { error: summed(wanted, from.hAPerM, -1), voltsPerUnit: voltsPerField };
  }
  const error = summed(
    weighted(shape, () => amplitudeT),
    fluxOf(from),
    -1,
  );
  if (mode === 'current')
    return { error, voltsPerUnit: voltsPerField * softestFieldPerTesla(situation) };
  return {
    error: derivativeOf(error, from.frequencyHz),
    voltsPerUnit: sizeOf(circuit.response.perRate(omega)),
  };
}

/** Of the fundamentals, at half the amplitude: about where the specimen yields most easily. */
function softestFieldPerTesla({ goal, amplitudeT, from, loop }: Situation): number {
  const rateTPerS = derivativeOf(
    weighted(goal.unit, () => amplitudeT / 2),
    from.frequencyHz,
  );
  const hAPerM = loop.fieldAlong(pathOf(rateTPerS, from.frequencyHz, gridOf(from)));
  return magnitudeOf(harmonicsOf(hAPerM), 1) / amplitudeT;
}
