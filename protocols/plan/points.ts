import { sampleShape, type Shape } from '../../src/control/shape.js';
import { stepsOf, type Target } from '../../src/control/target.js';
import type { Rotation } from '../../src/control/vector/locus.js';
import { InputError } from '../../src/errors.js';
import { rounded } from '../../src/text.js';
import { MAX_POINTS, type Protocol } from '../test-file/schema.js';

export interface PlannedPoint {
  /** Its place in the order asked for, from zero. */
  index: number;
  frequencyHz: number;
  target: Target;
  /** On two axes. The peak of the target is then the major semi-axis. */
  rotation?: Rotation;
  temperatureC?: number;
  /** From 1, where the protocol has repeats. */
  repeat?: number;
}

/** In the order asked for: by repeat, then temperature, bias, frequency, peak, and reversal or axis ratio and angle. */
export function pointsOf(protocol: Protocol): PlannedPoint[] {
  const quantity = protocol.bPeakT ? 'B' : protocol.jPeakT ? 'J' : 'H';
  const peaks = protocol.bPeakT ?? protocol.jPeakT ?? protocol.hPeakAPerM ?? [];
  const {
    temperaturesC = [undefined],
    biasAPerM: biases = [0],
    frequenciesHz = [undefined],
    rateTPerS = NaN,
    repeats = 1,
  } = protocol;
  const shapes = shapesOf(protocol);
  const rotations = rotationsOf(protocol);
  const count = [temperaturesC, biases, frequenciesHz, peaks, shapes, rotations].reduce(
    (product, list) => product * list.length,
    repeats,
  );
  if (count > MAX_POINTS) {
    throw new InputError(
      `The protocol asks for ${count} points, past the limit of ${MAX_POINTS}. Split it into several tests.`,
    );
  }
  const travels = protocol.frequenciesHz ? [] : shapes.map(travelOf);
  const points: PlannedPoint[] = [];
  for (const temperatureC of temperaturesC) {
    for (const biasAPerM of biases) {
      for (const frequencyHz of frequenciesHz) {
        for (const peak of peaks) {
          shapes.forEach((shape, i) => {
            for (const rotation of rotations)
              points.push({
                index: points.length,
                frequencyHz: frequencyHz ?? rateTPerS / (peak * travels[i]),
                target: { quantity, peak, shape, biasAPerM },
                rotation,
                temperatureC,
              });
          });
        }
      }
    }
  }
  if (repeats === 1) return points;
  return Array.from({ length: repeats }, (_, round) =>
    points.map((point) => ({
      ...point,
      index: round * points.length + point.index,
      repeat: round + 1,
    })),
  ).flat();
}

export function describePoint({
  frequencyHz,
  target,
  rotation,
  temperatureC,
  repeat,
}: PlannedPoint): string {
  const { quantity, peak, shape, biasAPerM } = target;
  return [
    `${rounded(frequencyHz)} Hz`,
    `${quantity} ${rounded(peak)} ${quantity === 'H' ? 'A/m' : 'T'}`,
    ...(shape.shape === 'reversal'
      ? [`reversal at ${shape.reversalShares[0]}`]
      : shape.shape === 'sine' || rotation
        ? []
        : [shape.shape]),
    ...(rotation ? [describeRotation(rotation)] : []),
    ...(biasAPerM === 0 ? [] : [`bias ${biasAPerM} A/m`]),
    ...(temperatureC === undefined ? [] : [`${temperatureC} °C`]),
    ...(repeat === undefined ? [] : [`repeat ${repeat}`]),
  ].join(', ');
}

/** Of a point that is known to be on two axes. */
export function rotationOf({ rotation }: PlannedPoint): Rotation {
  if (rotation === undefined) throw new Error('the point has one axis');
  return rotation;
}

function describeRotation({ axisRatio, angleDeg }: Rotation): string {
  if (axisRatio === 0) return `alternating at ${angleDeg}°`;
  const shape =
    axisRatio === undefined ? 'locus' : axisRatio === 1 ? 'circle' : `ellipse ${axisRatio}`;
  return angleDeg === 0 ? shape : `${shape} at ${angleDeg}°`;
}

/** A circle has no direction, so it is measured once for all angles. */
function rotationsOf({ axisRatios, anglesDeg = [0], locus }: Protocol): (Rotation | undefined)[] {
  if (locus) return anglesDeg.map((angleDeg) => ({ angleDeg, locus }));
  return (
    axisRatios?.flatMap((axisRatio) =>
      (axisRatio === 1 ? [0] : anglesDeg).map((angleDeg) => ({ axisRatio, angleDeg })),
    ) ?? [undefined]
  );
}

function shapesOf({ waveform, rateTPerS }: Protocol): Shape[] {
  if (waveform === undefined)
    return [rateTPerS === undefined ? { shape: 'sine' } : { shape: 'triangle', duty: 0.5 }];
  if (waveform.shape !== 'reversal') return [waveform];
  return waveform.reversalShares.map((share) => ({ shape: 'reversal', reversalShares: [share] }));
}

/** The distance that a shape covers in one period, in amplitudes: 4 without minor loops. */
function travelOf(shape: Shape): number {
  return Number(
    rounded(stepsOf(sampleShape(shape, 16_384)).reduce((sum, step) => sum + Math.abs(step), 0)),
  );
}
