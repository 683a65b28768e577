import type { MagnetisationCurve, MaterialData } from '../../material-data.js';
import { amplitude, extent } from '../../signal/samples.js';

const LEAST_LOOPS = 3;
/** A loop whose middle lies further from B = 0 than this share of its peak is biased. */
const MOST_BIAS = 0.05;

/** The normal curve joins the tips of symmetric loops. Each frequency gives one. */
export function curvesThroughTips(loops: MaterialData['loops']): MagnetisationCurve[] {
  const symmetric = loops.filter(({ bT }) => {
    const { min, max } = extent(bT);
    return Math.abs(max + min) <= MOST_BIAS * (max - min);
  });
  return [...new Set(symmetric.map((loop) => loop.frequencyHz))].flatMap((frequencyHz) => {
    const family = symmetric.filter((loop) => loop.frequencyHz === frequencyHz);
    if (family.length < LEAST_LOOPS) return [];
    const hAPerM = family.map((loop) => amplitude(loop.hAPerM));
    return [{ frequencyHz, hAPerM, bT: family.map((loop) => amplitude(loop.bT)) }];
  });
}
