import { describe, expect, it } from 'vitest';
import { courseOf } from '../../../../src/models/lamination/drive.js';
import { expectWithinPercent } from '../../../support/close.js';
import { CURVE, impedanceOf, LINEAR, MU0, solve, thinSheetJPerM3 } from './support.js';

const RELUCTIVITY = 1 / (5000 * MU0);
const COMPLEX = { model: 'complex', relativePermeability: 5000, lagRad: 0.3 };
/** At 0.1 T in J/m³: a real μ; one that lags by 0.3 rad; and the hysteresis loss in that. */
const TABLE = [
  [50, 0.201486, 1.67861, 1.478078],
  [1000, 3.888813, 5.22181, 1.638962],
  [10_000, 17.390863, 19.806009, 4.514955],
  [100_000, 54.977871, 62.57632, 14.274248],
];

describe.each(TABLE)('at %d Hz', (frequencyHz, real, total, hysteresis) => {
  const drive = { frequencyHz, peak: 0.1 };

  it('a real permeability loses what the skin formula gives', () => {
    const point = solve(LINEAR, drive);
    expect(point.converged).toBe(true);
    expectWithinPercent(point.energyJPerM3, real, 0.2);
    expectWithinPercent(point.partsWPerM3.eddy / frequencyHz, real, 0.2);
    expectWithinPercent(point.closedFormsWPerM3.linearSkin / frequencyHz, real, 0.001);
    expectWithinPercent(point.hPeakAPerM, 0.1 * impedanceOf(frequencyHz, RELUCTIVITY).size, 0.2);
  });

  it('a lagging one gives the total and its hysteresis part', () => {
    const point = solve(COMPLEX, drive);
    expectWithinPercent(point.energyJPerM3, total, 0.001);
    expectWithinPercent(point.partsWPerM3.hysteresis / frequencyHz, hysteresis, 0.01);
    expectWithinPercent(point.partsWPerM3.eddy / frequencyHz, total - hysteresis, 0.01);
  });

  it('a circular flux loses twice as much', () => {
    const circle = { ...drive, isCircular: true };
    expectWithinPercent(solve(LINEAR, circle).energyJPerM3, 2 * real, 0.01);
    const { energyJPerM3, partsWPerM3 } = solve(COMPLEX, circle);
    expectWithinPercent(energyJPerM3, 2 * total, 0.01);
    expectWithinPercent(partsWPerM3.hysteresis / frequencyHz, 2 * hysteresis, 0.01);
  });

  it('an imposed H drives the flux that the impedance lets in', () => {
    const peak = 0.1 * impedanceOf(frequencyHz, RELUCTIVITY).size;
    const point = solve(LINEAR, { imposed: 'surface-h', frequencyHz, peak });
    expectWithinPercent(point.bPeakT, 0.1, 0.2);
    expectWithinPercent(point.energyJPerM3, real, 0.2);
  });
});

it('the peak flux against depth is the hyperbolic cosine', () => {
  const { profile } = solve(LINEAR, { frequencyHz: 10_000, peak: 0.1 });
  const perMm = Math.sqrt(Math.PI * 10_000 * 2e6 * 5000 * MU0) / 1000;
  const surface = 0.175 * perMm;
  const scaleT = (0.1 * Math.SQRT2 * surface) / Math.hypot(Math.sinh(surface), Math.sin(surface));
  profile.depthMm.forEach((depthMm, i) => {
    const u = (0.175 - depthMm) * perMm;
    expectWithinPercent(profile.bPeakT[i], scaleT * Math.hypot(Math.sinh(u), Math.cos(u)), 1);
  });
});

it.each([
  [LINEAR, 0],
  [COMPLEX, 0.3],
])('a triangle loses the sum over its harmonics, with %j', (material, lag) => {
  const duty = 0.25;
  let expected = 0;
  for (let k = 1; k < 4000; k++) {
    const bT = (0.2 * Math.sin(Math.PI * k * duty)) / ((Math.PI * k) ** 2 * duty * (1 - duty));
    const { im } = impedanceOf(k * 5000, RELUCTIVITY * Math.cos(lag), RELUCTIVITY * Math.sin(lag));
    expected += Math.PI * k * bT ** 2 * im;
  }
  const course = courseOf([0, duty], [-1, 1]);
  const point = solve(material, { frequencyHz: 5000, peak: 0.1, course });
  expectWithinPercent(point.energyJPerM3, expected, 0.2);
});

it('without skin effect any curve loses (π²/6)·σd²B²f, and twice that on a circle', () => {
  const drive = { frequencyHz: 2, peak: 1.5 };
  const point = solve(CURVE, drive);
  expectWithinPercent(point.energyJPerM3, thinSheetJPerM3(2, 1.5), 0.2);
  expectWithinPercent(point.closedFormsWPerM3.thinSheet / 2, thinSheetJPerM3(2, 1.5), 0.001);
  const circle = solve(CURVE, { ...drive, isCircular: true });
  expectWithinPercent(circle.energyJPerM3, 2 * thinSheetJPerM3(2, 1.5), 0.2);
  expect(circle.partsWPerM3.hysteresis).toBe(0);
});

it('a steepening curve approaches the step-like limit', () => {
  const peak = 1.5;
  const limit = 1.5 * (peak / 2) * thinSheetJPerM3(1000, peak);
  const points = [100, 10, 1, 0.01].map((kneeAPerM) =>
    solve({ model: 'normal-curve', hAPerM: [kneeAPerM], bT: [2] }, { frequencyHz: 1000, peak }),
  );
  const misses = points.map(({ energyJPerM3 }) => Math.abs(energyJPerM3 / limit - 1));
  expect(misses[0]).toBeGreaterThan(misses[1]);
  expect(misses[1]).toBeGreaterThan(misses[2]);
  expectWithinPercent(points[3].energyJPerM3, limit, 0.2);
  expectWithinPercent(points[3].closedFormsWPerM3.stepLike / 1000, limit, 0.001);
});

describe('circular flux in a saturating sheet', () => {
  const lagging = { ...CURVE, lagRad: [0.3, 0.3, 0.5, 0.5, 0.4, 0.25, 0.1, 0.03, 0.01, 0] };
  const circle = (frequencyHz, peak) => solve(lagging, { frequencyHz, peak, isCircular: true });

  it('loses 2π·b·h·sin θ in a slow turn', () => {
    expectWithinPercent(
      circle(0.01, 0.8).energyJPerM3,
      2 * Math.PI * 0.8 * 80 * Math.sin(0.5),
      0.2,
    );
  });

  // de la Barrière and others (2023), Fig. 18.
  it('has less classical loss than the thin sheet at a low flux, and more at a high one', () => {
    const ratioAt = (bT) =>
      circle(5000, bT).partsWPerM3.eddy / 5000 / (2 * thinSheetJPerM3(5000, bT));
    expect(ratioAt(0.2)).toBeLessThan(0.7);
    expect(ratioAt(1.4)).toBeGreaterThan(1);
  });

  it('has local losses that add up to what the surface takes in', () => {
    const { lossWPerM3, partsWPerM3 } = circle(5000, 1);
    expectWithinPercent(partsWPerM3.hysteresis + partsWPerM3.eddy, lossWPerM3, 0.2);
  });
});
