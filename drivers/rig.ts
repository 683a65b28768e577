import { z } from 'zod';
import { amplifierControlSchema } from './amplifiers/registry.js';
import { chamberSchema } from './chambers/registry.js';

const channelNumber = z.int().min(0).max(63);
const inputGain = z
  .number()
  .positive()
  .default(1)
  .describe('Volts at the input for one volt at the sensor: 0.1 for a 10:1 divider.');

const limitPercent = z.number().min(0).max(50);

const hCoilSchema = z.strictObject({
  input: channelNumber,
  areaTurnsM2: z.number().positive(),
  gain: inputGain,
  distanceMm: z.number().positive().optional().describe('From the sheet to its middle.'),
});

const accuracySchema = z
  .strictObject({
    inputGainPercent: limitPercent,
    conditionerPercent: limitPercent.describe("Of a divider or preamplifier: a channel's gain."),
    shuntPercent: limitPercent.describe('Self-heating included.'),
    shuntInductanceH: z.number().min(0).max(1e-3),
    skewS: z.number().min(0).max(1e-3).describe('Between two inputs.'),
    airFluxH: z.number().min(0).max(1).describe('The mutual inductance that nothing takes out.'),
    hCoilPercent: limitPercent.describe('Of the area-turns.'),
    inputBits: z.number().min(4).max(32),
    gainDriftPercent: limitPercent.describe('Of an input or shunt, since its calibration.'),
    skewDriftS: z.number().min(0).max(1e-3).describe('Since the calibration.'),
    calibrationDays: z.number().positive().describe('How long a calibration holds.'),
  })
  .partial();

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
      secondary: z.strictObject({
        input: channelNumber,
        gain: inputGain,
        loadOhm: z
          .number()
          .positive()
          .optional()
          .describe('Of all that the winding feeds, for the burden correction.'),
        windingOhm: z.number().min(0).optional().describe('Its own, with any mutual inductor.'),
      }),
      hCoil: hCoilSchema.optional().describe('H then comes from it, and not from the current.'),
      outerHCoil: hCoilSchema.optional().describe('With it, H is extrapolated to the surface.'),
    }),
    limits: z.strictObject({
      currentA: z.number().positive().describe('Peak current in the primary winding.'),
      driveV: z.number().positive().describe("Peak voltage at the instrument's output."),
    }),
    calibration: z
      .union([z.string(), z.array(z.string()).max(50)])
      .optional()
      .describe('Records that fluxbench calibrate wrote.'),
    accuracy: accuracySchema
      .optional()
      .describe('Limits of error, ±. Typical ones stand in for the rest.'),
  })
  .superRefine(({ channels }, context) => {
    const complain = (path: string[], message: string): void =>
      context.addIssue({ code: 'custom', path: ['channels', ...path], message });
    const sensors = sensorsOf({ channels });
    for (const sensor of sensors) {
      const first = sensors.find(({ input }) => input === sensor.input) ?? sensor;
      if (first !== sensor)
        complain(
          [sensor.signal, 'input'],
          `is also the ${first.signal}'s input. Give each signal its own`,
        );
    }
    const { hCoil, outerHCoil } = channels;
    if (outerHCoil && !((outerHCoil.distanceMm ?? NaN) > (hCoil?.distanceMm ?? NaN)))
      complain(['outerHCoil'], 'needs an hCoil nearer to the sheet, and distanceMm on both');
  });

/** The `rig` section of a test file, with its defaults filled in. */
export type Rig = z.infer<typeof rigSchema>;
export type RigAccuracy = z.infer<typeof accuracySchema>;

/** What feeds one input: a shunt, an H coil, or with neither key a winding that senses flux. */
export interface Sensor {
  /** Its key under `channels`. */
  signal: string;
  input: number;
  gain: number;
  shuntOhm?: number;
  areaTurnsM2?: number;
}

type Channels = Record<string, { output: number } | Omit<Sensor, 'signal'> | undefined>;

/** In the order of the rows of a waveform file. */
export function sensorsOf({ channels }: { channels: Channels }): Sensor[] {
  return Object.entries(channels).flatMap(([signal, channel]) =>
    channel && 'input' in channel ? { signal, ...channel } : [],
  );
}

/** The outputs that drive the fixture, in the order of their shunts. */
export function outputsOf({ channels }: { channels: Channels }): number[] {
  return Object.values(channels).flatMap((channel) =>
    channel && 'output' in channel ? channel.output : [],
  );
}

/** With the amplifier connected and on, even a shorted winding stays within the limit at this drive. */
export function harmlessDriveV(rig: Rig): number {
  const { mode, gain } = rig.amplifier;
  const leastOhm = Math.min(...sensorsOf(rig).map(({ shuntOhm = Infinity }) => shuntOhm));
  return (rig.limits.currentA * (mode === 'voltage' ? leastOhm : 1)) / gain;
}
