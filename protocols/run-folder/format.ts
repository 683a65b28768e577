import { z } from 'zod';
import { calibrationSchema, instrumentRecordSchema } from '../../calibration/record.js';
import { measuredPointSchema, recordedEventSchema } from '../engine/events.js';
import { captureSchema } from '../sensors/capture.js';
import { testSchema } from '../test-file/schema.js';

export const RUN_FORMAT_VERSION = 1;

export const FILES = {
  run: 'run.json',
  journal: 'journal.jsonl',
  waveforms: 'waveforms',
  results: 'results.csv',
} as const;

/** A point that is measured again gets a further number, so that the first record stays. */
export const WAVEFORM_NAME = /^point-\d+(-\d+)?(-clockwise)?\.npy$/;

export const runSchema = z.object({
  format: z.literal('fluxbench-run'),
  formatVersion: z.literal(RUN_FORMAT_VERSION),
  software: z.string(),
  createdAt: z.string(),
  instrument: instrumentRecordSchema,
  test: testSchema,
  calibration: calibrationSchema.optional(),
  geometry: z
    .looseObject({ pathLengthM: z.number().optional(), areaM2: z.number(), convention: z.string() })
    .describe('What the specimen came to, for readers without fluxbench.'),
});

export type RunHeader = z.infer<typeof runSchema>;

const takeSchema = z.object({
  capture: captureSchema,
  waveform: z
    .string()
    .regex(WAVEFORM_NAME)
    .describe('In waveforms/: the rows are the inputs, then the drives, in volts.'),
  sha256: z.string(),
});

const storedPointSchema = measuredPointSchema.extend({
  ...takeSchema.omit({ capture: true }).shape,
  clockwise: takeSchema.optional().describe('The second record of a rotating point.'),
});

export type StoredTake = z.infer<typeof takeSchema>;
export type StoredPoint = z.infer<typeof storedPointSchema>;

export const journalEntrySchema = z.discriminatedUnion('type', [
  storedPointSchema,
  ...recordedEventSchema.options.filter(
    (option): option is Exclude<typeof option, typeof measuredPointSchema> =>
      option !== measuredPointSchema,
  ),
]);

export type JournalEntry = z.infer<typeof journalEntrySchema>;
