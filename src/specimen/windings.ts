import { fluxDensityOf } from '../analysis/loop.js';
import type { AxisPeriod } from '../analysis/period.js';
import { integrate } from '../signal/harmonics.js';
import { scaled, withoutMean } from '../signal/samples.js';
import type { Geometry } from './geometry.js';

/** The magnetising-current method on one period: H = N1·i/l, and B or J = ∫u2 dt/(N2·A). */
export function fieldsFromWindings(
  geometry: Geometry,
  frequencyHz: number,
  currentA: Float64Array,
  secondaryV: Float64Array,
): AxisPeriod {
  const hAPerM = scaled(currentA, geometry.primaryTurns / geometry.pathLengthM);
  // A periodic flux induces no mean voltage, so any mean is the input's offset.
  const inducedTPerS = scaled(
    withoutMean(secondaryV),
    1 / (geometry.secondaryTurns * geometry.areaM2),
  );
  const sensedT = integrate(inducedTPerS, frequencyHz);
  const bT = geometry.senses === 'J' ? fluxDensityOf(sensedT, hAPerM) : sensedT;
  return { hAPerM, bT, inducedTPerS };
}
