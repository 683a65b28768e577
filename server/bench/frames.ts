import type { EngineEvent } from '../../protocols/engine/events.js';
import { rotationOf } from '../../protocols/plan/points.js';
import type { Test } from '../../protocols/test-file/schema.js';
import type { AxisPeriod } from '../../src/analysis/period.js';
import { sampleShape } from '../../src/control/shape.js';
import { type Target, toleranceFor } from '../../src/control/target.js';
import { locusToleranceFor } from '../../src/control/vector/locus.js';
import { THD_HIGHEST_HARMONIC } from '../../src/signal/distortion.js';
import {
  delayedBy,
  harmonicsOf,
  lagOf,
  magnitudeOf,
  synthesize,
} from '../../src/signal/harmonics.js';
import { largestMagnitude, mean, tabulate } from '../../src/signal/samples.js';
import { woundGeometryOf } from '../../src/specimen/specimen.js';
import type { LiveFrame } from '../messages.js';
import { thinned, traceOf } from './shapes.js';

export type Update = Extract<EngineEvent, { type: 'update' }>;

export function frameOfUpdate(
  test: Test,
  { point, updates, period, locus }: Update,
  history: LiveFrame['history'],
): LiveFrame {
  if (locus) {
    return {
      index: point.index,
      updates,
      frequencyHz: point.frequencyHz,
      axes: locus.bT.map((bT, axis) => ({
        ...traceOf({ bT, hAPerM: locus.hAPerM[axis] }),
        target: thinned(locus.targetT[axis]),
      })),
      sense: locus.sense,
      spectrumPercent: spectrumOf(period.inducedTPerS),
      history,
      tolerance: locusToleranceFor(rotationOf(point), test.protocol.tolerance),
      currentPeakA: locus.currentPeakA,
      currentLimitA: test.rig.limits.currentA,
    };
  }
  const frame = frameOfPeriod(test, point.frequencyHz, period);
  return {
    ...frame,
    index: point.index,
    updates,
    axes: [{ ...frame.axes[0], target: thinned(targetOf(point.target, period)) }],
    history,
    tolerance: toleranceFor(point.target, test.protocol.tolerance),
  };
}

function frameOfPeriod(
  { rig, specimen }: Test,
  frequencyHz: number,
  period: AxisPeriod,
): LiveFrame {
  const { pathLengthM, primaryTurns } = woundGeometryOf(specimen);
  return {
    updates: 0,
    frequencyHz,
    axes: [traceOf(period)],
    spectrumPercent: spectrumOf(period.inducedTPerS),
    history: [],
    tolerance: {},
    currentPeakA: (largestMagnitude(period.hAPerM) * pathLengthM) / primaryTurns,
    currentLimitA: rig.limits.currentA,
  };
}

function spectrumOf(induced: Float64Array): number[] {
  const harmonics = harmonicsOf(induced);
  const fundamental = magnitudeOf(harmonics, 1) || Infinity;
  const count = Math.min(THD_HIGHEST_HARMONIC, harmonics.re.length - 1);
  return thinned(tabulate(count, (i) => (100 * magnitudeOf(harmonics, i + 1)) / fundamental));
}

/** Control leaves the phase free, so the target is moved to that of the measurement. */
function targetOf({ quantity, peak, shape, biasAPerM }: Target, period: AxisPeriod): Float64Array {
  const measured = quantity === 'H' ? period.hAPerM : period.bT;
  const ideal = harmonicsOf(sampleShape(shape, measured.length));
  const aligned = synthesize(
    delayedBy(ideal, lagOf(harmonicsOf(measured)) - lagOf(ideal)),
    measured.length,
  );
  const level = (quantity === 'H' ? biasAPerM : mean(measured)) - peak * mean(aligned);
  return aligned.map((value) => level + peak * value);
}
