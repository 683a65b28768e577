import { JilesAtherton as JilesAthertonLaw } from '../../src/models/hysteresis/laws/jiles-atherton.js';
import { StopModel } from '../../src/models/hysteresis/laws/stop.js';
import type { HysteresisModel } from '../../src/models/hysteresis/model.js';

/** Static laws unlike the simulator's own, so that the controller is also judged on loops that it was not built beside. */

/** A soft steel whose minor loops drift and do not close. */
export class JilesAtherton extends JilesAthertonLaw {
  constructor(parameters = { msAPerM: 1.45e6, aAPerM: 90, kAPerM: 55, c: 0.2, alpha: 1.2e-4 }) {
    super(parameters);
  }
}

/** A square loop whose knee is nearly a corner: the permeability falls a thousandfold within 50 mT. */
export function wallLoop(): HysteresisModel {
  return new StopModel({
    midline: [{ jT: 1.55, kneeAPerM: 60, sharpness: 6 }],
    coercivityAPerM: 25,
    widening: 0,
    opensOverT: [0.005, 0.05],
    shareExponent: 0,
  });
}
