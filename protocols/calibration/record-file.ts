import {
  type Calibration,
  CALIBRATION_FORMAT,
  CALIBRATION_FORMAT_VERSION,
  calibrationSchema,
  combined,
} from '../../calibration/record.js';
import { InputError } from '../../src/errors.js';
import { Document } from '../../src/formats/document.js';
import { refuseNewerFormat } from '../../src/formats/format-version.js';
import { formatJson } from '../../src/formats/json-writer.js';
import { decodeText } from '../../src/formats/text.js';
import { readBytes, writeOutput } from '../files.js';

const MAX_BYTES = 5e6;

/** Several records combine: on each subject the newest entry holds. */
export async function readCalibration(...paths: readonly string[]): Promise<Calibration> {
  const records: Calibration[] = [];
  for (const path of paths) {
    const document = new Document(decodeText(await readBytes(path, MAX_BYTES)), path);
    if (document.valueAt(['format']) !== CALIBRATION_FORMAT) {
      throw new InputError(
        `${path} is not a calibration record. Give a file that fluxbench calibrate wrote.`,
      );
    }
    refuseNewerFormat(document.valueAt(['formatVersion']), CALIBRATION_FORMAT_VERSION, path);
    records.push(document.check(calibrationSchema));
  }
  return combined(records.flatMap(({ entries }) => entries));
}

/** An existing file is replaced only with `force`. */
export function writeCalibration(path: string, record: Calibration, force = false): Promise<void> {
  return writeOutput(path, formatJson(record), force);
}
