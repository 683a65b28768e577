import type { BenchDescription, Instrument } from '../../drivers/instrument.js';
import openSimulated from '../../drivers/simulated/index.js';

/** A driver: the simulated bench, holding another specimen than the one that the test describes. */
export default function open(
  {
    specimen,
    simulated,
  }: Pick<BenchDescription, 'specimen'> & { simulated: Record<string, unknown> },
  { rig }: BenchDescription,
): Promise<Instrument> {
  return openSimulated(simulated, { rig, specimen });
}
