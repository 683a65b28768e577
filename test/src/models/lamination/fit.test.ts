import { expect, it } from 'vitest';
import { fitLamination } from '../../../../src/models/lamination/fit/fit.js';
import { expectWithinPercent } from '../../../support/close.js';
import { CURVE, impedanceOf, MU0, solve, thinSheetJPerM3 } from './support.js';

const PROPERTIES = { thicknessM: 0.35e-3, conductivitySPerM: 2e6, densityKgPerM3: 7650 };
const dataOf = (losses, loops = []) => ({
  losses,
  loops,
  curves: [],
  sources: [],
  notes: [],
  warnings: [],
});
const tableOf = (frequenciesHz, peaksT, energyAt) =>
  frequenciesHz.flatMap((frequencyHz) =>
    peaksT.map((bPeakT) => ({
      frequencyHz,
      bPeakT,
      lossWPerM3: frequencyHz * energyAt(frequencyHz, bPeakT),
    })),
  );

it.each([
  ['viscous', { r0: 10, gamma: 1.6, saturationT: 1.8 - MU0 * 12_000 }],
  ['dynamic-preisach', { kdMPerAS: 500 }],
  ['fractional', { order: 0.75, coefficient: 0.08 }],
])('a loss table gives back the %s law that made it', async (model, parameters) => {
  const made = { ...CURVE, hysteresisLoss: { bPeakT: [0.5, 1.2], energyJPerM3: [40, 180] } };
  const energyAt = (frequencyHz, peak) =>
    solve(made, { frequencyHz, peak }, { model, ...parameters }).energyJPerM3;
  const { dynamics, material, error } = await fitLamination(
    dataOf(tableOf([20, 200, 2000], [0.5, 1.2], energyAt)),
    { ...PROPERTIES, curve: CURVE, model: `lamination-${model}` },
  );
  expect(error.maxPercent).toBeLessThan(0.2);
  for (const [name, value] of Object.entries(parameters))
    expectWithinPercent(dynamics[name], value, 3);
  expectWithinPercent(material.hysteresisLoss.energyJPerM3[1], 180, 0.5);
});

const bertotti = (f, b) =>
  130 * b ** 1.7 +
  thinSheetJPerM3(f, b) +
  8.763 * Math.sqrt(2e6 * 0.1356 * 10.5e-6 * 0.1 * f * b ** 3);

it("Bertotti's three terms give back their V0, and the conductivity if it is not stated", async () => {
  const { dynamics, sheet, limits } = await fitLamination(
    dataOf(tableOf([2, 10, 25, 50], [0.5, 1.2], bertotti)),
    { ...PROPERTIES, conductivitySPerM: undefined, curve: CURVE, model: 'lamination-excess-1' },
  );
  expectWithinPercent(dynamics.v0.fieldAPerM[0], 0.1, 3);
  expectWithinPercent(sheet.conductivitySPerM, 2e6, 3);
  expect(limits.join()).toContain('The conductivity was not given');
});

it('clean data pull the conductivity far from that of a usual steel', async () => {
  const energyAt = (f, b) => bertotti(f, b) + 1.5 * thinSheetJPerM3(f, b);
  const { sheet } = await fitLamination(dataOf(tableOf([1, 4, 10, 20], [0.5, 1.2], energyAt)), {
    ...PROPERTIES,
    conductivitySPerM: undefined,
    curve: CURVE,
    model: 'lamination-excess-1',
  });
  expectWithinPercent(sheet.conductivitySPerM, 5e6, 3);
});

it('one small loop under skin effect gives the complex permeability of the material', async () => {
  const reluctivity = 1 / (5000 * MU0);
  const { size, im } = impedanceOf(1000, reluctivity * Math.cos(0.3), reluctivity * Math.sin(0.3));
  const angles = Float64Array.from({ length: 400 }, (_, i) => (2 * Math.PI * i) / 400);
  const loop = {
    frequencyHz: 1000,
    bT: angles.map((angle) => 0.1 * Math.cos(angle)),
    hAPerM: angles.map((angle) => 0.1 * size * Math.cos(angle + Math.asin(im / size))),
  };
  const losses = [{ frequencyHz: 1000, bPeakT: 0.1, lossWPerM3: 5221.81 }];
  const { material } = await fitLamination(dataOf(losses, [loop]), {
    ...PROPERTIES,
    model: 'lamination-complex',
  });
  expectWithinPercent(material.relativePermeability, 5000, 0.2);
  expectWithinPercent(material.lagRad, 0.3, 0.2);
});

it.each([
  [{ thicknessM: undefined }, [20, 50], '--thickness-mm'],
  [{ conductivitySPerM: undefined }, [20, 50], '--conductivity-s-per-m'],
  [{}, [50], 'One frequency cannot tell'],
  [{ model: 'lamination-complex' }, [20, 50], 'Losses alone give no permeability'],
  [{ model: 'lamination-viscous' }, [20, 50], 'has 3 unknowns here, and the data have 2 points'],
])('refuses what the data cannot determine: %j at %j Hz', async (input, frequenciesHz, message) => {
  const data = dataOf(tableOf(frequenciesHz, [1], bertotti));
  await expect(fitLamination(data, { ...PROPERTIES, ...input })).rejects.toThrow(message);
});

it('stops when it is aborted', async () => {
  const data = dataOf(tableOf([20, 50, 100], [0.5, 1], bertotti));
  const signal = AbortSignal.abort(new Error('Cancelled'));
  await expect(fitLamination(data, { ...PROPERTIES, signal })).rejects.toThrow('Cancelled');
});
