import { describe, expect, it } from 'vitest';
import { FullHistoryField, lastLoopJPerM3 } from '../../../../bench/lamination/full-history.js';
import { driveOfSamples } from '../../../../src/models/lamination/drive.js';
import { FractionalField } from '../../../../src/models/lamination/laws/fractional.js';
import { expectWithinPercent } from '../../../support/close.js';
import {
  HYSTERETIC,
  impedanceOf,
  LINEAR,
  loopAreaOf,
  meanOverDepth,
  MU0,
  SHEET,
  solve,
} from './support.js';

const MU = 5000 * MU0;
/** So thin that the flux is even. */
const FOIL = { ...SHEET, thicknessMm: 0.002 };
/** ∮|Ḃ|^1.5 dt of a sine of 1 T and 1 Hz. */
const SINE_INTEGRAL = 8.76336;
const excessJPerM3 = (point) => point.partsWPerM3.excess / point.frequencyHz;
const excessModel = (model) => ({
  model,
  crossSectionMm2: 10,
  v0: { bPeakT: [0.01, 2], fieldAPerM: [0.003, 0.6] },
});

describe('the viscous law', () => {
  it('of M250-35A loses π·ω·B²·(1 − B²/4Bs²)/R0', () => {
    const law = { model: 'viscous', r0: 23.79, gamma: 1, saturationT: 2 };
    const expected = (Math.PI * 2 * Math.PI * 200 * 1.4 ** 2 * (1 - 1.4 ** 2 / 16)) / 23.79;
    const point = solve(HYSTERETIC, { frequencyHz: 200, peak: 1.4 }, law, FOIL);
    expectWithinPercent(excessJPerM3(point), expected, 0.2);
  });

  it('with γ = 2 loses as B^1.5·√f', () => {
    const law = { model: 'viscous', r0: 4, gamma: 2 };
    const point = solve(HYSTERETIC, { frequencyHz: 400, peak: 1.2 }, law, FOIL);
    expectWithinPercent(excessJPerM3(point), SINE_INTEGRAL * 1.2 ** 1.5 * Math.sqrt(400 / 4), 0.2);
  });

  it('with γ = 1 is a reluctivity jω/R0 under skin effect', () => {
    const law = { model: 'viscous', r0: 500, gamma: 1 };
    const { im } = impedanceOf(20_000, 1 / MU, (2 * Math.PI * 20_000) / 500);
    const point = solve(LINEAR, { frequencyHz: 20_000, peak: 0.1 }, law);
    expectWithinPercent(point.energyJPerM3, Math.PI * 0.01 * im, 0.2);
  });
});

it('the dynamic Preisach law adds (4/3)·√(ḣ_static/kd)', () => {
  const law = { model: 'dynamic-preisach', kdMPerAS: 350 };
  const point = solve(LINEAR, { frequencyHz: 400, peak: 1 }, law, FOIL);
  const expected = (4 / 3) * SINE_INTEGRAL * Math.sqrt(400 / (MU * 350));
  expectWithinPercent(excessJPerM3(point), expected, 0.2);
});

describe('the fractional law', () => {
  it.each([0.1, 0.5, 0.83, 0.98, 1])('of order %d multiplies a sine by (jω)ⁿ', (order) => {
    const omega = 2 * Math.PI * 5000;
    const coefficient = 100 / omega ** order;
    const angle = (Math.PI * order) / 2;
    const exact = impedanceOf(5000, 1 / MU + 100 * Math.cos(angle), 100 * Math.sin(angle));
    const law = { model: 'fractional', order, coefficient };
    const point = solve(LINEAR, { frequencyHz: 5000, peak: 0.1 }, law);
    expectWithinPercent(point.energyJPerM3, Math.PI * 0.01 * exact.im, 0.2);
    expectWithinPercent(point.hPeakAPerM, 0.1 * exact.size, 0.2);
  });

  it('agrees with the Grünwald–Letnikov sum over the whole history', () => {
    const law = { order: 0.6, coefficient: 0.3 };
    expectWithinPercent(
      lastLoopJPerM3((scales) => new FractionalField(law, scales), 1024),
      lastLoopJPerM3((scales) => new FullHistoryField(law, scales), 1024),
      0.2,
    );
  });
});

describe('a curve with a hysteresis loss', () => {
  it.each([
    [1.05, 120],
    [1.5, 1500],
  ])('draws a slow loop to %d T with that area, and its tip on the curve', (peak, hAPerM) => {
    const point = solve(HYSTERETIC, { frequencyHz: 0.001, peak });
    expectWithinPercent(point.energyJPerM3, 130 * peak ** 1.7, 0.2);
    expectWithinPercent(point.hPeakAPerM, hAPerM, 0.5);
    expect(point.warnings).toEqual([]);
  });

  it('keeps the area of a loop that is too wide for the curve, and warns of its tip', () => {
    const point = solve(HYSTERETIC, { frequencyHz: 0.001, peak: 0.45 });
    expectWithinPercent(point.energyJPerM3, 130 * 0.45 ** 1.7, 0.2);
    expect(point.hPeakAPerM).toBeGreaterThan(55);
    expect(point.warnings).toEqual([expect.stringContaining("above the curve's H")]);
  });

  it('loses the mean of k·b_peak(x)^α under skin effect', () => {
    const point = solve(HYSTERETIC, { frequencyHz: 20_000, peak: 0.3 });
    const expected = meanOverDepth(point, (i) => 130 * point.profile.bPeakT[i] ** 1.7);
    expect(point.surfaceBPeakT).toBeGreaterThan(5 * point.centreBPeakT);
    expectWithinPercent(point.partsWPerM3.hysteresis / 20_000, expected, 0.2);
  });
});

describe('the statistical excess loss', () => {
  const drive = { frequencyHz: 50_000, peak: 0.1 };
  const perRootV0 = SINE_INTEGRAL * Math.sqrt(2e6 * 0.1356 * 10e-6 * 50_000) * 0.1 ** 1.5;

  it('takes V0 at the mean peak in Model 1', () => {
    const point = solve(HYSTERETIC, drive, excessModel('excess-1'));
    expectWithinPercent(excessJPerM3(point), perRootV0 * Math.sqrt(0.3 * 0.1), 0.2);
    expectWithinPercent(loopAreaOf(point), point.energyJPerM3, 0.001);
  });

  it('takes it at the largest local peak in Model 2', () => {
    const point = solve(HYSTERETIC, drive, excessModel('excess-2'));
    expect(point.surfaceBPeakT).toBeGreaterThan(0.5);
    expectWithinPercent(excessJPerM3(point), perRootV0 * Math.sqrt(0.3 * point.surfaceBPeakT), 0.2);
  });
});

it.each([
  { model: 'none' },
  { model: 'viscous', r0: 20, gamma: 1.5, saturationT: 2 },
  { model: 'dynamic-preisach', kdMPerAS: 350 },
  { model: 'fractional', order: 0.8, coefficient: 0.05 },
  excessModel('excess-1'),
  excessModel('excess-2'),
])('the H that an imposed B needs gives that B back, with $model dynamics', (dynamics) => {
  const forward = solve(HYSTERETIC, { frequencyHz: 3000, peak: 0.9 }, dynamics);
  const { timeS, hAPerM } = forward.loop;
  const back = solve(HYSTERETIC, driveOfSamples('surface-h', 3000, timeS, hAPerM), dynamics);
  expect(back.converged).toBe(true);
  expectWithinPercent(back.bPeakT, 0.9, 0.2);
  expectWithinPercent(back.energyJPerM3, forward.energyJPerM3, 0.4);
  expect(back.thdPercent).toBeLessThan(3);
});

it('a strong, slow H that reverses the flux in a sliver of the period draws the major loop', () => {
  const point = solve(HYSTERETIC, { imposed: 'surface-h', frequencyHz: 0.001, peak: 12_000 });
  expect(point.converged).toBe(true);
  expect(point.numerics.stepsPerPeriod).toBeLessThan(2000);
  expectWithinPercent(point.bPeakT, 1.8, 0.2);
  expectWithinPercent(point.energyJPerM3, 130 * (1.8 - MU0 * 12_000) ** 1.7, 0.3);
});
