import { describePoint, type PlannedPoint } from '../../protocols/plan/points.js';
import type { Loop } from '../../src/analysis/loop.js';
import type { GridPoint, Trace } from '../messages.js';

export const SAMPLES_SHOWN = 512;
/** Finer than any screen, at a third of the bytes. */
const DIGITS_SHOWN = 6;

export function gridPointOf(point: PlannedPoint): GridPoint {
  const { index, frequencyHz, temperatureC, target } = point;
  const { quantity, peak } = target;
  return { index, frequencyHz, quantity, peak, temperatureC, label: describePoint(point) };
}

export function traceOf({ hAPerM, bT }: Loop, samples = SAMPLES_SHOWN): Trace {
  return { hAPerM: thinned(hAPerM, samples), bT: thinned(bT, samples) };
}

export function thinned(values: ArrayLike<number>, samples = SAMPLES_SHOWN): number[] {
  const length = Math.min(samples, values.length);
  return Array.from({ length }, (_, i) =>
    Number(values[Math.floor((i * values.length) / length)].toPrecision(DIGITS_SHOWN)),
  );
}

/** Fewer samples for each of many loops, so that a message stays within some megabytes. */
export function samplesForEachOf(loops: number): number {
  return Math.max(32, Math.min(SAMPLES_SHOWN, 2 ** Math.floor(Math.log2(250_000 / loops))));
}
