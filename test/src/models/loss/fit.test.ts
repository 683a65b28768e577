import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../../src/errors.js';
import { fitLoss } from '../../../../src/models/loss/fit/fit.js';
import { foldsOf } from '../../../../src/models/loss/fit/folds.js';
import { totalOf } from '../../../../src/models/loss/model.js';
import { LOSS_MODELS } from '../../../../src/models/loss/models.js';
import { lawOf } from '../../../../src/models/loss/predict.js';
import { separationOf } from '../../../../src/models/loss/separation-table.js';
import { expectWithinPercent } from '../../../support/close.js';
import { DEMO, demoLoss, lossGrid, samplesFrom } from '../../../support/demo-steel.js';
import { Random } from '../../../../src/signal/random.js';

const noisy = (seed: number, scatter: number) => {
  const random = new Random(seed);
  return lossGrid((f, b) => demoLoss(f, b) * (1 + scatter * random.normal()));
};

const atTemperatures = (
  temperaturesC: number[],
  lossAt: (f: number, b: number, t: number) => number,
) =>
  temperaturesC.flatMap((temperatureC) =>
    lossGrid((f, b) => lossAt(f, b, temperatureC)).map((point) => ({ ...point, temperatureC })),
  );

describe('the default', () => {
  it('finds the formula behind exact data', async () => {
    const fit = await fitLoss(
      lossGrid((f, b) => demoLoss(f, b, 1.8)),
      {},
    );
    expect(fit.model).toBe('bertotti');
    for (const name of ['kh', 'ke', 'ka'] as const) {
      expectWithinPercent(fit.parameters[name], DEMO[name], 1e-4);
    }
    expect(
      (
        await fitLoss(
          lossGrid((f, b) => 0.01 * f ** 1.3 * b ** 2.2),
          {},
        )
      ).model,
    ).toBe('steinmetz');
  });

  it('follows the truth, not the noise, of a noisy table', async () => {
    for (const seed of [1, 2, 3, 4]) {
      const law = lawOf(await fitLoss(noisy(seed, 0.05), {}));
      expectWithinPercent(totalOf(law.sine(300, 0.9, 20)), demoLoss(300, 0.9), 4);
    }
  });

  it('is the same model from W/kg and from W/m³', async () => {
    const perKg = noisy(7, 0.02);
    const perM3 = perKg.map(({ lossWPerKg, ...at }) => ({ ...at, lossWPerM3: lossWPerKg! * 7650 }));
    const [a, b] = [await fitLoss(perKg, {}), await fitLoss(perM3, {})];
    expect([b.model, b.lossUnit]).toEqual([a.model, 'W/m3']);
    const [ofA, ofB] = [a, b].map((fit) => totalOf(lawOf(fit).sine(70, 1.1, 20)));
    expectWithinPercent(ofB, ofA * 7650, 0.001);
  });

  it('is validated on whole frequencies and on every edge', () => {
    const folds = foldsOf(samplesFrom(lossGrid()));
    const leftOut = (name: string, axis: 'frequencyHz' | 'bPeakT') => [
      ...new Set(folds.find((fold) => fold.name === name)!.leftOut.map((sample) => sample[axis])),
    ];
    expect(leftOut('lowest frequencies', 'frequencyHz')).toEqual([50]);
    expect(leftOut('highest frequencies', 'frequencyHz')).toEqual([1000]);
    expect(leftOut('inner frequencies', 'frequencyHz')).toEqual([100, 400]);
    expect(leftOut('highest flux densities', 'bPeakT')).toEqual([1.5]);
    for (const { kept, leftOut } of folds) expect(new Set([...kept, ...leftOut]).size).toBe(30);
  });

  it('gives a positive, rising loss far outside any table, or refuses the table', async () => {
    const point = fc.record({
      frequencyHz: fc.constantFrom(5, 50, 60, 400, 2500),
      bPeakT: fc.constantFrom(0.1, 0.5, 1, 1.5, 1.7),
      temperatureC: fc.constantFrom(20, 20, 20, 20, 100, -40),
      slip: fc.integer({ min: 50, max: 200 }),
    });
    const tables = fc.array(point, { minLength: 1, maxLength: 30, size: 'max' });
    await fc.assert(
      fc.asyncProperty(tables, async (table) => {
        const losses = table.map(({ slip, ...at }) => ({
          ...at,
          lossWPerKg: (demoLoss(at.frequencyHz, at.bPeakT) * slip) / 100,
        }));
        const fit = await fitLoss(losses, {}).catch((error) => {
          expect(error).toBeInstanceOf(InputError);
          expect(table.length).toBeLessThan(6);
        });
        if (!fit) return;
        const lossAt = (f: number, b: number, t: number) => totalOf(lawOf(fit).sine(f, b, t));
        for (const f of [0.01, 50, 1e6]) {
          for (const b of [1e-4, 0.05, 0.7, 1.6, 3]) {
            for (const t of [-60, 250]) {
              expect(lossAt(f, b, t)).toBeGreaterThan(0);
              expect(lossAt(1.1 * f, b, t)).toBeGreaterThan(lossAt(f, b, t));
              expect(lossAt(f, 1.1 * b, t)).toBeGreaterThan(lossAt(f, b, t));
            }
          }
        }
      }),
      { numRuns: 30 },
    );
  });

  it('can be aborted', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(fitLoss(lossGrid(), {}, options)).rejects.toThrow(/aborted/);
  });
});

describe('named models', () => {
  it('take no negative coefficient', async () => {
    const losses = lossGrid((f, b) => demoLoss(f, b) - 1.2 * DEMO.ka * (f * b) ** 1.5);
    const fit = await fitLoss(losses, {}, { model: 'bertotti' });
    expect(fit.parameters.ka).toBe(0);
    expect(fit.limits.join()).toMatch(/do not determine the excess loss/);
  });

  it('have intervals that hold the truth about 95 % of the time', () => {
    const holds = Array.from({ length: 200 }, (_, seed) => {
      const { ke } = LOSS_MODELS.bertotti.fit(samplesFrom(noisy(seed, 0.02)), {}).intervals();
      return ke[0] < DEMO.ke && DEMO.ke < ke[1];
    });
    expect(holds.filter(Boolean).length).toBeGreaterThan(180);
    expect(holds.filter(Boolean).length).toBeLessThan(199);
  });

  it('find each band of a broken power law', async () => {
    const losses = lossGrid((f, b) => (f < 150 ? 0.02 * f ** 1.2 : 0.002 * f ** 1.7) * b * b);
    const options = { model: 'steinmetz-bands', bandEdgesHz: [150] };
    const { parameters } = await fitLoss(losses, {}, options);
    expect(parameters.alpha1).toBeCloseTo(1.2, 6);
    expect(parameters.alpha2).toBeCloseTo(1.7, 6);
  });

  it.each([
    ['dual-nse', (f: number, b: number) => 0.02 * f * b ** 1.7 + 1e-4 * f ** 1.9 * b ** 2.1],
    [
      'kuczmann-orosz',
      (f: number, b: number) => demoLoss(f, b, 1.6 + 0.2 * b) + 1e-5 * f * f * b ** 3,
    ],
    [
      'kuczmann-orosz-two-term',
      (f: number, b: number) => 0.02 * f * b ** (1.5 + b * b) + 1e-4 * (f * b) ** 2,
    ],
  ])('%s recovers data of its own form', async (model, lossAt) => {
    expect((await fitLoss(lossGrid(lossAt), {}, { model })).error.maxPercent).toBeLessThan(1e-3);
  });

  it('separate the loss, with V0 and the Pry–Bean factor', async () => {
    const [v0, crossSection] = [0.08, 0.35e-3 * 0.03];
    const ke = (Math.PI ** 2 * 2e6 * 0.35e-3 ** 2) / (6 * 7650);
    const ka = (8.7634 * Math.sqrt(2e6 * 0.1356 * crossSection * v0)) / 7650;
    const losses = lossGrid((f, b) => 0.015 * f * b * b + ke * (f * b) ** 2 + ka * (f * b) ** 1.5);
    for (const [model, percent] of [
      ['bertotti-classical', 0.001],
      ['separation', 3],
    ] as const) {
      const rows = separationOf(await fitLoss(losses, DEMO, { model }), DEMO, crossSection);
      const row = rows!.find(({ bPeakT }) => bPeakT === 1)!;
      expectWithinPercent(row.classicalJPerM3, 1007.5 / 50, 0.01);
      expectWithinPercent(row.hysteresisJPerM3, 114.75, percent);
      expectWithinPercent(row.v0APerM, v0, percent);
      const excessOverClassical = ka / (ke * Math.sqrt(50));
      expectWithinPercent(1.63 * row.domainWidthOverThickness - 1, excessOverClassical, percent);
    }
  });

  it('ask for what they lack', async () => {
    const fit = (model: string, losses = lossGrid(), material = {}) =>
      fitLoss(losses, material, { model });
    await expect(fit('bertotti-skin')).rejects.toThrow(/--thickness-mm and --conductivity-s-per-m/);
    await expect(
      fit('separation', lossGrid(), { ...DEMO, densityKgPerM3: undefined }),
    ).rejects.toThrow(/--density/);
    await expect(fit('bertotti', lossGrid().slice(4, 8))).rejects.toThrow(/at least 5 loss points/);
    await expect(fit('jordan', lossGrid(demoLoss, [50]))).rejects.toThrow(/at least 2 frequencies/);
    await expect(fit('igse')).rejects.toThrow(/--method igse/);
    await expect(fit('constructor')).rejects.toThrow(/no loss model/);
  });
});

describe('temperature', () => {
  it.each(['bertotti', 'kuczmann-orosz'])('divides the eddy term of %s', async (model) => {
    const losses = atTemperatures(
      [20, 80, 160],
      (f, b, t) => demoLoss(f, b) + DEMO.ke * (f * b) ** 2 * (1 / (1 + 0.002 * (t - 20)) - 1),
    );
    expectWithinPercent((await fitLoss(losses, {}, { model })).parameters.theta, 0.002, 0.01);
  });

  it("follows a ferrite's minimum, which lies between the measured temperatures", async () => {
    const losses = atTemperatures(
      [25, 50, 70, 110, 130],
      (f, b, t) => demoLoss(f, b) * (1 + 1.2e-4 * (t - 90) ** 2),
    );
    const fit = await fitLoss(losses, {});
    expect(fit.error.rmsPercent).toBeLessThan(1);
    const curve = Array.from({ length: 130 }, (_, t) => totalOf(lawOf(fit).sine(200, 1, t)));
    expect(Math.abs(curve.indexOf(Math.min(...curve)) - 90)).toBeLessThanOrEqual(3);
  });
});

describe('doubtful data', () => {
  const slipped = () => {
    const losses = noisy(3, 0.01);
    losses[14].lossWPerKg! *= 10;
    return losses;
  };

  it('have an outlier marked and kept, or dropped when asked', async () => {
    const kept = await fitLoss(slipped(), {});
    expect(kept.points.flatMap(({ outlier }, i) => (outlier ? [[i, outlier]] : []))).toEqual([
      [14, 'kept'],
    ]);
    expect(kept.error.maxPercent).toBeGreaterThan(50);
    const dropped = await fitLoss(slipped(), {}, { dropOutliers: true });
    expect(dropped.points[14].outlier).toBe('dropped');
    expect(dropped.error.maxPercent).toBeLessThan(4);
  });

  it("are not blamed for a stiff model's misfit", async () => {
    const fit = await fitLoss(noisy(3, 0.01), {}, { model: 'steinmetz' });
    expect(fit.error.maxPercent).toBeGreaterThan(10);
    expect(fit.points.filter(({ outlier }) => outlier)).toEqual([]);
  });

  it('count for less where their uncertainty is large', async () => {
    const losses = lossGrid().map((point) => {
      const isPoor = point.bPeakT === 0.25;
      const lossWPerKg = point.lossWPerKg! * (isPoor ? 1.2 : 1);
      return { ...point, lossWPerKg, lossUncertaintyWPerKg: lossWPerKg * (isPoor ? 0.5 : 0.005) };
    });
    const plain = losses.map((point) => ({ ...point, lossUncertaintyWPerKg: undefined }));
    expectWithinPercent(
      (await fitLoss(losses, {}, { model: 'bertotti' })).parameters.alpha,
      2,
      0.1,
    );
    expect((await fitLoss(plain, {}, { model: 'bertotti' })).parameters.alpha).toBeLessThan(1.98);
  });

  it.each([
    [lossGrid(demoLoss, [50]), /one frequency.*50 Hz only/],
    [lossGrid(demoLoss, [50, 400], [1, 1.5]), /too few to test/],
    [lossGrid(demoLoss, [50, 400]), /two frequencies/],
    [lossGrid(demoLoss, undefined, [1]), /one flux density/],
    [atTemperatures([25], (f, b) => demoLoss(f, b)), /one temperature, 25 °C/],
    [atTemperatures([25, 100], (f, b, t) => demoLoss(f, b) / t), /cannot show a loss minimum/],
  ])('have their limits stated: %#', async (losses, limit) => {
    expect((await fitLoss(losses, {})).limits.join('\n')).toMatch(limit);
  });

  it('are refused where no fit can mend them', async () => {
    const [first, second, ...rest] = lossGrid();
    await expect(fitLoss([first, second], {})).rejects.toThrow(/too few for any loss model/);
    await expect(fitLoss([{ ...first, lossWPerKg: -1 }, ...rest], {})).rejects.toThrow(
      /50 Hz, 0.25 T/,
    );
    const perM3 = { frequencyHz: 60, bPeakT: 1, lossWPerM3: 9000 };
    await expect(fitLoss([perM3, ...rest], {})).rejects.toThrow(/--density-kg-per-m3/);
  });
});
