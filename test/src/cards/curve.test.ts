import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readMaterialData } from '../../../protocols/inputs/material-data.js';
import { conditionCurve } from '../../../src/cards/curve/condition.js';
import { curveSchema, lastMeasured, type SolverPoint } from '../../../src/cards/curve/curve.js';
import type { SaturationHints } from '../../../src/cards/curve/saturation.js';
import { fitCard } from '../../../src/cards/fit-card.js';
import { MU0_H_PER_M } from '../../../src/constants.js';
import { Random } from '../../../src/signal/random.js';
import { expectWithinPercent } from '../../support/close.js';
import { DEMO } from '../../support/demo-steel.js';
import { needShared } from '../../support/needs.js';

const conditioned = (hAPerM: number[], bT: number[], hints?: SaturationHints) =>
  conditionCurve([{ hAPerM, bT }], hints);

const frohlich = (h: number) => h / (50 + h / 1.9) + MU0_H_PER_M * h;

function fluxAt(points: SolverPoint[], h: number): number {
  const next = points.findIndex(({ hAPerM }) => hAPerM >= h);
  const [a, b] = [points[next - 1], points[next]];
  return a.bT + ((h - a.hAPerM) * (b.bT - a.bT)) / (b.hAPerM - a.hAPerM);
}

/** FEMM draws a natural cubic spline of H(B), and alters the points unless it is monotonic. */
function isSplineMonotonic(points: SolverPoint[]): boolean {
  const widths = points.slice(1).map(({ bT }, i) => bT - points[i].bT);
  const chords = widths.map((width, i) => (points[i + 1].hAPerM - points[i].hAPerM) / width);
  const bends = points.map(() => 0);
  for (let sweep = 0; sweep < 100; sweep++) {
    for (let i = 1; i < widths.length; i++) {
      const neighbours = widths[i - 1] * bends[i - 1] + widths[i] * bends[i + 1];
      bends[i] = (6 * (chords[i] - chords[i - 1]) - neighbours) / (2 * (widths[i - 1] + widths[i]));
    }
  }
  return widths.every((width, i) =>
    Array.from({ length: 21 }, (_, k) => k / 20).every(
      (t) =>
        chords[i] +
          (width / 6) * ((3 * t * t - 1) * bends[i + 1] - (3 * (1 - t) ** 2 - 1) * bends[i]) >
        0,
    ),
  );
}

function expectFitForSolvers(curve: unknown) {
  const { points } = curveSchema.parse(curve);
  expect(points[0]).toMatchObject({ hAPerM: 0, bT: 0 });
  expect(points.length).toBeGreaterThanOrEqual(20);
  expect(points.length).toBeLessThanOrEqual(50);
  const slopes = points
    .slice(1)
    .map((p, i) => (p.bT - points[i].bT) / (p.hAPerM - points[i].hAPerM));
  expect(Math.min(...slopes)).toBeGreaterThanOrEqual(MU0_H_PER_M);
  expectWithinPercent(slopes.at(-1), MU0_H_PER_M, 0.01);
  expect(points.at(-1)!.origin).toBe('extrapolated');
  expect(isSplineMonotonic(points)).toBe(true);
  return points;
}

describe('the curve for solvers', () => {
  it('keeps the points of a sound table', () => {
    const { curve, warnings } = conditioned(DEMO.hAPerM, DEMO.bT);
    const measured = expectFitForSolvers(curve).filter(({ origin }) => origin === 'measured');
    expect(measured.map(({ hAPerM }) => hAPerM)).toEqual(DEMO.hAPerM.slice(1));
    measured.forEach(({ bT }, i) => expect(bT).toBeCloseTo(DEMO.bT[i + 1], 9));
    expect(warnings).toEqual([]);
  });

  it('is continued past a cut-off, and says so', () => {
    const { curve, warnings } = conditioned(DEMO.hAPerM.slice(0, 8), DEMO.bT.slice(0, 8));
    const points = expectFitForSolvers(curve);
    expect(lastMeasured({ points }).bT).toBe(1.47);
    // The last segment, continued, would pass 2.03 T at 7 kA/m. The steel takes 50 kA/m.
    expect(fluxAt(points, 7000)).toBeLessThan(1.7);
    expect(curve!.changes.join()).toMatch(/Past 1.47 T, \d+ points are extrapolated/);
    expect(warnings.join()).toMatch(/--saturation-t/);
  });

  it("finds the saturation of a cobalt alloy that follows Fröhlich's law, or takes the one given", () => {
    const fields = [10, 20, 40, 80, 150, 300, 500, 700, 1000];
    const saturationOf = (saturationT?: number) => {
      const hints = { saturationT, densityKgPerM3: 8120 };
      const { bT, hAPerM } = conditioned(fields, fields.map(frohlich), hints).curve!.points.at(-1)!;
      return bT - MU0_H_PER_M * hAPerM;
    };
    expectWithinPercent(saturationOf(), 1.9, 1);
    expectWithinPercent(saturationOf(2.05), 2.05, 0.2);
    expect(() => saturationOf(1.5)).toThrow(/--saturation-t/);
    expect(() => saturationOf(2050)).toThrow(/--saturation-t/);
  });

  it.for(['M19.xlsx', 'M235-35A.json', 'M400-50A.xlsx', 'TKS-M400-65A.txt', 'TKS_M270-50_A.txt'])(
    'follows the rest of %s when that is cut short',
    async (file, context) => {
      const path = needShared(context, `data/steel-tables/${file}`);
      const [{ hAPerM, bT }] = (await readMaterialData([path])).curves;
      for (const cutT of [1, 1.2, 1.4, 1.6, 1.8]) {
        const count = bT.findIndex((b) => b > cutT + 0.01);
        const { curve } = conditioned(hAPerM.slice(0, count), bT.slice(0, count), {
          densityKgPerM3: 7650,
        });
        const points = expectFitForSolvers(curve);
        for (let i = count; hAPerM[i] < 1e5; i++) {
          expectWithinPercent(fluxAt(points, hAPerM[i]), bT[i], 7);
        }
      }
    },
  );

  it.each([
    ['a ferrite', 0.48, 30, 400, undefined],
    ['an amorphous alloy', 1.56, 5, 50, undefined],
    ['a nickel alloy', 1.55, 30, 200, 8250],
  ])('does not take %s for a steel', (_, saturationT, kneeAPerM, lastAPerM, densityKgPerM3) => {
    const fields = Array.from({ length: 12 }, (_, i) => lastAPerM / 1.5 ** (11 - i));
    const flux = fields.map((h) => (saturationT * h) / (kneeAPerM + h) + MU0_H_PER_M * h);
    const { bT, hAPerM } = conditioned(fields, flux, { densityKgPerM3 }).curve!.points.at(-1)!;
    expectWithinPercent(bT - MU0_H_PER_M * hAPerM, saturationT, 2);
  });

  it('loses a kink that FEMM would smooth without a word', () => {
    const kinked = DEMO.hAPerM.with(3, 52);
    expect(
      isSplineMonotonic(
        kinked.map((hAPerM, i) => ({ hAPerM, bT: DEMO.bT[i], origin: 'measured' })),
      ),
    ).toBe(false);
    const { curve, warnings } = conditioned(kinked, DEMO.bT);
    expect(fluxAt(expectFitForSolvers(curve), 200)).toBeCloseTo(1.2, 9);
    expect(warnings.join()).toMatch(/noisy, kinked/);
  });

  it('says so where its lower half was not measured', () => {
    const { curve, warnings } = conditioned(DEMO.hAPerM.slice(5), DEMO.bT.slice(5));
    expect(expectFitForSolvers(curve)[1].origin).toBe('interpolated');
    expect(warnings.join()).toMatch(/starts at 1.2 T/);
  });

  it('drops a tail that is flatter than μ0, and keeps what lies before it', () => {
    const fields = [...DEMO.hAPerM.slice(0, 11), 1e5, 2e5, 3e5, 4e5];
    const { curve, warnings } = conditioned(fields, [
      ...DEMO.bT.slice(0, 11),
      2.05,
      2.1,
      2.15,
      2.2,
    ]);
    expect(lastMeasured({ points: expectFitForSolvers(curve) }).bT).toBe(2.03);
    expect(warnings.join()).toMatch(/flatter than μ0/);
  });

  it('follows a noisy sweep with a spike and repeated samples', () => {
    const seed = 5;
    const random = new Random(seed);
    const fields = Array.from({ length: 5000 }, (_, i) => 5000 * (Math.ceil(i / 2) / 2500) ** 3);
    const flux = fields.map((h) => frohlich(h) + 0.01 * random.normal());
    flux[2000] = 3;
    const points = expectFitForSolvers(conditioned(fields, flux).curve);
    for (const h of [30, 100, 300, 1000, 4000]) {
      expectWithinPercent(fluxAt(points, h), frohlich(h), 1);
    }
  });

  it('suits every solver for steels, ferrites and amorphous alloys, clean or noisy', () => {
    const tables = fc.record({
      saturationT: fc.constantFrom(0.4, 1.56, 2, 2.35),
      kneeAPerM: fc.constantFrom(1, 10, 100, 3000),
      reach: fc.constantFrom(0.5, 3, 30, 1000),
      count: fc.integer({ min: 3, max: 300 }),
      scatter: fc.constantFrom(0, 0.003, 0.03),
      seed: fc.nat(),
    });
    fc.assert(
      fc.property(tables, ({ saturationT, kneeAPerM, reach, count, scatter, seed }) => {
        const random = new Random(seed);
        const xs = Array.from({ length: count }, (_, i) => 0.1 * (10 * reach) ** (i / (count - 1)));
        const polarisation = (x: number) =>
          saturationT * (0.7 * Math.tanh(x ** 1.5) + (0.3 * x) / (x + 20));
        const flux = xs.map(
          (x) => polarisation(x) * (1 + scatter * random.normal()) + MU0_H_PER_M * x * kneeAPerM,
        );
        expectFitForSolvers(
          conditioned(
            xs.map((x) => x * kneeAPerM),
            flux,
          ).curve,
        );
      }),
      { numRuns: 300 },
    );
  });

  it('is valid or absent whatever the points', () => {
    const pairs = fc.array(
      fc.tuple(fc.integer({ min: -10, max: 1e6 }), fc.integer({ min: -100, max: 3000 })),
    );
    fc.assert(
      fc.property(pairs, (rows) => {
        const { curve, warnings } = conditioned(
          rows.map(([h]) => h),
          rows.map(([, b]) => b / 1000),
        );
        if (curve) curveSchema.parse(curve);
        else expect(warnings.join()).toMatch(/left out/);
      }),
    );
  });

  it('runs through the tips of concentric loops where the data hold no curve', async (context) => {
    const data = await readMaterialData([needShared(context, 'data/concentric-loops/MnZn.csv')]);
    const points = expectFitForSolvers((await fitCard(data)).curve);
    expectWithinPercent(fluxAt(points, 15.97), 0.1736, 1);
    expectWithinPercent(fluxAt(points, 79.85), 0.3147, 1);
  });

  it('comes from the slowest curve that reaches about the top', () => {
    const curveAt = (frequencyHz: number, count: number) => ({
      frequencyHz,
      hAPerM: DEMO.hAPerM.slice(0, count),
      bT: DEMO.bT.slice(0, count),
    });
    const curves = [curveAt(400, 9), curveAt(5, 4), curveAt(50, 9)];
    expect(conditionCurve(curves).curve!.frequencyHz).toBe(50);
  });
});
