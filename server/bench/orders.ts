import type { Test } from '../../protocols/test-file/schema.js';
import type { BenchStatus, Checked, Failure, ServerEvent } from '../messages.js';
import type { CheckedRequest } from '../parse.js';

export type BenchRequest = CheckedRequest<'run.start' | 'run.resume' | 'calibration.start'>;

/** From the server to the bench's process. The first is a request or a rescue, and it gets no second. */
export type Order =
  | BenchRequest
  | { type: 'rescue'; test: Test }
  | { type: 'stop'; reason: string }
  | { type: 'pause' | 'continue' }
  | { type: 'repeat'; index: number }
  | ({ type: 'answer' } & Checked<'answer'>);

export type Ending = NonNullable<BenchStatus['ending']>;

/** From that process to the server. */
export type BenchNews =
  | Extract<ServerEvent, { type: 'bench' | 'status' | 'point' | 'live' }>
  /** Before any device is opened: what a rescue would have to open. */
  | { type: 'opening'; test: Test }
  | { type: 'begun' }
  | { type: 'stop-heard' }
  /** The last. With a failure, the work never began. */
  | { type: 'done'; ending: Ending; failure?: Failure };
