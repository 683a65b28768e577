import { z } from 'zod';
import { InputError } from '../src/errors.js';
import { listOf } from '../src/text.js';

const channelNumber = z.int().min(0).max(63);
const inputGain = z
  .number()
  .positive()
  .default(1)
  .describe('Volts at the input for one volt at the sensor: 0.1 for a 10:1 divider.');

const drive = z.strictObject({ output: channelNumber });
const current = z.strictObject({
  input: channelNumber,
  shuntOhm: z.number().positive(),
  gain: inputGain,
});
const bCoil = z.strictObject({ input: channelNumber, gain: inputGain });
const secondary = bCoil.extend({
  loadOhm: z
    .number()
    .positive()
    .optional()
    .describe('Of all that the winding feeds, for the burden correction.'),
  windingOhm: z.number().min(0).optional().describe('Its own, with any mutual inductor.'),
});
const hCoil = z.strictObject({
  input: channelNumber,
  areaTurnsM2: z.number().positive(),
  gain: inputGain,
  distanceMm: z.number().positive().optional().describe('From the sheet to its middle.'),
});

// The order of the keys is that of the rows of a waveform file: currents, then flux, then H coils.
const keysSchema = z
  .strictObject({
    drive,
    driveX: drive,
    driveY: drive,
    driveU: drive,
    driveV: drive,
    driveW: drive,
    current,
    currentX: current,
    currentY: current,
    currentU: current,
    currentV: current,
    currentW: current,
    secondary,
    bCoilX: bCoil,
    bCoilY: bCoil,
    hCoil: hCoil.describe('H then comes from it, and not from the current.'),
    outerHCoil: hCoil.describe('With it, H is extrapolated to the surface.'),
    hCoilX: hCoil,
    hCoilY: hCoil,
  })
  .partial();

type AnyChannels = z.infer<typeof keysSchema>;
type Key = keyof AnyChannels;

interface Layout {
  name: string;
  needed: readonly Key[];
  optional?: readonly Key[];
}

const COILS = ['bCoilX', 'bCoilY', 'hCoilX', 'hCoilY'] as const;
const LAYOUTS: readonly Layout[] = [
  {
    name: 'one axis',
    needed: ['drive', 'current', 'secondary'],
    optional: ['hCoil', 'outerHCoil'],
  },
  { name: 'two yokes', needed: ['driveX', 'driveY', 'currentX', 'currentY', ...COILS] },
  {
    name: 'three phases',
    needed: ['driveU', 'driveV', 'driveW', 'currentU', 'currentV', 'currentW', ...COILS],
  },
];

export const channelsSchema = keysSchema
  .superRefine((channels, context) => {
    const fault = layoutFaultOf(channels) ?? wiringFaultOf(channels);
    if (fault) context.addIssue({ code: 'custom', ...fault });
  })
  .meta({
    description: 'The keys of one axis, of two yokes (X, Y) or of three phases (U, V, W).',
    anyOf: LAYOUTS.map(({ needed }) => ({ required: needed })),
  });

interface Fault {
  path: string[];
  message: string;
}

function layoutFaultOf(channels: AnyChannels): Fault | undefined {
  const given = keysSchema.keyof().options.filter((key) => channels[key] !== undefined);
  const countIn = ({ needed }: Layout): number =>
    given.filter((key) => needed.includes(key)).length;
  const layout = LAYOUTS.reduce((best, other) => (countIn(other) > countIn(best) ? other : best));
  const { name, needed, optional = [] } = layout;
  const remedy = `A rig with ${name} has ${listOf(needed, 'and')}`;
  const stray = given.find((key) => ![...needed, ...optional].includes(key));
  if (stray) return { path: [stray], message: `does not go with the other channels. ${remedy}` };
  const missing = needed.find((key) => !given.includes(key));
  return missing && { path: [missing], message: `is missing. ${remedy}` };
}

function wiringFaultOf(channels: AnyChannels): Fault | undefined {
  const users = new Map<string, string>();
  for (const [signal, channel] of Object.entries<Channels[string]>(channels)) {
    if (channel === undefined) continue;
    const [side, number] =
      'input' in channel ? ['input', channel.input] : ['output', channel.output];
    const first = users.get(`${side} ${number}`);
    if (first !== undefined)
      return {
        path: [signal, side],
        message: `is also the ${first}'s ${side}. Give each signal its own`,
      };
    users.set(`${side} ${number}`, signal);
  }
  const { hCoil: near, outerHCoil: far } = channels;
  return far && !((far.distanceMm ?? NaN) > (near?.distanceMm ?? NaN))
    ? {
        path: ['outerHCoil'],
        message: 'needs an hCoil nearer to the sheet, and distanceMm on both',
      }
    : undefined;
}

export type WoundChannels = AnyChannels &
  Required<Pick<AnyChannels, 'drive' | 'current' | 'secondary'>>;

/** The channels of a rig that is known to have one axis. */
export function woundChannelsOf({ channels }: { channels: AnyChannels }): WoundChannels {
  const { drive, current, secondary } = channels;
  if (!drive || !current || !secondary)
    throw new InputError('This needs a rig with one axis: drive, current and secondary.');
  return { ...channels, drive, current, secondary };
}

/** What feeds one input: a shunt, an H coil, or with neither key a winding that senses flux. */
export interface Sensor {
  /** Its key under `channels`. */
  signal: string;
  input: number;
  gain: number;
  shuntOhm?: number;
  areaTurnsM2?: number;
  distanceMm?: number;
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
