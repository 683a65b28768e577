import { describe, expect, it } from 'vitest';
import { loopFigures } from '../../../../../src/analysis/loop.js';
import { MU0_H_PER_M } from '../../../../../src/constants.js';
import { modelOfLaw, staticLawSchema } from '../../../../../src/models/hysteresis/laws/index.js';
import { loopOf, sine, visit } from '../support/laws.js';

const SOFT = { msAPerM: 1.45e6, aAPerM: 90, kAPerM: 55, c: 0.2, alpha: 1.2e-4 };
/** Ducharne and others, Fractal Fract. 8, 176 (2024): α·Ms/(3a) is 2.1. */
const ORIENTED = { msAPerM: 1.36e6, aAPerM: 1.5, kAPerM: 11.5, c: 0.06, alpha: 7e-6 };

const modelOf = (set: typeof SOFT) =>
  modelOfLaw(staticLawSchema.parse({ model: 'jiles-atherton', ...set }));

/** The differential equations as they are printed, in small midpoint steps of B or of H. */
function integrated(set: typeof SOFT, drivenBy: 'b' | 'h', turns: number[]) {
  const { msAPerM, aAPerM, kAPerM, c, alpha } = set;
  const fieldOf = (input: number, m: number) =>
    drivenBy === 'h' ? input : input / MU0_H_PER_M - m;
  const slopeAt = (input: number, m: number, delta: number) => {
    const x = (fieldOf(input, m) + alpha * m) / aAPerM;
    const isSmall = Math.abs(x) < 1e-3;
    const anhysteretic = msAPerM * (isSmall ? x / 3 : 1 / Math.tanh(x) - 1 / x);
    const rise = (msAPerM / aAPerM) * (isSmall ? 1 / 3 : 1 / x ** 2 - 1 / Math.sinh(x) ** 2);
    const irreversible = (m - c * anhysteretic) / (1 - c);
    const chi = c * rise + (1 - c) * Math.max(0, (anhysteretic - irreversible) / (kAPerM * delta));
    return drivenBy === 'h'
      ? chi / (1 - alpha * chi)
      : chi / (MU0_H_PER_M * (1 + (1 - alpha) * chi));
  };
  let [input, m] = [0, 0];
  return turns.map((to) => {
    const step = (to - input) / 40_000;
    for (let i = 0; i < 40_000; i++, input += step) {
      const half = m + (slopeAt(input, m, Math.sign(step)) * step) / 2;
      m += slopeAt(input + step / 2, half, Math.sign(step)) * step;
    }
    return { hAPerM: fieldOf(input, m), bT: MU0_H_PER_M * (fieldOf(input, m) + m) };
  });
}

describe('in one step to each turning point, it solves its differential equation', () => {
  it.each([SOFT, ORIENTED])('for dM/dB, with a = $aAPerM A/m', (set) => {
    const turnsT = [0.3, 1.6, 1.55, 0.2, 0.5, -1.2, -0.4, -0.6, 1];
    const model = modelOf(set);
    integrated(set, 'b', turnsT).forEach(({ hAPerM }, i) => {
      const missAPerM = Math.abs(visit(model, turnsT[i]) - hAPerM);
      expect(missAPerM).toBeLessThan(0.002 * (Math.abs(hAPerM) + set.kAPerM));
    });
  });

  it('for dM/dH', () => {
    const turnsAPerM = [40, 900, 100, -60, 20, -400, 70];
    const model = modelOf(SOFT);
    integrated(SOFT, 'h', turnsAPerM).forEach(({ bT }, i) => {
      const foundT = model.fluxDensityAt(turnsAPerM[i]);
      model.moveTo(foundT);
      expect(foundT).toBeCloseTo(bT, 4);
    });
  });
});

it('is well behaved under B with a set whose anhysteretic is not single-valued in H', () => {
  expect((ORIENTED.alpha * ORIENTED.msAPerM) / (3 * ORIENTED.aAPerM)).toBeCloseTo(2.1, 1);
  const loop = loopOf(modelOf(ORIENTED), sine(1.7, 2000));
  const falling = loop.hAPerM.subarray(0, 1001);
  expect(falling.every((h, i) => i === 0 || h < falling[i - 1])).toBe(true);
  expect(loop.hAPerM[1000] / loop.hAPerM[0]).toBeCloseTo(-1, 6);
  // The pinning takes μ0·k·(1 − c) for each A/m that Mirr travels.
  const { kAPerM, c } = ORIENTED;
  expect(loopFigures(loop).energyJPerM3 / (4 * 1.7 * kAPerM * (1 - c))).toBeCloseTo(1, 1);
});
