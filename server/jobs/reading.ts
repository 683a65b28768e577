import { basename } from 'node:path';
import type { ReadingOptions } from '../../src/formats/options.js';
import { checkValue } from '../../src/formats/schema-check.js';
import { geometryOf, specimenSchema } from '../../src/specimen/specimen.js';
import type { Reading } from '../messages.js';
import type { JobContext } from './handlers.js';

export function readingOptionsOf(
  { specimen, calibrations, ...stated }: Reading = {},
  { workspace, report }: JobContext,
): ReadingOptions {
  return {
    ...stated,
    geometry: specimen && geometryOf(checkValue(specimen, specimenSchema, 'The specimen')),
    calibrations: calibrations?.map((path) => workspace.locate(path)),
    onProgress: ({ file, bytesRead, sizeBytes }) =>
      report(`Reading ${basename(file)}`, bytesRead / sizeBytes),
  };
}
