import { groupedBy } from '../../src/grouping.js';
import { clamp } from '../../src/signal/samples.js';
import type { PlannedPoint } from '../plan/points.js';
import type { Evidence } from './evidence.js';

/** How the loss of a point changes with its peak and its frequency, from its neighbours in the sweep. */
export interface Slopes {
  /** d ln P/d ln(peak). */
  peakExponent: number;
  /** The share of the loss that goes as the frequency squared: d ln P/d ln f − 1. */
  eddyShare: number;
}

/** For a point with no neighbour. */
const USUAL = { fluxExponent: 2, fieldExponent: 1, eddyShare: 0.4 };
/** Closer neighbours would give the slope of their noise. */
const LEAST_RATIO = 1.01;

/** The peak that a point controls, as it was measured. */
export function controlledPeakOf({ point, result }: Evidence): number {
  return { B: result.bPeakT, J: result.jPeakT, H: result.hPeakAPerM }[point.target.quantity] ?? NaN;
}

/** Points share a key if they were asked for alike, but for their repeat and for what is `free`. */
function keyOf(
  { frequencyHz, target, rotation, temperatureC }: PlannedPoint,
  free?: 'peak' | 'frequency',
): string {
  const { peak, shape, ...rest } = target;
  // A waveform from a file is the only one of its test, and may be long.
  const shapeKey = shape.shape === 'reversal' ? shape.reversalShares : shape.shape;
  return JSON.stringify([
    free === 'frequency' || frequencyHz,
    free === 'peak' || peak,
    shapeKey,
    rest,
    rotation?.axisRatio,
    rotation?.angleDeg,
    temperatureC,
  ]);
}

export function groupsOf<Item extends Evidence>(
  items: readonly Item[],
  free?: 'peak' | 'frequency',
): Item[][] {
  return groupedBy(items, ({ point }) => keyOf(point, free)).map(([, group]) => group);
}

export function slopesAmong(all: readonly Evidence[]): (evidence: Evidence) => Slopes {
  const sound = all.filter(({ result }) => result.converged);
  const byPeak = logSlopes(groupsOf(sound, 'peak'), controlledPeakOf);
  const byFrequency = logSlopes(groupsOf(sound, 'frequency'), ({ result }) => result.frequencyHz);
  return (evidence) => ({
    peakExponent: clamp(
      byPeak.get(evidence) ??
        (evidence.point.target.quantity === 'H' ? USUAL.fieldExponent : USUAL.fluxExponent),
      -4,
      4,
    ),
    eddyShare: clamp((byFrequency.get(evidence) ?? 1 + USUAL.eddyShare) - 1, 0, 1),
  });
}

/** Of the parabola through each point and its two neighbours, or of the chord to its one neighbour. */
function logSlopes(
  groups: readonly Evidence[][],
  along: (evidence: Evidence) => number,
): Map<Evidence, number> {
  const slopes = new Map<Evidence, number>();
  for (const group of groups) {
    const knots = group
      .map((evidence) => ({
        evidence,
        x: Math.log(along(evidence)),
        y: Math.log(evidence.result.lossWPerM3 ?? NaN),
      }))
      .sort((a, b) => a.x - b.x);
    knots.forEach(({ evidence, x, y }, place) => {
      const chords = [-1, 1].flatMap((step) => {
        let other = place + step;
        while (other in knots && Math.abs(knots[other].x - x) < Math.log(LEAST_RATIO))
          other += step;
        return other in knots
          ? {
              slope: (knots[other].y - y) / (knots[other].x - x),
              weight: 1 / Math.abs(knots[other].x - x),
            }
          : [];
      });
      const slope =
        chords.reduce((sum, chord) => sum + chord.slope * chord.weight, 0) /
        chords.reduce((sum, { weight }) => sum + weight, 0);
      if (Number.isFinite(slope)) slopes.set(evidence, slope);
    });
  }
  return slopes;
}
