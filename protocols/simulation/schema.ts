import { z } from 'zod';
import { waveformSchema } from '../../src/control/shape.js';
import {
  dynamicsSchema,
  materialSchema,
  sheetSchema,
} from '../../src/models/lamination/description.js';
import { DRIVE_LIMITS } from '../../src/models/lamination/drive.js';

const MAX_POINTS = 400;

const MODELS: string[] = materialSchema.options.map(({ shape }) => shape.model.value);

const path = z.string().min(1);
const listOf = (key: keyof typeof DRIVE_LIMITS): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  z
    .array(z.number().min(DRIVE_LIMITS[key].min).max(DRIVE_LIMITS[key].max))
    .min(1)
    .max(MAX_POINTS)
    .optional();
const biasOf = (key: keyof typeof DRIVE_LIMITS): z.ZodOptional<z.ZodNumber> =>
  z.number().min(-DRIVE_LIMITS[key].max).max(DRIVE_LIMITS[key].max).optional();

export const simulationFileSchema = z
  .strictObject({
    name: z.string().optional(),
    sheet: sheetSchema.partial().optional().describe('A card supplies what is left out.'),
    material: z.union([materialSchema, path]).describe('A static law, or the path of a card.'),
    dynamics: dynamicsSchema.optional().describe("None unless given, or the card's."),
    frequenciesHz: listOf('frequencyHz'),
    bPeakT: listOf('mean-b').describe('Imposes the mean flux density.'),
    hPeakAPerM: listOf('surface-h').describe('Imposes the surface field.'),
    surfaceField: path.optional().describe('Imposes H against time from a file, as measured.'),
    waveform: z
      .discriminatedUnion('shape', [
        ...waveformSchema.options,
        z.strictObject({ shape: z.literal('circle') }),
      ])
      .optional()
      .describe('Of the imposed quantity; a sine unless given.'),
    biasT: biasOf('mean-b'),
    biasAPerM: biasOf('surface-h'),
    tolerancePercent: z.number().min(0.01).max(5).optional(),
    maxPeriods: z.int().min(2).max(2000).optional(),
  })
  .check(({ value: file, issues }) => {
    if (issues.length > 0) return;
    const refuse = (isWrong: unknown, key: string, message: string): void => {
      if (isWrong) issues.push({ code: 'custom', input: file, path: key.split('.'), message });
    };
    const { bPeakT, hPeakAPerM, surfaceField, frequenciesHz, waveform, biasT, biasAPerM } = file;
    const imposed = (['bPeakT', 'hPeakAPerM', 'surfaceField'] as const).filter((key) => file[key]);
    refuse(imposed.length === 0, 'bPeakT', 'is missing. Give it, or hPeakAPerM, or surfaceField');
    refuse(imposed.length > 1, imposed.at(1) ?? '', `does not go with ${imposed[0]}. Keep one`);
    refuse(
      !frequenciesHz && !surfaceField,
      'frequenciesHz',
      'is missing. Give a list, such as [50]',
    );
    refuse(
      typeof file.material === 'string' && MODELS.includes(file.material),
      'material',
      'names a model, which needs its parameters. Write { model: NAME, … }, or the path of a card',
    );
    refuse(surfaceField && waveform, 'waveform', 'does not go with surfaceField. Remove it');
    refuse(biasT && !bPeakT, 'biasT', 'goes with bPeakT. Remove it, or give biasAPerM');
    refuse(biasAPerM && bPeakT, 'biasAPerM', 'does not go with bPeakT. Remove it, or give biasT');
    refuse(
      waveform?.shape === 'circle' && (!bPeakT || biasT),
      'waveform',
      'is a circle, which needs bPeakT and no bias',
    );
    refuse(
      waveform?.shape === 'reversal' && waveform.reversalShares.length > 1,
      'waveform.reversalShares',
      'must have one value in a simulation',
    );
    refuse(
      (frequenciesHz?.length ?? 1) * ((bPeakT ?? hPeakAPerM)?.length ?? 1) > MAX_POINTS,
      'frequenciesHz',
      `and the peaks make more than ${MAX_POINTS} points. Split the file`,
    );
  })
  .meta({ title: 'fluxbench simulation file' });

export type SimulationFile = z.infer<typeof simulationFileSchema>;
