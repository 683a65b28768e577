import { z } from 'zod';
import { transportFor } from '../transports/connection.js';
import type { Amplifier } from './amplifier.js';
import { KepcoBop, kepcoBopSchema } from './kepco-bop.js';

/** The key `rig.amplifier.control`. Without it the amplifier has no interface, and is set by hand. */
export const amplifierControlSchema = z.discriminatedUnion('driver', [kepcoBopSchema]);

type AmplifierControl = z.infer<typeof amplifierControlSchema>;

export const AMPLIFIER_SUMMARIES: Record<AmplifierControl['driver'], string> = {
  'kepco-bop': 'Kepco BOP 1 kW, or a linear BOP with a BIT 4886 card, over RS-232',
};

/** Leaves the amplifier's output off. */
export function openAmplifier(config: AmplifierControl): Promise<Amplifier> {
  return KepcoBop.open(transportFor(config, config.port ?? 0), config);
}
