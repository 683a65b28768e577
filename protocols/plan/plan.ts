import { isWinding } from '../../calibration/sensor-sources.js';
import { sensorsOf } from '../../drivers/rig.js';
import { groupedBy } from '../../src/grouping.js';
import { geometryOf } from '../../src/specimen/specimen.js';
import { rounded } from '../../src/text.js';
import type { Protocol, Test } from '../test-file/schema.js';
import { describePoint, type PlannedPoint } from './points.js';

/** A plan is a list of these, which can be printed and checked before anything is energised. */
export type Step =
  | { kind: 'zero'; frequencyHz: number }
  | { kind: 'probe'; frequencyHz: number }
  | { kind: 'soak'; temperatureC: number }
  | { kind: 'demagnetise'; frequencyHz: number; covers: PlannedPoint[] }
  | { kind: 'measure'; point: PlannedPoint }
  /** With `demagnetises`, slowly enough to undo what the points before it left. */
  | { kind: 'ramp-down'; demagnetises: boolean };

/** Below this, the hundred or so steps of a demagnetisation would take many minutes. */
const LOWEST_SETUP_HZ = 5;
const SETUP_INPUT_V = 3;

/** Zero the inputs and probe the circuit, for all the frequencies to come. */
export function openingSteps(test: Test, points: readonly PlannedPoint[]): Step[] {
  const setupHz = setupFrequencyHz(test, points);
  const lowestHz = Math.min(setupHz, LOWEST_SETUP_HZ);
  const asked = points.map(({ frequencyHz }) => frequencyHz);
  // Slower points are not probed, and take their delay from two probes close together.
  const pair = asked.some((frequencyHz) => frequencyHz < lowestHz) ? [lowestHz, 2 * lowestHz] : [];
  const probed = [
    ...new Set([setupHz, ...pair, ...asked.filter((frequencyHz) => frequencyHz >= lowestHz)]),
  ].sort((a, b) => a - b);
  return [
    { kind: 'zero', frequencyHz: setupHz },
    ...probed.map((frequencyHz): Step => ({ kind: 'probe', frequencyHz })),
  ];
}

/** Measure in rising order, from a demagnetised state whenever the amplitude starts again from below. */
export function measuringSteps(test: Test, points: readonly PlannedPoint[]): Step[] {
  const setupHz = setupFrequencyHz(test, points);
  const { enabled } = test.protocol.demagnetisation;
  const steps: Step[] = [];
  let isDemagnetised = false;
  let temperatureC: number | undefined;
  for (const sweep of sweepsOf(test.protocol, points)) {
    const last = sweep[sweep.length - 1];
    if (last.temperatureC !== undefined && last.temperatureC !== temperatureC) {
      temperatureC = last.temperatureC;
      steps.push({ kind: 'soak', temperatureC });
      isDemagnetised = false;
    }
    if (enabled && !isDemagnetised)
      steps.push({ kind: 'demagnetise', frequencyHz: setupHz, covers: largestOf(points) });
    for (const point of sweep) steps.push({ kind: 'measure', point });
    const { shape, quantity, biasAPerM } = last.target;
    isDemagnetised =
      enabled &&
      (shape.shape === 'sine' || last.rotation !== undefined) &&
      quantity !== 'H' &&
      biasAPerM === 0 &&
      last.frequencyHz >= Math.min(setupHz, LOWEST_SETUP_HZ);
    steps.push({ kind: 'ramp-down', demagnetises: isDemagnetised });
  }
  return steps;
}

export function describeStep(step: Step): string {
  switch (step.kind) {
    case 'zero':
      return 'zero the inputs';
    case 'probe':
      return `probe at ${rounded(step.frequencyHz)} Hz`;
    case 'soak':
      return `soak at ${step.temperatureC} °C`;
    case 'demagnetise':
      return `demagnetise at ${rounded(step.frequencyHz)} Hz`;
    case 'measure':
      return `measure ${describePoint(step.point)}`;
    case 'ramp-down':
      return step.demagnetises ? 'ramp down, demagnetising' : 'ramp down';
  }
}

/** The lowest frequency leaves the amplifier the most volts to reach saturation with. */
function setupFrequencyHz(test: Test, points: readonly PlannedPoint[]): number {
  const lowestHz = Math.min(...points.map(({ frequencyHz }) => frequencyHz));
  // A secondary that is amplified for slow loops would overload its input at a higher frequency.
  const topT = Math.max(...points.map(({ target }) => (target.quantity === 'H' ? 2 : target.peak)));
  const { secondaryTurns, areaM2 } = geometryOf(test.specimen);
  const gain = Math.max(
    ...sensorsOf(test.rig)
      .filter(isWinding)
      .map((winding) => winding.gain),
  );
  const visibleHz = SETUP_INPUT_V / (2 * Math.PI * topT * gain * secondaryTurns * areaM2);
  return (
    test.protocol.demagnetisation.frequencyHz ??
    Math.max(lowestHz, Math.min(LOWEST_SETUP_HZ, Number(rounded(visibleHz, 1))))
  );
}

/** The points with the largest peak and the largest bias, which a demagnetisation must start above. */
function largestOf(points: readonly PlannedPoint[]): PlannedPoint[] {
  const largest = (size: (point: PlannedPoint) => number): PlannedPoint =>
    points.reduce((a, b) => (size(b) > size(a) ? b : a));
  return [
    largest(({ target }) => target.peak),
    largest(({ target }) => Math.abs(target.biasAPerM)),
  ];
}

/** Points that differ only in amplitude. Quasi-static loops are one sweep, though each has its own frequency. */
function sweepsOf({ rateTPerS }: Protocol, points: readonly PlannedPoint[]): PlannedPoint[][] {
  const groups = groupedBy(
    points,
    (point) =>
      `${point.repeat} ${point.temperatureC} ${point.target.biasAPerM} ${point.rotation?.axisRatio} ${point.rotation?.angleDeg}`,
  );
  const sweepHz = ({ frequencyHz }: PlannedPoint): number =>
    rateTPerS === undefined ? frequencyHz : 0;
  return groups.flatMap(([, group]) =>
    [...new Set(group.map(sweepHz))]
      .sort((a, b) => a - b)
      .map((frequencyHz) =>
        group
          .filter((point) => sweepHz(point) === frequencyHz)
          .sort((a, b) => a.target.peak - b.target.peak),
      ),
  );
}
