import { InputError } from '../../src/errors.js';
import { conditionsIn } from '../../src/formats/headings/conditions.js';
import { baseName } from '../../src/formats/columns/surroundings.js';
import { repeatsFirstStep } from '../../src/models/rotational/field/seam.js';
import { rounded } from '../../src/text.js';
import type { FieldReading, FluxBatch } from './batch.js';

/** Which of a field's steps are the period: always the last ones. */
interface FieldPeriod {
  frequencyHz: number;
  steps: number;
  first: FluxBatch;
}

/** A period may miss a whole number of steps by this share of a step. */
const STEP_ROUNDING = 0.05;
const PROBED_ELEMENTS = 256;

/** Reads no further than to the first elements whose flux changes. */
export async function periodOf(
  batches: AsyncGenerator<FluxBatch>,
  reading: FieldReading,
): Promise<FieldPeriod> {
  for await (const batch of batches) {
    const steps = statedSteps(batch, reading) ?? stepsWithoutRepeat(batch);
    if (steps === undefined) continue;
    const { file, options, notes } = reading;
    const { sampling, stepS } = batch;
    const namedHz = conditionsIn(baseName(file)).frequencyHz;
    const frequencyHz = options.frequencyHz ?? (stepS ? 1 / (steps * stepS) : namedHz);
    if (frequencyHz === undefined) {
      throw new InputError(
        `${file} gives no time. Pass --frequency-hz with the frequency of its period.`,
      );
    }
    const which = steps < sampling.steps ? `the last ${steps} of ${sampling.steps}` : `${steps}`;
    const axes = sampling.axes > 1 ? `${sampling.axes} axes` : 'one axis';
    notes.push(
      `${file}: ${which} steps are one period at ${rounded(frequencyHz, 6)} Hz, on ${axes}.`,
    );
    return { frequencyHz, steps, first: batch };
  }
  throw new InputError(`${reading.file} has no element whose flux changes. Check its values.`);
}

function statedSteps(
  { sampling, stepS }: FluxBatch,
  { file, options: { frequencyHz, stepsPerPeriod } }: FieldReading,
): number | undefined {
  if (stepsPerPeriod !== undefined && !(stepsPerPeriod <= sampling.steps)) {
    throw new InputError(
      `${file} has ${sampling.steps} steps, fewer than --steps-per-period says. Correct that flag.`,
    );
  }
  if (frequencyHz === undefined || stepS === undefined) return stepsPerPeriod;
  const exact = 1 / (frequencyHz * stepS);
  const steps = stepsPerPeriod ?? Math.round(exact);
  if (Math.abs(exact - steps) < STEP_ROUNDING && steps <= sampling.steps) return steps;
  throw new InputError(
    `${file}: a period at ${frequencyHz} Hz is ${rounded(exact)} of its ${sampling.steps} steps. Correct or leave out --frequency-hz, or the unit of time (--time-unit).`,
  );
}

function stepsWithoutRepeat(batch: FluxBatch): number | undefined {
  const { values, count, elementStride, sampling } = batch;
  const starts = Array.from({ length: count }, (_, index) => index * elementStride);
  const some = starts.filter((_, index) => index % Math.ceil(count / PROBED_ELEMENTS) === 0);
  const isRepeated =
    repeatsFirstStep(values, some, sampling) ?? repeatsFirstStep(values, starts, sampling);
  return isRepeated === undefined ? undefined : sampling.steps - Number(isRepeated);
}
