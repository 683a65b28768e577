import { sampleShape, type Shape } from '../../src/control/shape.js';
import { stepsOf, type Target } from '../../src/control/target.js';
import { InputError } from '../../src/errors.js';
import { rounded } from '../../src/text.js';
import { MAX_POINTS, type Protocol } from '../test-file/schema.js';

export interface PlannedPoint {
  /** Its place in the order asked for, from zero. */
  index: number;
  frequencyHz: number;
  target: Target;
  temperatureC?: number;
  /** From 1, where the protocol has repeats. */
  repeat?: number;
}

/** In the order asked for: by repeat, then temperature, bias, frequency, peak and reversal. */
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
  const count = [temperaturesC, biases, frequenciesHz, peaks, shapes].reduce(
    (product, list) => product * list.length,
    repeats,
  );
  if (count > MAX_POINTS) {
    throw new InputError(
      `The protocol asks for ${count} points, past the limit of ${MAX_POINTS}. Split it into several tests.`,
    );
  }
  const travels = shapes.map(travelOf);
  const points: PlannedPoint[] = [];
  for (const temperatureC of temperaturesC) {
    for (const biasAPerM of biases) {
      for (const frequencyHz of frequenciesHz) {
        for (const peak of peaks) {
          shapes.forEach((shape, i) => {
            points.push({
              index: points.length,
              frequencyHz: frequencyHz ?? rateTPerS / (peak * travels[i]),
              target: { quantity, peak, shape, biasAPerM },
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

export function describePoint({ frequencyHz, target, temperatureC, repeat }: PlannedPoint): string {
  const { quantity, peak, shape, biasAPerM } = target;
  return [
    `${rounded(frequencyHz)} Hz`,
    `${quantity} ${rounded(peak)} ${quantity === 'H' ? 'A/m' : 'T'}`,
    ...(shape.shape === 'reversal'
      ? [`reversal at ${shape.reversalShares[0]}`]
      : shape.shape === 'sine'
        ? []
        : [shape.shape]),
    ...(biasAPerM === 0 ? [] : [`bias ${biasAPerM} A/m`]),
    ...(temperatureC === undefined ? [] : [`${temperatureC} °C`]),
    ...(repeat === undefined ? [] : [`repeat ${repeat}`]),
  ].join(', ');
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
