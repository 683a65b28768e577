import type { Stamp } from '../../calibration/record.js';

/** By what the instrument said of itself: the simulated bench and the stand-ins all say so. */
export function isSimulated({
  driver,
  model,
  serialNumber,
  firmware,
}: Stamp['instrument']): boolean {
  return /simulated|stand-in/i.test([driver, model, serialNumber, firmware].join(' '));
}
