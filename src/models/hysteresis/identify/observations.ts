import { type Loop, loopEnergyJPerM3 } from '../../../analysis/loop.js';
import { amplitude, extent, largestMagnitude, mean, tabulate } from '../../../signal/samples.js';
import type { NormalCurve } from '../../normal-curve.js';
import { turningPointsOf } from '../cycle.js';

/** A loop as a run or a file gives it. Its samples are even in time, unless it is untimed. */
export type MeasuredLoop = Loop & { frequencyHz?: number; isUntimed?: boolean };

/** One period of flux, and the energy that it cost. */
export interface Cycle {
  /** Zero where it is quasi-static. */
  frequencyHz: number;
  bT: Float64Array;
  rateTPerS: Float64Array;
  energyJPerM3: number;
}

export type ObservedLoop = Cycle & Loop;

/** All that an identification may use. */
export interface Observations {
  loops: ObservedLoop[];
  /** Rows of a loss table: cycles whose field was not recorded. */
  losses: Cycle[];
  /** Measured tips of further symmetric loops. */
  tips: { hAPerM: number; bT: number }[];
  /** Places the knots, and continues the model past the data. */
  curve: NormalCurve;
  /** σd²/12, where both are known. */
  eddy?: number;
}

const MAX_SAMPLES = 4096;
const SINE_SAMPLES = 128;

export function observedLoop(loop: MeasuredLoop): ObservedLoop {
  const { frequencyHz = 0 } = loop;
  const [hAPerM, bT] = [loop.hAPerM, loop.bT].map(inBlocks);
  const count = bT.length;
  const { min, max } = extent(bT);
  const rateTPerS = tabulate(count, (i) => {
    const changeT = bT[(i + 1) % count] - bT[(i + count - 1) % count];
    if (!loop.isUntimed) return (changeT * count * frequencyHz) / 2;
    return (
      Math.sign(changeT) * 2 * Math.PI * frequencyHz * Math.sqrt((max - bT[i]) * (bT[i] - min))
    );
  });
  return { frequencyHz, hAPerM, bT, rateTPerS, energyJPerM3: loopEnergyJPerM3({ hAPerM, bT }) };
}

export function sineCycle(frequencyHz: number, bPeakT: number, energyJPerM3: number): Cycle {
  const angleAt = (i: number): number => (2 * Math.PI * i) / SINE_SAMPLES;
  return {
    frequencyHz,
    energyJPerM3,
    bT: tabulate(SINE_SAMPLES, (i) => bPeakT * Math.cos(angleAt(i))),
    rateTPerS: tabulate(
      SINE_SAMPLES,
      (i) => -2 * Math.PI * frequencyHz * bPeakT * Math.sin(angleAt(i)),
    ),
  };
}

function inBlocks(values: Float64Array): Float64Array {
  if (values.length <= MAX_SAMPLES) return values;
  const edgeAt = (block: number): number => Math.round((block * values.length) / MAX_SAMPLES);
  return tabulate(MAX_SAMPLES, (i) => mean(values.subarray(edgeAt(i), edgeAt(i + 1))));
}

export function reachOf(cycles: readonly { bT: Float64Array }[]): number {
  return Math.max(...cycles.map(({ bT }) => largestMagnitude(bT)));
}

/** Half the mean width of a loop. */
export function halfWidthAPerM({ bT, energyJPerM3 }: Cycle): number {
  return energyJPerM3 / (4 * amplitude(bT));
}

/** What a miss in H is measured against, so that neither the tips nor the flanks swamp a fit. */
export function fieldScalesAPerM(loop: ObservedLoop): Float64Array {
  const leastAPerM = halfWidthAPerM(loop);
  return loop.hAPerM.map((h) => leastAPerM + Math.abs(h) / 2);
}

/** The share of sample `i` in the closed trapezoid sum of H dB. */
export function fluxStepT(bT: ArrayLike<number>, i: number): number {
  return (bT[(i + 1) % bT.length] - bT[(i + bT.length - 1) % bT.length]) / 2;
}

/** About `count` samples spread evenly along the loop, with its clear turning points, in order. */
export function samplesAlong(loop: ObservedLoop, count: number): number[] {
  const { hAPerM, bT } = loop;
  const bendAPerM = 4 * halfWidthAPerM(loop);
  const bent = hAPerM.map((h) => Math.asinh(h / bendAPerM));
  const [hSpan, bSpan] = [amplitude(bent), amplitude(bT)];
  const stepAt = (i: number): number => {
    const next = (i + 1) % bT.length;
    return Math.hypot((bent[next] - bent[i]) / hSpan, (bT[next] - bT[i]) / bSpan);
  };
  const spacing = (mean(tabulate(bT.length, stepAt)) * bT.length) / count;
  const turns = turningPointsOf(bT);
  const isClear = (turn: number, k: number): boolean =>
    k === 0 || Math.abs(bT[turn] - bT[turns[k - 1]]) > 0.02 * bSpan;
  const chosen = new Set([...turns.filter(isClear), bT.indexOf(extent(bT).min)]);
  for (let i = 0, travelled = 0; i < bT.length; travelled += stepAt(i++)) {
    if (travelled < spacing) continue;
    chosen.add(i);
    travelled %= spacing;
  }
  return [...chosen].sort((a, b) => a - b);
}

/** Only two frequencies at about one amplitude tell the dynamic field from the static. */
export function canSeparate(cycles: readonly Cycle[]): boolean {
  const points = cycles.map(({ frequencyHz, bT }) => ({ frequencyHz, peakT: amplitude(bT) }));
  return points.some((slow) =>
    points.some(
      (fast) =>
        fast.frequencyHz > 1.45 * slow.frequencyHz &&
        Math.abs(Math.log(fast.peakT / slow.peakT)) < Math.log(1.4),
    ),
  );
}
