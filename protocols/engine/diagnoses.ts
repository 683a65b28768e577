import { z } from 'zod';
import { MeasurementError } from '../../src/errors.js';

/** Each diagnosis, with the words that open its message. */
const NAMES = {
  'no-secondary': 'No signal on the secondary',
  'no-current': 'No current',
  'reversed-polarity': 'Reversed polarity',
  'input-clipping': 'Input clipping',
  'amplifier-saturation': 'Amplifier saturation',
  'amplifier-fault': 'Amplifier fault',
  'periods-disagree': 'Periods disagree',
  'negative-loss': 'Negative loss',
  'no-field': 'No signal on an H coil',
  'h-coil': 'The H coil and the current disagree',
  misalignment: 'Misaligned H coils',
  'self-heating': 'Drift, as from self-heating',
  'few-samples': 'Few samples',
  hum: 'Mains hum',
  gain: 'Unexpected gain',
  'dc-flux': 'DC flux',
  noise: 'Noise makes the tolerance unreachable',
  'not-converged': 'Not converged',
  'current-limit': 'Out of reach of the current limit',
  'drive-limit': 'Out of reach of the drive limit',
  timing: "Out of reach of the instrument's timing",
  overcurrent: 'Overcurrent',
  demagnetisation: 'Demagnetisation may be incomplete',
  calibration: 'Calibration',
  'off-target': 'Off target',
  instrument: 'Instrument',
  chamber: 'Chamber',
} as const;

type DiagnosisCode = keyof typeof NAMES;

// Any code is read back, so that a run from a later release with more of them still opens.
export const diagnosisSchema = z.object({ code: z.string(), message: z.string() });
export type Diagnosis = z.infer<typeof diagnosisSchema>;

/** `detail` gives the evidence and the remedy, starting in lower case. */
export function diagnosis(code: DiagnosisCode, detail: string): Diagnosis {
  return { code, message: `${NAMES[code]}: ${detail}` };
}

/** A fault that ends the run. */
export class BenchFault extends MeasurementError {
  readonly diagnosis: Diagnosis;

  constructor(code: DiagnosisCode, detail: string) {
    const found = diagnosis(code, detail);
    super(found.message);
    this.diagnosis = found;
  }
}

/** A fault that costs one point, after which the sweep goes on. */
export class PointFault extends BenchFault {}

export function isFault(error: unknown, code: DiagnosisCode): boolean {
  return error instanceof PointFault && error.diagnosis.code === code;
}
