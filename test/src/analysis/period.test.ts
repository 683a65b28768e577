import fc from 'fast-check';
import { expect, it } from 'vitest';
import { loopEnergyJPerM3 } from '../../../src/analysis/loop.js';
import { periodFigures } from '../../../src/analysis/period.js';
import { tabulate } from '../../../src/signal/samples.js';
import { expectWithinPercent } from '../../support/close.js';

const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

it('gives the closed forms of an ellipse, whatever its phase or the offset of B', () => {
  fc.assert(
    fc.property(
      between(0.1, 2),
      between(10, 100),
      between(0.05, 1.4),
      between(0, 6),
      (b, h, lag, start) => {
        const wave = (peak: number, lead: number) =>
          tabulate(1024, (i) => peak * Math.sin((2 * Math.PI * i) / 1024 + start + lead));
        const period = {
          bT: wave(b, 0),
          hAPerM: wave(h, lag),
          inducedTPerS: wave(100 * Math.PI * b, Math.PI / 2),
        };
        const figures = periodFigures(period, 50, 7650);
        const energy = Math.PI * b * h * Math.sin(lag);
        expectWithinPercent(figures.lossWPerKg, (50 * energy) / 7650, 1e-6);
        expectWithinPercent(loopEnergyJPerM3(period), energy, 1e-3);
        expectWithinPercent(figures.apparentPowerVaPerKg, (50 * Math.PI * b * h) / 7650, 1e-6);
        expectWithinPercent(figures.remanenceT, b * Math.sin(lag), 0.01);
        expectWithinPercent(figures.coercivityAPerM, h * Math.sin(lag), 0.2);
        expectWithinPercent(figures.relativePermeability, b / h / (4e-7 * Math.PI), 0.01);
        expectWithinPercent(
          periodFigures({ ...period, bT: period.bT.map((value) => value + 0.3) }, 50, 7650).bPeakT,
          b,
          1e-3,
        );
      },
    ),
  );
});

it('keeps B and J apart, and gives nothing per kilogram without a density', () => {
  const sine = tabulate(256, (i) => Math.sin((2 * Math.PI * i) / 256));
  const figures = periodFigures(
    {
      bT: sine.map((value) => 2 * value),
      hAPerM: sine.map((value) => 1e5 * value),
      inducedTPerS: sine,
    },
    50,
    undefined,
  );
  expect(figures.jPeakT).toBeCloseTo(2 - 0.125664, 5);
  expect(figures.lossWPerKg).toBeUndefined();
});
