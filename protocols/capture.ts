import { z } from 'zod';

/** What it takes to turn raw volts into fields again, stored with each point. */
export const captureSchema = z.object({
  frequencyHz: z.number().positive(),
  samplesPerPeriod: z.int().positive(),
  inputs: z.array(
    z.object({
      signal: z.string().describe('Its key under rig.channels.'),
      rangeV: z.number(),
      bits: z.number().optional().describe('As the driver declares it.'),
      zeroV: z.number().describe('What the input reads for no signal.'),
      interferenceV: z.number().describe('Root mean square hum with the output at zero.'),
      delayS: z.number(),
      polarity: z.literal([1, -1]),
    }),
  ),
});

/** Whole periods of raw volts, one array for each sensor of the rig. */
export interface Capture extends z.infer<typeof captureSchema> {
  volts: Float64Array[];
}
