import { type DcState, URGENT_SHARE } from '../../../src/control/dc-control.js';
import type { OneAxisBench } from './bench.js';

/** DC flux is corrected above this, which leaves a margin to the 5 mT that a point may keep. */
export const NULLED_T = 0.0015;
/** The estimate of the settling time grows as the loop centres. */
const WAIT_MARGIN = 1.4;
const PERIODS_BETWEEN_LOOKS = 4;

/** Let DC settle, unless it is carrying the current toward its limit. */
export async function waitForDc(
  bench: OneAxisBench,
  { unsettledS }: Pick<DcState, 'unsettledS'>,
): Promise<void> {
  const alarmAPerM = Math.max(URGENT_SHARE * bench.fieldLimitAPerM, 1.02 * bench.peakAPerM);
  let left = Math.ceil(WAIT_MARGIN * unsettledS * bench.timing.frequencyHz);
  for (; left > 0 && bench.peakAPerM <= alarmAPerM; left -= PERIODS_BETWEEN_LOOKS) {
    bench.checkpoint();
    await bench.inputs.wait(Math.min(left, PERIODS_BETWEEN_LOOKS));
    await bench.inputs.expect(bench.inputs.peaksV);
  }
}

export function hasDcFlux({ fluxT }: DcState): boolean {
  return Math.abs(fluxT) > NULLED_T;
}
