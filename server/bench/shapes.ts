import { describePoint, type PlannedPoint } from '../../protocols/plan/points.js';
import type { Loop } from '../../src/analysis/loop.js';
import { fundamentalOf, type VectorPeriod } from '../../src/analysis/vector/period.js';
import type { PointLoci } from '../../src/analysis/vector/senses.js';
import type { GridPoint, Locus, PointShapes, Sense, Trace } from '../messages.js';

const SAMPLES_SHOWN = 512;
/** Finer than any screen, at a third of the bytes. */
const DIGITS_SHOWN = 6;

export function gridPointOf(point: PlannedPoint): GridPoint {
  const { index, frequencyHz, temperatureC, target } = point;
  const { quantity, peak } = target;
  return { index, frequencyHz, quantity, peak, temperatureC, label: describePoint(point) };
}

/** A point that turns has its loci, and no loop. */
export function shapesOf(
  { loop, locus, loci }: { loop?: Loop; locus?: VectorPeriod; loci?: Partial<PointLoci> },
  samples = SAMPLES_SHOWN,
): PointShapes {
  const shown = ({ hAPerM, bT }: VectorPeriod, sense: Sense): Locus => {
    const [x, y] = [0, 1].map((axis) =>
      traceOf({ hAPerM: hAPerM.at(axis) ?? new Float64Array(0), bT: bT[axis] }, samples),
    );
    return { sense, x, y };
  };
  if (loci?.clockwise && loci.counterClockwise) {
    return {
      loci: [shown(loci.counterClockwise, 'counter-clockwise'), shown(loci.clockwise, 'clockwise')],
    };
  }
  const only = locus ?? loci?.locus;
  return {
    loop: loop && traceOf(loop, samples),
    loci: only && [shown(only, fundamentalOf(only.bT).sense ?? 'counter-clockwise')],
  };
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
