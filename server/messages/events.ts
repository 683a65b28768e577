import type { PointResult } from '../../protocols/run-folder/point-result.js';
import type { Tolerance } from '../../src/control/target.js';
import type { CalibrationView, Replies } from './replies.js';
import type { Draft, RequestType } from './requests.js';

export type Sense = 'clockwise' | 'counter-clockwise';

/** One period along one axis, evenly spaced in time and thinned for display. */
export interface Trace {
  hAPerM: number[];
  bT: number[];
}

/** The loci of a two-axis point in one sense. */
export interface Locus {
  sense: Sense;
  x: Trace;
  y: Trace;
}

export interface PointShapes {
  loop?: Trace;
  loci?: Locus[];
}

/** A point as it was asked for. */
export interface GridPoint {
  index: number;
  frequencyHz: number;
  quantity: 'B' | 'J' | 'H';
  /** In T or A/m. */
  peak: number;
  temperatureC?: number;
  label: string;
}

export interface FinishedPoint extends PointShapes {
  index: number;
  result: PointResult;
}

export interface LiveAxis extends Trace {
  /** Of the point's quantity, in phase with what was measured. */
  target?: number[];
}

/** The newest update of the point in hand. A slow client gets fewer, so each stands alone. */
export interface LiveFrame {
  /** Absent between points, as while demagnetising. */
  index?: number;
  updates: number;
  frequencyHz: number;
  /** One axis, or x and y. */
  axes: LiveAxis[];
  sense?: Sense;
  /** The induced voltage's harmonics 1 to 50, against its fundamental. */
  spectrumPercent: number[];
  /** The misses of this point so far, one for each update. */
  history: (Tolerance & { updates: number })[];
  tolerance: Tolerance;
  currentPeakA?: number;
  currentLimitA: number;
}

export interface Prompt {
  id: number;
  question: string;
  /** In a calibration, the `wiring` of the step that asks. */
  wiring?: string;
}

/** What the bench is doing, or did last. */
export interface BenchStatus {
  activity: 'run' | 'calibration';
  /** The run folder or the calibration record. */
  path: string;
  procedure?: string;
  state: 'opening' | 'running' | 'pausing' | 'paused' | 'stopping' | 'ended';
  /** The step in hand, in words. */
  step?: string;
  pointIndex?: number;
  /** In a calibration, the `wiring` of the step in hand. */
  wiring?: string;
  startedAt: string;
  remainingS?: number;
  temperature?: { targetC: number; measuredC: number; soakedS: number };
  /** A question that waits for `answer`. */
  prompt?: Prompt;
  warnings: string[];
  ending?: { outcome: 'finished' | 'stopped' | 'failed'; reason?: string; outputsAtZero: boolean };
  calibration?: CalibrationView;
}

/** All that a page needs to show the bench. Later events change their own part of it. */
export interface BenchSnapshot {
  status: BenchStatus;
  test: Draft;
  grid: GridPoint[];
  points: FinishedPoint[];
  live?: LiveFrame;
}

export interface Failure {
  /** `input` is the request's fault; `exists` asks for `replace`; `busy` means that the bench is taken. */
  kind: 'input' | 'exists' | 'busy' | 'measurement' | 'cancelled' | 'internal';
  message: string;
}

export type Reply<Type extends RequestType = RequestType> =
  | { type: 'reply'; id: number; result: Replies[Type] }
  /** The id is null for a message that has none. */
  | { type: 'error'; id: number | null; error: Failure };

export type ServerEvent =
  /** The first message of every connection. */
  | {
      type: 'hello';
      protocolVersion: number;
      software: string;
      workspace: string;
      bench?: BenchSnapshot;
    }
  /** A run or calibration has begun: this replaces the snapshot. */
  | { type: 'bench'; bench: BenchSnapshot }
  | { type: 'status'; status: BenchStatus }
  /** It replaces any point of the same index. */
  | { type: 'point'; point: FinishedPoint }
  | { type: 'live'; live: LiveFrame }
  /** Of the client's own request. */
  | { type: 'progress'; id: number; message: string; share?: number }
  /** The workspace has changed: ask for `files` again. */
  | { type: 'files' };

export type ServerMessage = Reply | ServerEvent;

/** The snapshot after a message, for the server and its clients alike. */
export function benchAfter(
  bench: BenchSnapshot | undefined,
  message: ServerMessage,
): BenchSnapshot | undefined {
  if (message.type === 'hello' || message.type === 'bench') return message.bench;
  if (bench === undefined) return undefined;
  if (message.type === 'status') return { ...bench, status: message.status };
  if (message.type === 'live') return { ...bench, live: message.live };
  if (message.type !== 'point') return bench;
  const others = bench.points.filter(({ index }) => index !== message.point.index);
  return { ...bench, points: [...others, message.point] };
}
