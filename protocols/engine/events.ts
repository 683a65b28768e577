import { z } from 'zod';
import type { AxisPeriod } from '../../src/analysis/period.js';
import type { Sense, VectorPeriod } from '../../src/analysis/vector/period.js';
import { type Tolerance, toleranceSchema } from '../../src/control/target.js';
import type { Step } from '../plan/plan.js';
import type { PlannedPoint } from '../plan/points.js';
import { type Capture, captureSchema } from '../sensors/capture.js';
import { diagnosisSchema } from './diagnoses.js';
import type { EngineState } from './states.js';

const pointFields = {
  index: z.int().min(0).describe('In the order asked for, from zero.'),
  updates: z.int().min(0),
  diagnoses: z.array(diagnosisSchema),
};

export const measuredPointSchema = z.object({
  type: z.literal('point'),
  ...pointFields,
  converged: z.boolean(),
  misses: z.partialRecord(toleranceSchema.keyof(), z.number()),
  periodsOfExcitation: z.int(),
  temperatureC: z.number().optional().describe('As measured.'),
  capture: captureSchema.describe('Of a rotating point, the counter-clockwise one.'),
});

const skippedPointSchema = z.object({ type: z.literal('skipped'), ...pointFields });

/** The events that a run keeps. */
export const recordedEventSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('started'), points: z.int(), software: z.string() }),
  z.object({ type: z.literal('zeroed') }),
  z.object({ type: z.literal('probed'), frequencyHz: z.number(), updates: z.int() }),
  z.object({ type: z.literal('soaked'), targetC: z.number(), measuredC: z.number() }),
  z.object({
    type: z.literal('demagnetised'),
    fromT: z.number(),
    fromAPerM: z.number(),
    updates: z.int(),
  }),
  z.object({
    type: z.literal('diagnosis'),
    ...diagnosisSchema.shape,
    isFatal: z.boolean().optional(),
  }),
  z.object({ type: z.literal('amplifier-status'), raw: z.string() }),
  measuredPointSchema,
  skippedPointSchema,
  z.object({ type: z.literal('paused') }),
  z.object({ type: z.literal('continued') }),
  z.object({
    type: z.literal('ended'),
    outcome: z.enum(['finished', 'stopped', 'failed']),
    reason: z.string().optional(),
    outputsAtZero: z.boolean().describe('Whether the instrument confirmed it.'),
  }),
]);

type RecordedEvent = z.infer<typeof recordedEventSchema>;
export type MeasuredPoint = z.infer<typeof measuredPointSchema>;
export type SkippedPoint = z.infer<typeof skippedPointSchema>;
export type Ending = Extract<RecordedEvent, { type: 'ended' }>;

/** What was played, and what the inputs read. */
export interface Take {
  capture: Capture;
  drivesV: readonly Float64Array[];
}

/** The newest look at a point on two axes. */
interface LiveLocus extends VectorPeriod {
  targetT: Float64Array[];
  sense?: Sense;
  currentPeakA: number;
}

export type PointEvent = SkippedPoint | (MeasuredPoint & Take & { clockwise?: Take });

export type EngineEvent =
  | Exclude<RecordedEvent, MeasuredPoint>
  | PointEvent
  // The rest are for live displays.
  | { type: 'state'; state: EngineState }
  | { type: 'step'; step: Step }
  | { type: 'temperature'; targetC: number; measuredC: number; soakedS: number }
  | {
      type: 'update';
      point: PlannedPoint;
      updates: number;
      misses: Tolerance;
      /** On two axes, along the major one. */
      period: AxisPeriod;
      locus?: LiveLocus;
    };

/** Called as things happen. One that throws stops the run, as the run folder does on a full disk. */
export type Listener = (event: EngineEvent) => void;
