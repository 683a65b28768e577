import { z } from 'zod';
import { amplifierControlSchema } from './amplifiers/registry.js';
import { chamberSchema } from './chambers/registry.js';

const channelNumber = z.int().min(0).max(63);
const inputGain = z
  .number()
  .positive()
  .default(1)
  .describe('Volts at the input for one volt at the sensor: 0.1 for a 10:1 divider.');

export const rigSchema = z
  .strictObject({
    instrument: z.strictObject({
      driver: z.string().min(1).describe('A built-in name, or the path of a module.'),
      options: z.record(z.string(), z.unknown()).default({}),
      timeoutS: z
        .number()
        .positive()
        .max(3600)
        .default(10)
        .describe('How long a call may overrun before the driver counts as hung.'),
    }),
    amplifier: z.strictObject({
      mode: z.enum(['voltage', 'current']).default('voltage'),
      gain: z.number().positive().describe('Nominal, in V/V or A/V, up to the primary winding.'),
      coupling: z
        .enum(['dc', 'ac'])
        .default('dc')
        .describe('With ac, which a matching transformer needs too, no DC is ever sent.'),
      control: amplifierControlSchema.optional().describe('Its digital interface, if it has one.'),
    }),
    chamber: chamberSchema.optional(),
    channels: z.strictObject({
      drive: z.strictObject({ output: channelNumber }),
      current: z.strictObject({
        input: channelNumber,
        shuntOhm: z.number().positive(),
        gain: inputGain,
      }),
      secondary: z.strictObject({ input: channelNumber, gain: inputGain }),
    }),
    limits: z.strictObject({
      currentA: z.number().positive().describe('Peak current in the primary winding.'),
      driveV: z.number().positive().describe("Peak voltage at the instrument's output."),
    }),
  })
  .refine(({ channels }) => channels.current.input !== channels.secondary.input, {
    path: ['channels', 'secondary', 'input'],
    error: "is also the current's input. Give each signal its own",
  });

/** The `rig` section of a test file, with its defaults filled in. */
export type Rig = z.infer<typeof rigSchema>;
