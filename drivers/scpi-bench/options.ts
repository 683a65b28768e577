import { z } from 'zod';
import { connectedSchema } from '../transports/connection.js';
import { type GeneratorName, GENERATORS, type OscilloscopeName, OSCILLOSCOPES } from './models.js';
import { channelsInUse } from './oscilloscopes/model.js';

const channel = z.int().min(1).max(4);

export const optionsSchema = z.strictObject({
  generator: connectedSchema({
    model: z.enum(Object.keys(GENERATORS) as GeneratorName[]),
    rampAroundSwap: z
      .boolean()
      .default(true)
      .describe('false only if you have seen on an oscilloscope that a new table makes no glitch.'),
  }),
  oscilloscope: connectedSchema({
    model: z.enum(Object.keys(OSCILLOSCOPES) as OscilloscopeName[]),
    channels: z.array(channel).min(2).max(4).default([1, 2]).describe('Of inputs 0, 1 and so on.'),
    trigger: z
      .union([channel, z.literal('external')])
      .default(3)
      .describe("The channel that takes the generator's sync output, or external."),
  }).refine((wiring) => new Set(channelsInUse(wiring)).size === channelsInUse(wiring).length, {
    error: 'uses a channel twice. Give each input and the trigger a channel of its own',
  }),
});

export type BenchOptions = z.infer<typeof optionsSchema>;
