import { z } from 'zod';

export const MAX_INPUTS = 8;
export const MAX_OUTPUTS = 8;

const deviceName = z
  .string()
  .regex(/^[\w-]{1,255}$/, 'must be a name as "fluxbench devices" lists it, such as Dev1');

export const optionsSchema = z.strictObject({
  device: deviceName.describe('Such as Dev1.'),
  outputDevice: deviceName.optional().describe('In a chassis, the module that has the outputs.'),
  outputs: z.int().min(1).max(MAX_OUTPUTS).optional().describe('From ao0; as the rig needs.'),
  inputs: z.int().min(1).max(MAX_INPUTS).optional().describe('From ai0; as the rig needs.'),
  terminals: z
    .enum(['default', 'differential', 'pseudodifferential', 'rse', 'nrse'])
    .default('default'),
  bufferS: z
    .number()
    .min(0.02)
    .max(5)
    .default(0.2)
    .describe('Output queued ahead. More survives a busier computer, and delays each update.'),
  maxSampleRateHz: z
    .number()
    .min(1000)
    .optional()
    .describe('The fastest that the clock is to run.'),
  driveBandwidthHz: z
    .number()
    .positive()
    .optional()
    .describe("Of the amplifier, or of a filter at its input: it smooths the output's stairs."),
  library: z.string().min(1).optional().describe("The path of NI's library, if it is not found."),
});

/** The options, with the channels settled. */
export type DaqOptions = z.infer<typeof optionsSchema> & {
  outputDevice: string;
  outputs: number;
  inputs: number;
  hasHCoil: boolean;
};
