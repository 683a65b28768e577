import { MU0_H_PER_M } from '../../../constants.js';
import { interpolate } from '../../../signal/interpolation.js';
import { type NormalCurve, saturationOf } from '../../normal-curve.js';
import { type PlayLaw, widthChangeAPerM } from '../laws/play.js';
import { stored } from '../tables.js';

/** The loop has closed when J has come this share of the way from the data to saturation. */
const CLOSED_SHARE = 0.9;
/** How much faster than the least that keeps dH/dB > 0 the midline rises, for rounding. */
const MARGIN = 1.01;

/** Continues a law along the curve to saturation, where its weights vanish, and rounds it for a card. */
export function continuedToSaturation(law: PlayLaw, curve: NormalCurve): PlayLaw {
  const topT = law.bT[law.bT.length - 1];
  const topWeights = law.weightsAPerMT[law.bT.length - 1];
  const curveAt = (bT: number): number => interpolate(curve.bT, curve.hAPerM, bT);
  const polarisationAt = (bT: number): number => bT - MU0_H_PER_M * curveAt(bT);
  const leftT = Math.max(CLOSED_SHARE * (saturationOf(curve) - polarisationAt(topT)), 1e-6);

  const whole: PlayLaw = { ...law, bT: [], midlineAPerM: [], weightsAPerMT: [] };
  const append = (bT: number, riseAPerM: number, weights: readonly number[]): void => {
    const row = weights.map((weight) => stored(weight));
    const leastAPerM =
      MARGIN * widthChangeAPerM(law.widthsT, whole.weightsAPerMT.at(-1) ?? row, row);
    whole.bT.push(stored(bT, 9));
    whole.midlineAPerM.push(
      stored((whole.midlineAPerM.at(-1) ?? 0) + Math.max(riseAPerM, leastAPerM), 9),
    );
    whole.weightsAPerMT.push(row);
  };
  law.bT.forEach((bT, i) =>
    append(bT, law.midlineAPerM[i] - law.midlineAPerM[Math.max(0, i - 1)], law.weightsAPerMT[i]),
  );
  let fromT = topT;
  for (const bT of curve.bT.filter((b) => b > 1.001 * topT)) {
    const isLast = bT === curve.bT.at(-1);
    const share = isLast ? 1 : Math.min(1, (polarisationAt(bT) - polarisationAt(topT)) / leftT);
    append(
      bT,
      curveAt(bT) - curveAt(fromT),
      topWeights.map((weight) => weight * (1 - share ** 2)),
    );
    fromT = bT;
  }
  return whole;
}
