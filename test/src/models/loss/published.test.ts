import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readMaterialData } from '../../../../protocols/inputs/material-data.js';
import { fitLoss } from '../../../../src/models/loss/fit/fit.js';
import { fitFormula, relativeErrors } from '../../../../src/models/loss/fit/formula.js';
import { bertottiSkin } from '../../../../src/models/loss/laws/bertotti-skin.js';
import { coefficientsOf, kuczmannOrosz } from '../../../../src/models/loss/laws/kuczmann-orosz.js';
import { totalOf } from '../../../../src/models/loss/model.js';
import { fitErrorOf } from '../../../../src/models/loss/points.js';
import { lawOf, lossPredictor } from '../../../../src/models/loss/predict.js';
import { classicalKePerVolume } from '../../../../src/models/loss/separation.js';
import { resistivityLaw } from '../../../../src/models/loss/temperature.js';
import { expectWithinPercent } from '../../../support/close.js';
import { DEMO, samplesFrom } from '../../../support/demo-steel.js';
import { needShared, projectPath } from '../../../support/needs.js';

const lossesIn = async (path: string) => (await readMaterialData([path], {})).losses;
const example = (file: string) => lossesIn(projectPath(`examples/data/m250-35a/${file}`));

describe('the M250-35A catalogue', () => {
  it.each([
    ['steinmetz', { k: 3.50442e-3, alpha: 1.43233, beta: 1.83136 }, 9.55, 26.71],
    ['jordan', { kh: 2.04869e-2, ke: 5.19265e-5 }, 13.78, 26.65],
    ['bertotti', { kh: 1.57969e-2, alpha: 1.90731, ke: 3.31185e-5, ka: 5.79199e-4 }, 5.97, 14.34],
  ])('gives the reference %s fit', async (model, parameters, rmsPercent, maxPercent) => {
    const fit = await fitLoss(await example('catalogue.csv'), {}, { model });
    expect(Object.keys(fit.parameters)).toEqual(Object.keys(parameters));
    for (const [name, value] of Object.entries(parameters)) {
      expectWithinPercent(fit.parameters[name], value, 0.002);
    }
    expect(fit.error.rmsPercent).toBeCloseTo(rmsPercent, 2);
    expect(fit.error.maxPercent).toBeCloseTo(maxPercent, 2);
  });

  it('is fitted by default better than by the nine-parameter reference, 2.38 and 5.92 %', async () => {
    const { error } = await fitLoss(await example('catalogue.csv'), {});
    expect(error.rmsPercent).toBeLessThan(2.38);
    expect(error.maxPercent).toBeLessThan(5.92);
  });

  it('has its 100 and 1000 Hz columns predicted within 3.5 % from the others', async () => {
    const losses = await example('catalogue.csv');
    const leftOut = losses.filter(({ frequencyHz }) => [100, 1000].includes(frequencyHz));
    const kept = losses.filter((point) => !leftOut.includes(point));
    const errors = relativeErrors(lawOf(await fitLoss(kept, {})), samplesFrom(leftOut));
    expect(errors).toHaveLength(12);
    expect(fitErrorOf(errors).rmsPercent).toBeLessThan(3.5);
  });
});

describe('Kuczmann and Orosz', () => {
  const TABLE_5 = [
    [0.2, 0.109, -0.4, 19.053],
    [0.4, 0.253, 0.707, 57.853],
    [0.6, 0.577, 1.433, 99.072],
    [0.8, 0.839, 4.937, 148.973],
    [1.0, 1.602, 3.123, 206.887],
    [1.2, 1.468, 10.823, 296.635],
  ].map(([bPeakT, p2, p1, p0]) => ({ bPeakT, p0: p0 * 1e-4, p1: p1 * 1e-4, p2: p2 * 1e-4 }));
  const series = (name: string, values: number[]) =>
    Object.fromEntries(values.map((value, i) => [`${name}${i}`, value]));
  const EQUATION_15 = {
    kh: 0.0208,
    ...series('alpha', [1.7124, -1.5421, 2.1569, -0.5988]),
    ...series('ke', [0.000252, -0.0001255]),
    ...series('ka', [-0.0019, 0.0094, -0.0124, 0.0053]),
  };
  const EQUATION_18 = {
    kh: 0.0225,
    ...series('alpha', [1.7971, -1.0242, -0.0332, 1.0321]),
    ...series('ke', [0.0002235, -0.0000642]),
  };
  const stator = async () => samplesFrom(await example('stator.csv'));

  it('Table 5 gives their coefficients', () => {
    const { parameters } = coefficientsOf(TABLE_5);
    const expected = {
      kh: [0.020823, 6],
      ...Object.fromEntries(
        [
          ['alpha', [1.71241, -1.54215, 2.15709, -0.59891], 5] as const,
          ['ke', [2.52e-4, -1.25e-4], 6] as const,
          ['ka', [-0.001879, 0.009412, -0.012379, 0.00532], 6] as const,
        ].flatMap(([name, values, digits]) => values.map((v, i) => [`${name}${i}`, [v, digits]])),
      ),
    };
    for (const [name, [value, digits]] of Object.entries<number[]>(expected)) {
      expect(parameters[name], name).toBeCloseTo(value, digits);
    }
  });

  it.each([
    ['(15)', EQUATION_15, 7.2, 1254],
    ['(18)', EQUATION_18, 4.7, 19050],
  ])('%s misses Table 2, and extrapolates, as it is known to', async (_, values, rms, far) => {
    const law = kuczmannOrosz.law(values);
    const table2 = (await stator()).filter(({ temperatureC }) => temperatureC === 20);
    expect(fitErrorOf(relativeErrors(law, table2)).rmsPercent).toBeCloseTo(rms, 1);
    expectWithinPercent(totalOf(law.sine(1000, 2.1, 20)), far, 0.1);
  });

  it.each([
    ['kuczmann-orosz', 7.2],
    ['kuczmann-orosz-two-term', 7.2],
  ])('%s fits their stator without the 1 Hz data, within %f %', async (model, percent) => {
    const fit = await fitLoss(await example('stator.csv'), {}, { model });
    expect(fit.error.rmsPercent).toBeLessThan(percent);
    expect(fit.intervals.theta[1]).toBeGreaterThan(fit.parameters.theta);
    expect(/very low frequency/.test(fit.limits.join())).toBe(model === 'kuczmann-orosz');
  });

  it('Table 3 gives ϑ 0.0043 on the relative error and 0.0027 on the absolute', async () => {
    const table3 = (await stator()).filter(({ frequencyHz }) => frequencyHz === 50);
    const plan = { ...EQUATION_15, ...resistivityLaw.plan(table3) };
    const relative = fitFormula(kuczmannOrosz.law, table3, plan);
    expect(relative.parameters.theta).toBeCloseTo(0.0043, 4);
    const [low, high] = relative.intervals().theta;
    expect(low).toBeLessThan(0.0027);
    expect(high).toBeGreaterThan(0.0043);
    const byLoss = table3.map((sample) => ({ ...sample, weight: sample.loss }));
    expect(fitFormula(kuczmannOrosz.law, byLoss, plan).parameters.theta).toBeCloseTo(0.0027, 4);
  });
});

it.each([
  [50, 0.201486],
  [1e3, 3.888813],
  [1e4, 17.390863],
  [1e5, 54.977871],
])('the linear sheet loses, at %d Hz and 0.1 T, %f J/m³', (frequencyHz, energy) => {
  const ke = classicalKePerVolume(DEMO.conductivitySPerM, DEMO.thicknessM);
  const law = bertottiSkin.law({ ...DEMO, kh: 0, alpha: 2, ke, ka: 0, relativePermeability: 5000 });
  expect(totalOf(law.sine(frequencyHz, 0.1, 20)) / frequencyHz).toBeCloseTo(energy, 5);
});

describe('the NO20 stator', () => {
  it.for([
    [undefined, 2.5],
    ['smooth', 1.5],
  ] as const)('is fitted by model %s within %f %', async ([model, percent], context) => {
    const losses = await lossesIn(
      needShared(context, 'data/no20-stator/results-by-frequency.xlsx'),
    );
    expect((await fitLoss(losses, {}, { model })).error.rmsPercent).toBeLessThan(percent);
  });
});

describe('ferrites', () => {
  it('the iGSE reproduces the published column for N87', async (context) => {
    const folder = needShared(context, 'data/n87-triangular');
    const fit = await fitLoss(await lossesIn(`${folder}/fit.csv`), {}, { model: 'steinmetz' });
    expect(fit.parameters.alpha).toBeCloseTo(1.332018, 5);
    expect(fit.parameters.beta).toBeCloseTo(2.422802, 5);
    const predict = lossPredictor(fit, {}, 'igse');
    const rows = readFileSync(`${folder}/evaluate.csv`, 'utf8').trim().split('\n').slice(1);
    const misses = rows.map((row) => {
      const [frequencyHz, bPeakT, duty, , published] = row.split(',').map(Number);
      return Math.abs(predict({ frequencyHz, bPeakT, duty }).lossWPerM3! / published - 1);
    });
    expect(misses).toHaveLength(2446);
    expect(Math.max(...misses)).toBeLessThan(1e-5);
  });

  it.for([
    [undefined, 10.39],
    ['surface', 8],
  ] as const)('model %s predicts 95 % of N87 within %f %', async ([model, percent], context) => {
    const folder = needShared(context, 'data/n87-triangular');
    const fit = await fitLoss(await lossesIn(`${folder}/fit.csv`), {}, { model });
    const unseen = samplesFrom(await lossesIn(`${folder}/evaluate.csv`));
    const misses = relativeErrors(lawOf(fit), unseen).map(Math.abs).sort();
    expect(100 * misses[Math.ceil(0.95 * misses.length)]).toBeLessThan(percent);
  });

  it("N27's sines at 25 °C give the published exponents", async (context) => {
    const losses = await lossesIn(needShared(context, 'data/n27-magnet/n27.csv'));
    const sines = losses.filter(({ duty, temperatureC }) => !duty && temperatureC === 25);
    const { parameters } = await fitLoss(sines, {}, { model: 'steinmetz' });
    expectWithinPercent(parameters.alpha, 1.3697, 1);
    expectWithinPercent(parameters.beta, 2.4634, 1);
  });
});
