import { z } from 'zod';
import { networkKeys } from '../transports/connection.js';

const jumper = z.enum(['LV', 'HV']);

export const optionsSchema = z.strictObject({
  ...networkKeys,
  jumpers: z
    .array(jumper)
    .length(2)
    .default(['LV', 'LV'])
    .describe('As set on IN1 and IN2: LV is ±1 V and HV is ±20 V. The board cannot sense them.'),
  acceptOs: z
    .string()
    .regex(/^\d\.\d\d$/, 'must be a release in quotes, such as "2.05"')
    .optional()
    .describe('The release to accept, where it is older than 2.07 or the board does not name it.'),
});

export type RedPitayaOptions = z.infer<typeof optionsSchema>;
