import { loopEnergyJPerM3 } from '../../../analysis/loop.js';
import { extent, tabulate } from '../../../signal/samples.js';
import { turningPointsOf } from '../cycle.js';
import { type DynamicLaw, dynamicFieldOf } from '../dynamics.js';
import type { PlayLaw } from '../laws/play.js';
import { type ObservedLoop, samplesAlong } from './observations.js';

/** What the other static laws are identified from. */
export interface StaticEvidence {
  /** The slowest loop of each size and shape, thinned, and without its dynamic field. */
  loops: ObservedLoop[];
  /** Fitted to all the data. It stands in for the loops between those measured, and past them. */
  play: PlayLaw;
}

const SAMPLES_PER_LOOP = 160;
const SAME_SHARE = 0.02;

export function staticLoopsOf(
  loops: readonly ObservedLoop[],
  dynamics: DynamicLaw | undefined,
): ObservedLoop[] {
  const dynamicAt = dynamicFieldOf(dynamics);
  const slowest: ObservedLoop[] = [];
  for (const loop of loops.toSorted((a, b) => a.frequencyHz - b.frequencyHz)) {
    const isKnown = slowest.some(
      (other) => other.frequencyHz < loop.frequencyHz && isAlike(loop, other),
    );
    if (!isKnown) slowest.push(loop);
  }
  return slowest
    .map((loop) => {
      const samples = samplesAlong(loop, SAMPLES_PER_LOOP);
      const bT = tabulate(samples.length, (k) => loop.bT[samples[k]]);
      const hAPerM = bT.map(
        (b, k) => loop.hAPerM[samples[k]] - dynamicAt(b, loop.rateTPerS[samples[k]]),
      );
      const energyJPerM3 = loopEnergyJPerM3({ hAPerM, bT });
      return { frequencyHz: 0, hAPerM, bT, rateTPerS: bT.map(() => 0), energyJPerM3 };
    })
    .filter(({ energyJPerM3 }) => energyJPerM3 > 0);
}

function isAlike(a: ObservedLoop, b: ObservedLoop): boolean {
  const [first, second] = [extent(a.bT), extent(b.bT)];
  const missT = Math.abs(first.min - second.min) + Math.abs(first.max - second.max);
  return missT < SAME_SHARE * (first.max - first.min) && isConcentric(a) === isConcentric(b);
}

/** It runs from one tip straight to the opposite one and back. */
export function isConcentric({ bT }: ObservedLoop): boolean {
  const { min, max } = extent(bT);
  const turns = turningPointsOf(bT);
  const swings = turns.filter(
    (turn, k) => Math.abs(bT[turn] - bT[turns[(k + 1) % turns.length]]) > SAME_SHARE * (max - min),
  );
  return swings.length <= 2 && Math.abs(max + min) < 0.05 * (max - min);
}
