import { InputError } from '../../src/errors.js';
import { statedUnit } from '../../src/formats/columns/column-units.js';
import type { NpyHeader } from '../../src/formats/npy.js';
import { checkSteps, FIELD_LIMITS } from '../../src/models/rotational/field/field-sum.js';
import type { FieldReading, FluxBatch, OpenFile } from './batch.js';
import { npyBlocks } from './npy-rows.js';

const MOST_AXES = 3;

/** B as [elements, steps, axes], [elements, axes, steps], or [elements, steps] on one axis. */
export async function* npyField(
  source: OpenFile,
  header: NpyHeader,
  reading: FieldReading,
): AsyncGenerator<FluxBatch> {
  const { shape } = header;
  const [stepAt, axisAt] = shape.length === 3 && shape[2] > MOST_AXES ? [2, 1] : [1, 2];
  const [steps, axes] = [shape[stepAt], shape.at(axisAt) ?? 1];
  if (
    ![2, 3].includes(shape.length) ||
    shape.includes(0) ||
    axes > MOST_AXES ||
    steps <= MOST_AXES ||
    steps > FIELD_LIMITS.mostSteps
  ) {
    throw new InputError(
      `${reading.file} has the shape (${shape.join(', ')}). Save B as (elements, steps, axes), with up to ${FIELD_LIMITS.mostSteps} steps and ${MOST_AXES} axes.`,
    );
  }
  checkSteps(reading.file, steps);
  const unit = statedUnit(reading, 'b');
  reading.notes.push(
    `${reading.file}: a NumPy array of ${shape[0]} elements; B is in ${unit?.symbol ?? 'T (assumed)'}.`,
  );
  for await (const { values, count, strides, bytesRead } of npyBlocks(source, header, reading)) {
    yield {
      values,
      count,
      elementStride: strides[0],
      sampling: { steps, axes, stepStride: strides[stepAt], axisStride: strides.at(axisAt) ?? 0 },
      teslaPerUnit: unit?.factor ?? 1,
      bytesRead,
    };
  }
}
