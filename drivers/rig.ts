import { z } from 'zod';
import { amplifierControlSchema } from './amplifiers/registry.js';
import { chamberSchema } from './chambers/registry.js';
import { channelsSchema, sensorsOf } from './channels.js';

export { outputsOf, type Sensor, sensorsOf, woundChannelsOf } from './channels.js';

const limitPercent = z.number().min(0).max(50);

const accuracySchema = z
  .strictObject({
    inputGainPercent: limitPercent,
    conditionerPercent: limitPercent.describe("Of a divider or preamplifier: a channel's gain."),
    shuntPercent: limitPercent.describe('Until it is calibrated. Self-heating included.'),
    shuntInductanceH: z.number().min(0).max(1e-3),
    skewS: z.number().min(0).max(1e-3).describe('Between two inputs.'),
    airFluxH: z.number().min(0).max(1).describe('The mutual inductance that nothing takes out.'),
    hCoilPercent: limitPercent.describe('Of the area-turns.'),
    hCoilAngleDeg: z
      .number()
      .min(0)
      .max(30)
      .describe('Of an H coil from its axis, until calibrated.'),
    inputBits: z.number().min(4).max(32),
    gainDriftPercent: limitPercent.describe('Of an input, since its calibration.'),
    shuntDriftPercent: limitPercent.describe('Since its calibration, self-heating included.'),
    skewDriftS: z.number().min(0).max(1e-3).describe('Since the calibration.'),
    calibrationDays: z.number().positive().describe('How long a calibration holds.'),
  })
  .partial();

export const rigSchema = z.strictObject({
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
  channels: channelsSchema,
  limits: z.strictObject({
    currentA: z.number().positive().describe('Peak current in each primary winding.'),
    driveV: z.number().positive().describe("Peak voltage at the instrument's output."),
  }),
  calibration: z
    .union([z.string(), z.array(z.string()).max(50)])
    .optional()
    .describe('Records that fluxbench calibrate wrote.'),
  accuracy: accuracySchema
    .optional()
    .describe('Limits of error, ±. Typical ones stand in for the rest.'),
});

/** The `rig` section of a test file, with its defaults filled in. */
export type Rig = z.infer<typeof rigSchema>;
export type RigAccuracy = z.infer<typeof accuracySchema>;

/** With the amplifier connected and on, even a shorted winding stays within the limit at this drive. */
export function harmlessDriveV(rig: Rig): number {
  const { mode, gain } = rig.amplifier;
  const leastOhm = Math.min(...sensorsOf(rig).map(({ shuntOhm = Infinity }) => shuntOhm));
  return (rig.limits.currentA * (mode === 'voltage' ? leastOhm : 1)) / gain;
}
