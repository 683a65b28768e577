import type { Sampling } from './element-ellipses.js';

/** A seam wider than this many of its neighbouring steps is no step of the waveform. */
const WIDEST_SEAM_STEPS = 3;
/** A last step this close to the first, against the steps beside them, may be the same instant. */
const CLOSING_SHARE = 0.3;
const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];

/** By how much the end of an element's period misses its start; zero where it runs into it. */
export function gapOf(values: Float64Array, start: number, sampling: Sampling): number {
  const last = sampling.steps - 1;
  const gap = squaredStep(values, start, sampling, last, 0);
  const allowed = gap / WIDEST_SEAM_STEPS ** 2;
  for (let step = 0; step < last; step++) {
    if (squaredStep(values, start, sampling, step, step + 1) >= allowed) return 0;
  }
  return Math.sqrt(gap);
}

/**
 * Whether the last step repeats the first, as where a solver lists both ends of the period.
 * Undefined where no element's flux changes.
 */
export function repeatsFirstStep(
  values: Float64Array,
  starts: readonly number[],
  sampling: Sampling,
): boolean | undefined {
  const { steps, axes, stepStride, axisStride } = sampling;
  const last = steps - 1;
  const sumOf = (measure: (start: number) => number): number =>
    starts.reduce((sum, start) => sum + (measure(start) || 0), 0);
  const sumOfSteps = (from: number, to: number): number =>
    sumOf((start) => squaredStep(values, start, sampling, from, to));
  const roughnessOver = (length: number): number =>
    sumOf((start) => {
      let sum = 0;
      for (let axis = 0; axis < axes; axis++) {
        for (let first = length - 4; first < length; first++) {
          const at = (i: number): number =>
            values[start + ((first + i) % length) * stepStride + axis * axisStride];
          sum += FOURTH_DIFFERENCE.reduce((total, weight, i) => total + weight * at(i), 0) ** 2;
        }
      }
      return sum;
    });
  let step = 1;
  while (step <= last && sumOfSteps(0, step) === 0) step++;
  if (step > last) return undefined;
  const beside = (sumOfSteps(0, 1) + sumOfSteps(last - 1, last)) / 2;
  if (!(sumOfSteps(last, 0) < CLOSING_SHARE ** 2 * beside)) return false;
  // A peak midway between the two ends makes them equal too, but then both belong to the wave.
  return roughnessOver(last) <= 2 * roughnessOver(steps);
}

function squaredStep(
  values: Float64Array,
  start: number,
  { axes, stepStride, axisStride }: Sampling,
  from: number,
  to: number,
): number {
  let sum = 0;
  for (let axis = 0, at = start; axis < axes; axis++, at += axisStride) {
    sum += (values[at + to * stepStride] - values[at + from * stepStride]) ** 2;
  }
  return sum;
}
