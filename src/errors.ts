/** Something that the user gave is wrong. The message names the cause, the place and the remedy. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** The input was sound, but a measurement or a fit gave no number that can be trusted. */
export class MeasurementError extends Error {
  override readonly name: string = 'MeasurementError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
