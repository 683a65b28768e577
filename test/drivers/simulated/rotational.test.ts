import { expect, test } from 'vitest';
import { rotationalTest, trial } from '../../../bench/rotational/trial.js';
import { MATERIALS } from '../../../drivers/simulated/materials.js';
import { AnisotropicSteel } from '../../../drivers/simulated/rotational/steel.js';
import { expectWithinPercent } from '../../support/close.js';
import { underSine } from '../../support/true-loss.js';

const STEEL = MATERIALS['M250-35A'];

/** ∮H·dB of the third turn of an ellipse with these semi-axes. */
function energyOf(xT: number, yT: number, anisotropyPercent = 0): number {
  const steel = new AnisotropicSteel(STEEL, anisotropyPercent);
  const steps = 720;
  let energy = 0;
  for (let step = 0; step < 3 * steps; step++) {
    const angle = (2 * Math.PI * step) / steps;
    const [x, y] = [xT * Math.cos(angle), yT * Math.sin(angle)];
    const [hx, hy] = steel.fieldAt(x, y);
    steel.moveTo(x, y);
    if (step >= 2 * steps) energy += hy * yT * Math.cos(angle) - hx * xT * Math.sin(angle);
  }
  return (energy * 2 * Math.PI) / steps;
}

test('circular hysteresis loss is up to twice the alternating one, and vanishes at saturation', () => {
  const ratioAt = (share: number) => {
    const bT = share * STEEL.saturationT;
    return energyOf(bT, bT) / energyOf(bT, 0);
  };
  for (const share of [0.25, 0.4, 0.5]) {
    expect(ratioAt(share)).toBeGreaterThan(1.8);
    expect(ratioAt(share)).toBeLessThan(2.02);
  }
  expect(ratioAt(0.9)).toBeLessThan(1);
  expect(Math.abs(ratioAt(0.995))).toBeLessThan(0.1);
});

test('y is the harder direction', () => {
  expectWithinPercent(energyOf(0, 1, 5), energyOf(1.05, 0), 0.01);
  expect(energyOf(0, 1, 5)).toBeGreaterThan(1.05 * energyOf(1, 0, 5));
});

test('without flaws, flux in any direction loses what it does on one axis', async () => {
  const { points } = await trial(
    rotationalTest({
      options: { flaws: false },
      protocol: {
        bPeakT: [1.2],
        axisRatios: [0],
        anglesDeg: [60],
        samplesPerPeriod: 512,
        demagnetisation: { enabled: false },
      },
    }),
  );
  const [{ lossWPerM3, bPeakT = NaN, hPeakAPerM }] = points;
  const truth = underSine('M250-35A', 50, bPeakT);
  expectWithinPercent(lossWPerM3, truth.lossWPerM3, 0.2);
  expectWithinPercent(hPeakAPerM, truth.hPeakAPerM, 1);
});
