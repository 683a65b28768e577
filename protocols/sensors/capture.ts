import { z } from 'zod';
import { type Harmonics, harmonicsOf } from '../../src/signal/harmonics.js';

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

const MOST_BLOCKS = 16;

/** The harmonics of each input, averaged over one block of periods after another. */
export function blocksOf({ samplesPerPeriod, volts }: Capture, most = MOST_BLOCKS): Harmonics[][] {
  const periods = volts[0].length / samplesPerPeriod;
  const size = Math.ceil(periods / most);
  return Array.from({ length: Math.floor(periods / size) }, (_, block) =>
    volts.map((record) => {
      const average = new Float64Array(samplesPerPeriod);
      for (let i = 0; i < size * samplesPerPeriod; i++)
        average[i % samplesPerPeriod] += record[block * size * samplesPerPeriod + i] / size;
      return harmonicsOf(average);
    }),
  );
}

const LEAST_ANALYSIS_SAMPLES = 1024;

export function analysisSamplesFor(samplesPerPeriod: number): number {
  return Math.max(LEAST_ANALYSIS_SAMPLES, 2 ** Math.ceil(Math.log2(samplesPerPeriod)));
}
