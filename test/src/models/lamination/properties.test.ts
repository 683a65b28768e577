import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sampleShape } from '../../../../src/control/shape.js';
import { largestAlpha } from '../../../../src/models/hysteresis/laws/jiles-atherton.js';
import { courseOf } from '../../../../src/models/lamination/drive.js';
import { curveLawOf } from '../../../../src/models/lamination/laws/curve-law.js';
import { mean } from '../../../../src/signal/samples.js';
import { expectWithinPercent } from '../../../support/close.js';
import { HYSTERETIC, localLossesJPerM3, loopAreaOf, MU0, SHEET, solve } from './support.js';

const between = (min, max) => fc.nat(1000).map((i) => min + ((max - min) * i) / 1000);
const decades = (min, max) => between(Math.log(min), Math.log(max)).map(Math.exp);
const named = (model, parameters) => fc.record({ model: fc.constant(model), ...parameters });

const curves = fc
  .array(fc.tuple(between(0.5, 2), decades(30, 1e5)), { minLength: 1, maxLength: 8 })
  .map((pieces) => {
    let [h, b] = [0, 0];
    return {
      model: 'normal-curve',
      hAPerM: pieces.map(([riseT, mu]) => (h += riseT / pieces.length / (MU0 * mu))),
      bT: pieces.map(([riseT]) => (b += riseT / pieces.length)),
    };
  });
const energies = fc.record({ kJPerM3: decades(1, 2000), alpha: between(1.1, 4) });
const jilesAtherton = fc
  .record({
    msAPerM: decades(3e5, 1.8e6),
    aAPerM: decades(10, 1000),
    kAPerM: decades(5, 500),
    c: between(0, 0.9),
    share: between(0, 0.9),
  })
  .map(({ share, ...law }) => ({
    model: 'jiles-atherton',
    ...law,
    alpha: share * largestAlpha(law),
  }));
const materials = fc.oneof(
  named('linear', { relativePermeability: decades(100, 1e5) }),
  curves,
  fc.tuple(curves, energies).map(([curve, hysteresisLoss]) => ({ ...curve, hysteresisLoss })),
  jilesAtherton,
);
const excess = { crossSectionMm2: 10, v0: { bPeakT: [0.1, 1], fieldAPerM: [0.03, 0.2] } };
const allDynamics = [
  { model: 'none' },
  { model: 'viscous', r0: 23.79, gamma: 1, saturationT: 2 },
  { model: 'dynamic-preisach', kdMPerAS: 350 },
  { model: 'fractional', order: 0.7, coefficient: 0.1 },
  { model: 'excess-2', ...excess },
];
const dynamics = fc.oneof(
  fc.constantFrom({ model: 'none' }, { model: 'excess-1', ...excess }),
  named('viscous', { r0: decades(1, 1000), gamma: between(0.5, 4) }),
  named('dynamic-preisach', { kdMPerAS: decades(10, 1e4) }),
  named('fractional', { order: between(0.05, 1), coefficient: decades(1e-3, 1) }),
);
const sines = fc.record({ frequencyHz: decades(1, 5e4), peak: decades(0.02, 1.8) });

it('any law draws a finite, symmetric loop whose area is the sum of the local losses', () => {
  fc.assert(
    fc.property(materials, dynamics, sines, (material, dynamic, drive) => {
      const point = solve(material, drive, dynamic, SHEET, { tolerancePercent: 0.25 });
      const { hAPerM, bT } = point.loop;
      expect(point.converged).toBe(true);
      expect([point.loop, point.profile].flatMap(Object.values).flat().every(isFinite)).toBe(true);
      const half = bT.length / 2;
      const skew = hAPerM.slice(0, half).map((h, i) => Math.abs(h + hAPerM[i + half]));
      expect(mean(skew)).toBeLessThan(0.01 * point.hPeakAPerM);
      expectWithinPercent(point.bPeakT, drive.peak, 1e-6);
      expectWithinPercent(localLossesJPerM3(point), loopAreaOf(point), 0.5);
      expect(Math.min(...Object.values(point.partsWPerM3))).toBeGreaterThanOrEqual(0);
    }),
    { numRuns: 25, endOnFailure: true },
  );
});

it('a slow loop has no negative slope', () => {
  fc.assert(
    fc.property(materials, between(0.05, 1.8), (material, peak) => {
      const foil = { ...SHEET, thicknessMm: 0.02 };
      const { hAPerM, bT } = solve(material, { frequencyHz: 0.001, peak }, undefined, foil).loop;
      const slopes = bT.map((b, i) => (hAPerM[i] - hAPerM.at(i - 1)) / (b - bT.at(i - 1)));
      expect(Math.min(...slopes)).toBeGreaterThan(0);
    }),
    { numRuns: 15 },
  );
});

it('a curve with hysteresis rises on any path, and a minor loop returns to where it left', () => {
  const paths = fc.array(between(-2.2, 2.2), { minLength: 2, maxLength: 20 });
  fc.assert(
    fc.property(curves, energies, paths, between(0, 1), (curve, energy, path, share) => {
      const model = curveLawOf(curve, energy)();
      let [fromT, atT, atAPerM] = [0, 0, 0];
      for (const bT of path.filter((b, i) => b !== (path[i - 1] ?? 0))) {
        const hAPerM = model.fieldAt(bT);
        expect((hAPerM - atAPerM) / (bT - atT)).toBeGreaterThan(0);
        expect(model.slope).toBeGreaterThan(0);
        model.moveTo(bT);
        [fromT, atT, atAPerM] = [atT, bT, hAPerM];
      }
      model.moveTo(atT + 0.99 * share * (fromT - atT));
      expect(model.fieldAt(atT)).toBeCloseTo(atAPerM, 5);
    }),
  );
});

const courseOfShape = (shape) =>
  courseOf(
    Array.from({ length: 1200 }, (_, i) => i / 1200),
    sampleShape(shape, 1200),
  );
const DRIVES = {
  PWM: {
    peak: 1.2,
    course: courseOfShape({ shape: 'pwm', carrierRatio: 9, modulationIndex: 0.7, levels: 2 }),
  },
  'a trapezoid': { peak: 1, course: courseOfShape({ shape: 'trapezoid', duty: 0.2 }) },
  'a biased B': { peak: 0.2, offset: 1 },
  'an imposed H': { imposed: 'surface-h', peak: 500 },
  'a biased H': { imposed: 'surface-h', peak: 60, offset: 100 },
};

it.each(Object.entries(DRIVES))('under %s the local losses add up to the area', (_, drive) => {
  for (const dynamic of allDynamics) {
    const point = solve(HYSTERETIC, { frequencyHz: 2000, ...drive }, dynamic);
    expect(point.converged).toBe(true);
    expectWithinPercent(localLossesJPerM3(point), loopAreaOf(point), 0.5);
    expectWithinPercent(point.energyJPerM3, loopAreaOf(point), 0.01);
  }
});

it('the mesh that the solver chooses is within 0.2 % of a much finer one', () => {
  for (const dynamic of allDynamics) {
    const drive = { frequencyHz: 10_000, peak: 0.6 };
    const fine = solve(HYSTERETIC, drive, dynamic, SHEET, { tolerancePercent: 0.01 });
    const point = solve(HYSTERETIC, drive, dynamic);
    expectWithinPercent(point.energyJPerM3, fine.energyJPerM3, 0.2);
  }
});
