import type { DcState } from '../../../src/control/dc-control.js';
import type { Bench } from '../bench.js';

/** DC flux is corrected above this, which leaves a margin to the 5 mT that a point may keep. */
export const NULLED_T = 0.0015;
export const MOST_DC_FLUX_T = 0.005;
const LONGEST_WAIT_S = 30;
const MOST_WAITED_PERIODS = 2000;

/** Let DC settle, within bounds. The margin is for an estimate that grows as the loop centres. */
export async function waitForDc(
  bench: Bench,
  { unsettledS }: Pick<DcState, 'unsettledS'>,
): Promise<void> {
  const periods = Math.min(1.5 * unsettledS, LONGEST_WAIT_S) * bench.timing.frequencyHz;
  await bench.inputs.wait(Math.min(Math.ceil(periods), MOST_WAITED_PERIODS));
}

export function hasDcFlux({ fluxT }: DcState): boolean {
  return Math.abs(fluxT) > NULLED_T;
}
