import type { CalibrationBench } from '../../calibration/procedures/procedure.js';
import { rampDown } from '../engine/steps/ramp-down.js';
import { TwoAxisAttempt } from '../engine/two-axis/attempt.js';
import type { TwoAxisBench } from '../engine/two-axis/bench.js';
import { demagnetiseInPlane, spiralDown } from '../engine/two-axis/demagnetise.js';
import { probeEachDrive } from '../engine/two-axis/probe.js';
import type { PlannedPoint } from '../plan/points.js';
import { blocksOf } from '../sensors/capture.js';

/** Higher up, a sheet's texture turns H away from B even along its axes. */
const HIGHEST_PEAK_T = 1;
/** Flux across the excitation of this share turns H by about 0.006°. */
const TOLERANCE = { peakPercent: 1, waveformPercent: 0.01 };

/** The engine's own steps, for the alignment of the H coils. */
export async function alternateAlongEachAxis(
  bench: TwoAxisBench,
  frequencyHz: number,
): ReturnType<CalibrationBench['alternateAlongEachAxis']> {
  const peak = Math.min(HIGHEST_PEAK_T, Math.max(...(bench.test.protocol.bPeakT ?? [])));
  const points = [0, 90].map((angleDeg, index): PlannedPoint => ({
    index,
    frequencyHz,
    target: { quantity: 'B', peak, shape: { shape: 'sine' }, biasAPerM: 0 },
    rotation: { axisRatio: 0, angleDeg },
  }));
  await bench.zero(frequencyHz);
  await probeEachDrive(bench, frequencyHz);
  await demagnetiseInPlane(bench, frequencyHz, points);
  const alongAxes = [];
  for (const point of points) {
    const [{ capture }] = await new TwoAxisAttempt(bench, point, TOLERANCE).recordEachSense();
    alongAxes.push(
      blocksOf(capture).map((volts) => bench.sensors.fieldsOf(volts, capture, ['gain', 'phase'])),
    );
    await spiralDown(bench);
  }
  await rampDown(bench);
  return { frequencyHz: bench.timing.frequencyHz, alongAxes };
}
