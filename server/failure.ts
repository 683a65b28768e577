import { InputError, MeasurementError, messageOf } from '../src/errors.js';
import type { Failure } from './messages.js';

/** A failure whose kind tells a client what it can do about it. */
export class Refusal extends InputError {
  constructor(
    readonly kind: Failure['kind'],
    message: string,
  ) {
    super(message);
  }
}

export function failureOf(error: unknown): Failure {
  const message = messageOf(error);
  if (error instanceof Refusal) return { kind: error.kind, message };
  if (error instanceof InputError) return { kind: 'input', message };
  if (error instanceof MeasurementError) return { kind: 'measurement', message };
  return { kind: 'internal', message: `Unexpected failure: ${message}` };
}
