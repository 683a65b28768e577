import fc from 'fast-check';
import { expect, it } from 'vitest';
import { gradeVerdictOf, limitOf } from '../../../src/analysis/conformity/grade.js';
import { budgetOf } from '../../../src/analysis/uncertainty/budget.js';
import { specimenSources } from '../../../src/analysis/uncertainty/specimen-sources.js';
import { geometryOf, specimenSchema } from '../../../src/specimen/specimen.js';

const ONE_PERCENT = Math.sqrt(3);

it('has the sensitivities of an Epstein loss that follow from A = m/(4·l·ρ)', () => {
  const pack = specimenSchema.parse({
    fixture: 'epstein',
    strips: 16,
    stripLengthMm: 300,
    massG: 400,
    densityKgPerM3: 7650,
    accuracy: {
      massPercent: ONE_PERCENT,
      densityPercent: ONE_PERCENT,
      dimensionsMm: 3 * ONE_PERCENT,
    },
  });
  fc.assert(
    fc.property(fc.double({ min: 1.2, max: 4, noNaN: true }), (n) => {
      const { terms } = budgetOf(specimenSources(pack, geometryOf), 'flux', n);
      expect(Object.fromEntries(terms.map((term) => [term.source, term.lossPercent]))).toEqual({
        mass: expect.closeTo(n - 1, 4),
        'strip length': expect.closeTo(n - 1, 4),
        density: expect.closeTo(n, 4),
      });
    }),
  );
});

it.each([
  [1, 12.706],
  [3, 3.182],
  [15, 2.131],
])("takes Student's t for %i degrees of freedom", (degreesOfFreedom, t) => {
  const { loss } = budgetOf(
    [{ name: 'a', basis: 'measured', degreesOfFreedom, loss: 0.01 }],
    'flux',
    2,
  );
  expect(loss.expandedPercent).toBeCloseTo(t, 2);
});

it('gives the example of JCGM 100, G.4.1: 1.03 %, 19 degrees of freedom, 2.2 %', () => {
  const sources = [
    [0.25, 9],
    [0.57, 4],
    [0.82, 14],
  ].map(([percent, degreesOfFreedom]) => ({
    name: 'x',
    basis: 'measured' as const,
    degreesOfFreedom,
    loss: percent / 100,
  }));
  const { loss } = budgetOf(sources, 'flux', 2);
  expect(loss.standardPercent).toBeCloseTo(1.03, 2);
  expect(loss.coverageFactor).toBeCloseTo(2.09, 2);
});

it('lets a gain that is common to both inputs cancel where the loss goes as B²', () => {
  const { loss, b } = budgetOf(
    [{ name: 'gain', basis: 'stated', loss: 0.02, flux: 0.01, field: 0.01 }],
    'flux',
    2,
  );
  expect([loss.expandedPercent, b.expandedPercent]).toEqual([0, expect.closeTo(1.96, 2)]);
});

it('judges a grade at its own polarisation, and nowhere else', () => {
  const limit = limitOf('M250-35A');
  const at = (jPeakT: number, lossWPerKg: number, frequencyHz = 50) =>
    gradeVerdictOf(limit, { frequencyHz, jPeakT, lossWPerKg, lossUncertaintyWPerKg: 0.02 });
  expect(limit).toMatchObject({ lossWPerKg: 2.5, jPeakT: 1.5, frequencyHz: 50 });
  expect(limitOf('M105-30P')).toMatchObject({ lossWPerKg: 1.05, jPeakT: 1.7 });
  expect(at(1.5, 2.4)).toMatchObject({ passes: true, isMarginal: false });
  expect(at(1.485, 2.46)).toMatchObject({ passes: false, isMarginal: true });
  expect([at(1.4, 2), at(1.5, 2, 60)]).toEqual([undefined, undefined]);
});
