import { CalibrationInForce } from '../../calibration/in-force.js';
import { PROCEDURES } from '../../calibration/procedures/index.js';
import { instructionFor, type Procedure } from '../../calibration/procedures/procedure.js';
import type { Calibration } from '../../calibration/record.js';
import { valuesOf } from '../../calibration/summary.js';
import type { Wiring } from '../../drivers/instrument.js';
import type { TestFile } from '../../protocols/test-file/read.js';
import type { CalibrationView, ProcedureView } from '../messages.js';

const STANDARD_UNITS: Partial<Record<Wiring, string>> = {
  'reference-voltage': 'V',
  'reference-resistor': 'Ω',
  solenoid: 'A/m per A',
};

export function procedureViewsOf({ test, calibration }: TestFile): ProcedureView[] {
  const hasChannels = new CalibrationInForce(test, calibration).find('channels') !== undefined;
  return Object.entries<Procedure>(PROCEDURES).map(([name, procedure]) => {
    const before = procedure.needsChannels && !hasChannels ? PROCEDURES.channels.wirings : [];
    return {
      name,
      summary: procedure.summary,
      objection: procedure.objection?.(test),
      steps: [...before, ...procedure.wirings].map((wiring) => ({
        wiring,
        instruction: instructionFor(wiring),
        standardUnit: STANDARD_UNITS[wiring],
      })),
    };
  });
}

export function calibrationViewOf(path: string, { entries }: Calibration): CalibrationView {
  return {
    path,
    entries: entries.map((entry) => ({
      procedure: entry.procedure,
      date: entry.date,
      values: valuesOf(entry),
    })),
  };
}
