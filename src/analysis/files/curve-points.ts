import { extent } from '../../signal/samples.js';

// Noise may take a curve a little below zero, and a little backwards.
const NOISE_SHARE = 0.05;

/** Points in any order as a magnetisation curve in rising H, or undefined if they are not one. */
export function curveOf(
  hAPerM: ArrayLike<number>,
  bT: ArrayLike<number>,
): { hAPerM: number[]; bT: number[] } | undefined {
  const [h, b] = [extent(hAPerM), extent(bT)];
  const isPositive = h.min >= -NOISE_SHARE * h.max && b.min >= -NOISE_SHARE * b.max;
  if (!isPositive || !(h.max > h.min && b.max > b.min)) return undefined;
  const order = Array.from(hAPerM, (_, i) => i).sort(
    (i, k) => hAPerM[i] - hAPerM[k] || bT[i] - bT[k],
  );
  let highestT = -Infinity;
  for (const i of order) {
    highestT = Math.max(highestT, bT[i]);
    if (highestT - bT[i] > NOISE_SHARE * (b.max - b.min)) return undefined;
  }
  return { hAPerM: order.map((i) => hAPerM[i]), bT: order.map((i) => bT[i]) };
}
