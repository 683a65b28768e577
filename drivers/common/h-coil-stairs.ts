/**
 * An output is a staircase. The eddy field follows dB/dt, so an H coil gets it as a spike at each
 * edge, and inputs on the output's clock either hit or miss them all. The error is twice what the
 * drive's path passes at the stairs' rate, times the dynamic share of the loss.
 */

import { InputError } from '../../src/errors.js';
import { rounded } from '../../src/text.js';

export const COIL_RATE_PER_BANDWIDTH = 30;

/** Refuses stairs at `rateHz` behind a drive that passes them on. `remedy` is given the bandwidth that would do. */
export function checkStairsSuitHCoil(
  { frequencyHz, rateHz }: { frequencyHz: number; rateHz: number },
  bandwidthHz: number,
  remedy: (cornerHz: number) => string,
): void {
  const cornerHz = rateHz / COIL_RATE_PER_BANDWIDTH;
  if (bandwidthHz <= cornerHz) return;
  throw new InputError(
    `An H coil turns the stairs of the output into spikes. Behind a fast amplifier they can put the loss at ${rounded(frequencyHz)} Hz off by tens of per cent. ${remedy(cornerHz)}`,
  );
}
