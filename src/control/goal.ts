import {
  delayedBy,
  derivativeOf,
  type Harmonics,
  harmonicsOf,
  lagOf,
  oddPartOf,
  summed,
  synthesize,
  weighted,
} from '../signal/harmonics.js';
import { largestMagnitude } from '../signal/samples.js';
import { sampleShape } from './shape.js';
import type { Target } from './target.js';

/** A target in the form that the learning laws use. */
export interface Goal extends Target {
  /** The shape at an amplitude of one, with sin θ as its fundamental. */
  readonly unit: Harmonics;
  /** The second half period mirrors the first, so any even harmonic is a fault. */
  readonly isSymmetric: boolean;
  /** Its steepest slope over that of a sine. */
  readonly steepness: number;
}

export function goalOf(target: Target, samplesPerPeriod: number): Goal {
  const sampled = harmonicsOf(sampleShape(target.shape, samplesPerPeriod));
  const unit = delayedBy(sampled, -lagOf(sampled));
  const evenPart = synthesize(summed(unit, oddPartOf(unit), -1), samplesPerPeriod);
  return {
    ...target,
    unit,
    isSymmetric: target.biasAPerM === 0 && largestMagnitude(evenPart) < 1e-3,
    steepness: largestMagnitude(
      synthesize(
        derivativeOf(roundedOff(unit, samplesPerPeriod / 8), 1 / (2 * Math.PI)),
        samplesPerPeriod,
      ),
    ),
  };
}

/** A zero-phase low-pass filter: flat up to half of `band`, and zero from `band` on. */
export function passedShare(order: number, band: number): number {
  const position = (2 * order) / band - 1;
  return position <= 0 ? 1 : position >= 1 ? 0 : 1 - position * position * (3 - 2 * position);
}

/** Round a shape's corners so that it fits inside `band` with hardly any overshoot of its slope. */
export function roundedOff(shape: Harmonics, band: number): Harmonics {
  return weighted(shape, (order) => (order < band ? (1 - (order / band) ** 2) ** 3 : 0));
}
