import { delayedBy, type Harmonics, integralOf, lagOf } from '../signal/harmonics.js';

/** All that the controller ever learns from: a drive and the steady response to it. */
export interface Observation {
  readonly frequencyHz: number;
  readonly driveV: Harmonics;
  readonly hAPerM: Harmonics;
  /** The rate of the flux that is controlled, B or J. */
  readonly rateTPerS: Harmonics;
  /** Root mean square noise in each harmonic. */
  readonly noise: { readonly hAPerM: number; readonly rateTPerS: number };
  /** How long the drive had been playing. */
  readonly settledForS: number;
}

export function fluxOf({ rateTPerS, frequencyHz }: Observation): Harmonics {
  return integralOf(rateTPerS, frequencyHz);
}

/** Shift time so that the flux's fundamental is sin θ. The bench cannot tell, and loops then line up. */
export function aligned(observation: Observation): Observation {
  const advance = -lagOf(fluxOf(observation));
  return {
    ...observation,
    driveV: delayedBy(observation.driveV, advance),
    hAPerM: delayedBy(observation.hAPerM, advance),
    rateTPerS: delayedBy(observation.rateTPerS, advance),
  };
}
