import type { Harmonics } from '../../signal/harmonics.js';
import type { Goal } from '../goal.js';
import type { CircuitModel } from '../identification/circuit.js';
import type { LoopModel } from '../identification/loop-model.js';
import type { Observation } from '../observation.js';

/** What a law may know. Time is shifted so that the fundamental of the flux is sin θ. */
export interface Situation {
  readonly goal: Goal;
  /** The amplitude of flux to aim at now; where the field is followed, the most that is safe. */
  readonly amplitudeT: number;
  /** What the update starts from. With the output at rest, all its signals are zero. */
  readonly from: Observation;
  readonly isAtRest: boolean;
  /** H itself is to take the goal's shape. Otherwise the flux is. */
  readonly followsField: boolean;
  readonly mode: 'voltage' | 'current';
  readonly circuit: CircuitModel;
  readonly loop: LoopModel;
  /** The harmonic at which learning must have faded out. */
  readonly band: number;
  /** One, or less after the error has grown. */
  readonly boldness: number;
  /** The change of the mean field that the controller makes with this update. */
  readonly meanStepAPerM: number;
}

export interface Proposal {
  /** Without DC, which is the controller's. */
  driveV: Harmonics;
  /** The response that the law expects. The controller checks it against the limits. */
  hAPerM: Harmonics;
  rateTPerS: Harmonics;
}

/** A learning law: a measurement goes in, the next drive comes out. */
export interface Law {
  propose(situation: Situation): Proposal;
  /** Updates allowed for a point unless the test says otherwise. */
  readonly maxUpdates: number;
  /** Updates without progress after which a point is given up. */
  readonly patience: number;
  /** Whether it learns the plant: a full step is then worth trying again, and a miss that repeats will stay. */
  readonly identifies: boolean;
  /** False where the user fixed the gain. */
  readonly mayBackOff: boolean;
}
