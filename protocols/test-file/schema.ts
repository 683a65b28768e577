import { z } from 'zod';
import { rigSchema } from '../../drivers/rig.js';
import { gradeSchema } from '../../src/analysis/conformity/grade.js';
import { type MethodName, METHODS } from '../../src/analysis/conformity/methods.js';
import { controlSchema } from '../../src/control/laws/index.js';
import { waveformSchema } from '../../src/control/shape.js';
import { toleranceSchema } from '../../src/control/target.js';
import { complain } from '../../src/specimen/fields.js';
import { specimenSchema } from '../../src/specimen/specimen.js';
import { mismatchIn } from './mismatch.js';

export const MAX_POINTS = 20_000;

const listOf = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item).min(1).max(MAX_POINTS);
const frequencyHz = z.number().min(0.001).max(1e7);
// The bound catches millitesla and gauss.
const tesla = z.number().min(1e-5).max(10);
const celsius = z.number().min(-273).max(1000);

export const protocolSchema = z
  .strictObject({
    frequenciesHz: listOf(frequencyHz).optional(),
    rateTPerS: z
      .number()
      .min(0.001)
      .optional()
      .describe('For quasi-static loops at constant dB/dt, in place of frequenciesHz.'),
    bPeakT: listOf(tesla).optional(),
    jPeakT: listOf(tesla).optional(),
    hPeakAPerM: listOf(z.number().positive()).optional(),
    waveform: waveformSchema.optional().describe('A sine, or a triangle with rateTPerS.'),
    axisRatios: listOf(z.number().min(0).max(1))
      .optional()
      .describe(
        'On a rotational tester: minor over major axis, from 0 (alternating) to 1 (a circle).',
      ),
    anglesDeg: listOf(z.number().min(-180).max(180))
      .optional()
      .describe('On a rotational tester: of the major axis, from x toward y. 0 unless given.'),
    locus: z
      .array(z.tuple([z.number(), z.number()]))
      .min(16)
      .max(4096)
      .optional()
      .meta({
        readOnly: true,
        description: "On a rotational tester: the waveform's file, as a run stores it.",
      }),
    biasAPerM: listOf(z.number()).optional().describe('DC bias in H.'),
    temperaturesC: listOf(celsius).optional(),
    soak: z
      .strictObject({
        bandC: z.number().positive().default(1),
        timeS: z.number().min(0).default(600).describe('Without a break, inside the band.'),
        timeoutS: z.number().positive().default(14_400),
        ambientC: celsius.default(23).describe('Where the chamber is sent when the run ends.'),
      })
      .prefault({}),
    repeats: z
      .int()
      .min(1)
      .max(100)
      .optional()
      .describe('How often the whole sweep is measured, each time from a demagnetised state.'),
    conformity: z
      .strictObject({
        method: z.enum(Object.keys(METHODS) as MethodName[]),
        grade: gradeSchema.describe('A designation such as M250-35A, or a limit of your own.'),
        ambientC: celsius.describe('Of the room, where no chamber measures the temperature.'),
      })
      .partial()
      .optional(),
    control: controlSchema.prefault({}),
    tolerance: toleranceSchema.default({}),
    demagnetisation: z
      .strictObject({ enabled: z.boolean().default(true), frequencyHz: frequencyHz.optional() })
      .prefault({}),
    samplesPerPeriod: z.int().min(32).max(65_536).optional(),
    periods: z
      .int()
      .min(2)
      .max(1024)
      .optional()
      .describe('The fewest that are recorded for a point.'),
    maxPeriods: z
      .int()
      .min(2)
      .max(1024)
      .default(64)
      .describe('The most that are averaged against noise.'),
  })
  .superRefine((protocol, context) => {
    const peaks = (['bPeakT', 'jPeakT', 'hPeakAPerM'] as const).filter(
      (key) => protocol[key] !== undefined,
    );
    const shape = protocol.waveform?.shape;
    if (peaks.length === 0) {
      complain(context, 'bPeakT', 'is missing. Give it, or jPeakT or hPeakAPerM');
    } else if (peaks.length > 1) {
      complain(
        context,
        peaks[1],
        `cannot stand beside ${peaks[0]}. Keep the one that is to be controlled`,
      );
    } else if (protocol.rateTPerS === undefined) {
      if (protocol.frequenciesHz === undefined)
        complain(
          context,
          'frequenciesHz',
          'is missing. Give it, or rateTPerS for quasi-static loops',
        );
    } else if (protocol.frequenciesHz !== undefined) {
      complain(context, 'rateTPerS', 'sets the frequency itself. Remove it or frequenciesHz');
    } else if (peaks[0] === 'hPeakAPerM') {
      complain(
        context,
        'rateTPerS',
        'needs bPeakT or jPeakT. For a slow loop in H, give frequenciesHz',
      );
    } else if (shape !== undefined && shape !== 'reversal') {
      complain(
        context,
        'waveform',
        'must be left out or have the shape reversal, since rateTPerS keeps dB/dt constant',
      );
    }
  });

export const testSchema = z
  .strictObject({ rig: rigSchema, specimen: specimenSchema, protocol: protocolSchema })
  .superRefine((test, context) => {
    const mismatch = mismatchIn(test);
    if (mismatch) context.addIssue({ code: 'custom', ...mismatch });
  });

export type Protocol = z.infer<typeof protocolSchema>;

/** A test file with every section in place and every default filled in. */
export type Test = z.infer<typeof testSchema>;
