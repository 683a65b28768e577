import { clamp, extent } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import { levelsOf, SAME_KELVIN, SAME_RATIO } from './fit/levels.js';
import type { FittedLoss } from './fitted.js';
import { describeSpan, usedPoints } from './points.js';
import { equivalentFrequencyRatio, type Shape, shapeOfPoint } from './waveform/shape.js';

interface Query {
  frequencyHz: number;
  bPeakT: number;
  temperatureC?: number;
  shape?: Shape;
}

type Corner = [x: number, y: number];

/**
 * Gives the reasons why a point lies outside a fit's data; none if it lies inside. Tables stop at
 * a lower flux as the frequency rises, so the data's outline in ln f and ln B counts, not its box.
 */
export function coverageOf(fit: FittedLoss): (query: Query) => string[] {
  const points = usedPoints(fit);
  const levels = levelsOf(points, 'frequencyHz').map(({ value, points: some }) => ({
    x: Math.log(value),
    ...extent(some.map(({ bPeakT }) => Math.log(bPeakT))),
  }));
  const top = upperHull(levels.map(({ x, max }) => [x, max]));
  const bottom = upperHull(levels.map(({ x, min }) => [x, -min]));
  const fastestHz = extent(
    points.map((p) => p.frequencyHz * Math.max(1, equivalentFrequencyRatio(shapeOfPoint(p)))),
  ).max;
  const { range } = fit;

  return ({ frequencyHz, bPeakT, temperatureC, shape }) => {
    const reasons: string[] = [];
    const x = Math.log(frequencyHz);
    const fluxT = { min: Math.exp(-heightAt(bottom, x)), max: Math.exp(heightAt(top, x)) };
    const equivalentHz = frequencyHz * equivalentFrequencyRatio(shape);
    if (isOutside(frequencyHz, range.frequencyHz)) {
      reasons.push(`The frequency is outside the data, ${describeSpan(range.frequencyHz, 'Hz')}.`);
    } else if (equivalentHz > fastestHz * SAME_RATIO) {
      reasons.push(
        `The flux changes as fast as a sine of ${rounded(equivalentHz, 3)} Hz, and the data reach ${rounded(fastestHz, 3)} Hz.`,
      );
    }
    if (isOutside(bPeakT, fluxT)) {
      reasons.push(
        `The flux density is outside the data, ${describeSpan(fluxT, 'T')} at this frequency.`,
      );
    }
    if (temperatureC === undefined) return reasons;
    if (range.temperatureC === undefined) {
      return [...reasons, 'The data state no temperature, so the loss does not follow it.'];
    }
    const { min, max } = range.temperatureC;
    if (Math.abs(temperatureC - clamp(temperatureC, min, max)) > SAME_KELVIN) {
      reasons.push(
        `The temperature is outside the data, ${describeSpan(range.temperatureC, '°C')}${max - min > SAME_KELVIN ? '' : ', and the loss does not follow it'}.`,
      );
    }
    return reasons;
  };
}

function isOutside(value: number, { min, max }: { min: number; max: number }): boolean {
  return value < min / SAME_RATIO || value > max * SAME_RATIO;
}

/** The corners must come in rising order of x. */
function upperHull(corners: readonly Corner[]): Corner[] {
  const hull: Corner[] = [];
  for (const corner of corners) {
    while (hull.length > 1) {
      const [before, last] = hull.slice(-2);
      if (last[1] > heightAt([before, corner], last[0])) break;
      hull.pop();
    }
    hull.push(corner);
  }
  return hull;
}

function heightAt(line: readonly Corner[], x: number): number {
  const next = line.findIndex((corner) => corner[0] >= x);
  if (next <= 0) return line[next === 0 ? 0 : line.length - 1][1];
  const [[x0, y0], [x1, y1]] = [line[next - 1], line[next]];
  return y0 + ((x - x0) / (x1 - x0)) * (y1 - y0);
}
