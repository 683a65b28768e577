import { z } from 'zod';
import { uncertainSchema as uncertain } from '../src/analysis/uncertainty/uncertain.js';

export const CALIBRATION_FORMAT = 'fluxbench-calibration';
export const CALIBRATION_FORMAT_VERSION = 1;

export const instrumentRecordSchema = z.object({
  driver: z.string(),
  model: z.string().optional(),
  serialNumber: z.string().optional(),
  firmware: z.string().optional(),
});

const stampSchema = z.strictObject({
  date: z.iso.datetime({ offset: true, error: 'must be a date such as 2026-01-31T09:30:00Z' }),
  software: z.string(),
  instrument: instrumentRecordSchema,
});
const stamp = stampSchema.shape;
const positive = uncertain.extend({ value: z.number().positive() });

const sweepSchema = z.strictObject({
  fundamentalHz: z
    .number()
    .positive()
    .describe('It sets the sample rate, which filters may follow.'),
  tones: z
    .array(
      z.strictObject({
        frequencyHz: z.number().positive(),
        gain: positive,
        phaseRad: uncertain.describe('Positive where it leads.'),
      }),
    )
    .min(1),
});

const channelsSchema = z.strictObject({
  procedure: z.literal('channels'),
  ...stamp,
  referenceV: uncertain.optional(),
  commonGain: positive
    .optional()
    .describe(
      'Reading over truth, of the input that the others are compared with. Absent without a reference.',
    ),
  inputs: z.array(
    z.strictObject({
      input: z.int().min(0),
      conditionerGain: z
        .number()
        .positive()
        .describe(
          'Nominal, of the divider or preamplifier that the loop-back went through; else 1.',
        ),
      ranges: z
        .array(
          z.strictObject({
            rangeV: z.number().positive(),
            offsetV: uncertain,
            gain: positive.describe('Over that of the widest range.'),
          }),
        )
        .min(1),
      sweeps: z.array(sweepSchema).min(1),
    }),
  ),
});

const shuntSchema = z.strictObject({
  procedure: z.literal('shunt'),
  ...stamp,
  signal: z.string(),
  nominalOhm: z.number().positive(),
  referenceOhm: uncertain,
  resistanceOhm: positive,
  inductanceH: uncertain,
});

const airFluxSchema = z.strictObject({
  procedure: z.literal('air-flux'),
  ...stamp,
  fixture: z.string().describe('Its kind and its turns, which a test must share.'),
  mutualInductanceH: uncertain,
});

const hCoilSchema = z.strictObject({
  procedure: z.literal('h-coil'),
  ...stamp,
  signal: z.string(),
  nominalAreaTurnsM2: z.number().positive(),
  solenoidPerM: uncertain.describe('Its field over its current.'),
  areaTurnsM2: positive,
  delayS: uncertain.describe('Of its preamplifier and leads.'),
});

const angleDeg = uncertain.extend({ value: z.number().min(-45).max(45) });

const alignmentSchema = z.strictObject({
  procedure: z.literal('alignment'),
  ...stamp,
  coils: z.string().describe('Their inputs and area-turns, which a test must share.'),
  frequencyHz: z.number().positive(),
  bPeakT: z.number().positive(),
  xDeg: angleDeg.describe('By which hCoilX is turned from x toward y.'),
  yDeg: angleDeg.describe('By which hCoilY is turned from y, in the same sense.'),
});

const entrySchema = z.discriminatedUnion('procedure', [
  channelsSchema,
  shuntSchema,
  airFluxSchema,
  hCoilSchema,
  alignmentSchema,
]);

export const calibrationSchema = z
  .strictObject({
    format: z.literal(CALIBRATION_FORMAT),
    formatVersion: z.literal(CALIBRATION_FORMAT_VERSION),
    entries: z.array(entrySchema),
  })
  .meta({ title: 'fluxbench calibration record' });

export type Calibration = z.infer<typeof calibrationSchema>;
export type Entry = z.infer<typeof entrySchema>;
export type EntryOf<Name extends Entry['procedure']> = Extract<Entry, { procedure: Name }>;
export type Stamp = z.infer<typeof stampSchema>;
export type Sweep = z.infer<typeof sweepSchema>;

/** What an entry is the calibration of, such as "shunt of current". */
export function subjectOf(entry: Entry): string {
  return 'signal' in entry ? `${entry.procedure} of ${entry.signal}` : entry.procedure;
}

/** One record with the newest entry on each subject. */
export function combined(entries: readonly Entry[]): Calibration {
  const oldestFirst = entries.toSorted((a, b) => Date.parse(a.date) - Date.parse(b.date));
  return {
    format: CALIBRATION_FORMAT,
    formatVersion: CALIBRATION_FORMAT_VERSION,
    entries: [...new Map(oldestFirst.map((entry) => [subjectOf(entry), entry])).values()],
  };
}
