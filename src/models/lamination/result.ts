import { z } from 'zod';
import { sheetSchema } from './description.js';

export const SIMULATION_FORMAT = 'fluxbench-simulation';
export const SIMULATION_FORMAT_VERSION = 1;

const values = z.array(z.number());
const loss = z.number();
const partsSchema = z.strictObject({ hysteresis: loss, eddy: loss, excess: loss });

const pointSchema = z.strictObject({
  frequencyHz: z.number().positive(),
  targetBPeakT: z.number().optional().describe('Absent where the surface field was imposed.'),
  bPeakT: z.number().describe('Of the mean over the thickness.'),
  jPeakT: z.number(),
  hPeakAPerM: z.number().describe('At the surface.'),
  lossWPerKg: loss.optional(),
  lossWPerM3: loss,
  energyJPerM3: loss,
  partsWPerKg: partsSchema.optional(),
  partsWPerM3: partsSchema.describe('Means of the local losses; eddy is the classical loss.'),
  coercivityAPerM: z.number().optional(),
  remanenceT: z.number().optional(),
  apparentPowerVaPerKg: z.number().optional(),
  relativePermeability: z.number(),
  formFactor: z.number(),
  thdPercent: z.number().optional(),
  surfaceBPeakT: z.number().describe('In the outermost layer.'),
  centreBPeakT: z.number(),
  closedFormsWPerM3: z
    .strictObject({
      thinSheet: loss,
      linearSkin: loss.optional(),
      stepLike: loss.optional(),
    })
    .describe('The classical loss by each formula that applies.'),
  numerics: z
    .strictObject({
      layers: z.int(),
      stepsPerPeriod: z.int(),
      periods: z.int(),
      errorPercent: z.number().describe('Of the loss, estimated from a coarser solution.'),
    })
    .optional()
    .describe('Absent where the solution is not stepped in time.'),
  converged: z.boolean().describe('Whether the periodic state and the accuracy were reached.'),
  extrapolated: z.boolean().optional(),
  warnings: z.array(z.string()),
  loop: z
    .strictObject({ timeS: values, hAPerM: values, bT: values })
    .describe('One period of surface H and mean B, in uneven steps. One axis of a circular flux.'),
  profile: z
    .strictObject({
      depthMm: values,
      widthMm: values,
      bPeakT: values,
      hysteresisWPerM3: values,
      eddyWPerM3: values,
      excessWPerM3: values,
    })
    .describe('The mean of each layer, at its middle, from the surface to the centre.'),
});

export const simulationSchema = z
  .strictObject({
    format: z.literal(SIMULATION_FORMAT),
    formatVersion: z.literal(SIMULATION_FORMAT_VERSION),
    software: z.string(),
    name: z.string(),
    input: z.unknown().describe('The simulation file, as it was understood.'),
    sources: z.array(z.strictObject({ file: z.string(), sha256: z.string() })),
    sheet: sheetSchema,
    points: z.array(pointSchema),
  })
  .meta({ title: 'fluxbench simulation result' });

export type SimulatedPoint = z.infer<typeof pointSchema>;
export type Simulation = z.infer<typeof simulationSchema>;
