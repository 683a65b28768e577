import fc from 'fast-check';
import { expect, it } from 'vitest';
import { loopEnergyJPerM3 } from '../../../../../src/analysis/loop.js';
import { modelOfLaw, type StaticLaw } from '../../../../../src/models/hysteresis/laws/index.js';
import { expectWithinPercent } from '../../../../support/close.js';
import { loopOf, PERMITTED_LAWS, RAYLEIGH, rayleighLaw, sine } from '../support/laws.js';

/** B at each field, from the demagnetised state. */
function fluxesAt(law: StaticLaw, fieldsAPerM: number[]): number[] {
  const model = modelOfLaw(law);
  return fieldsAPerM.map((hAPerM) => {
    const bT = model.fluxDensityAt(hAPerM);
    model.moveTo(bT);
    return bT;
  });
}

const field = fc.integer({ min: -3000, max: 3000 }).map((n) => (n / 300) ** 3 / 3);
const fields = fc.array(field, { maxLength: 8 });
const share = fc.integer({ min: 1, max: 99 }).map((n) => n / 100);

it('adds twice the Everett function from the last turning point', () => {
  const law: StaticLaw = {
    model: 'preisach',
    levelsAPerM: [0, 10, 20],
    everettT: [
      [0.3, 0.1],
      [0.9, 0.7, 0.3, 0.1],
    ],
  };
  // E(20, −20); less 2·E(20, −10); plus 2·E(10, −10); less 2·E(10, 0).
  const expectedT = [0.9, -0.5, 0.1, -0.1];
  fluxesAt(law, [20, -10, 10, 0]).forEach((bT, i) => expect(bT).toBeCloseTo(expectedT[i], 14));
});

it('wipes out exactly whatever lies within a later excursion', () => {
  fc.assert(
    fc.property(
      PERMITTED_LAWS.preisach,
      fields,
      fc.tuple(field, field),
      fc.array(share, { minLength: 1, maxLength: 8 }),
      fields,
      (law, before, [from, to], shares, after) => {
        const within = shares.map((s) => from + s * (to - from));
        const [direct, roundabout] = [[], within].map((detour) =>
          fluxesAt(law, [...before, from, ...detour, to, ...after]).slice(-1 - after.length),
        );
        roundabout.forEach((bT, i) => expect(bT).toBeCloseTo(direct[i], 12));
      },
    ),
    { numRuns: 300 },
  );
});

it('draws exactly congruent minor loops between the same two fields', () => {
  fc.assert(
    fc.property(PERMITTED_LAWS.preisach, fields, fields, field, field, (law, one, other, a, b) => {
      const minor = [0, 0.2, 0.7, 1, 0.6, 0.1, 0].map((s) => a + s * (b - a));
      const [first, second] = [one, other].map((history) => {
        const bT = fluxesAt(law, [...history, a, b, ...minor]).slice(-minor.length);
        return bT.map((value) => value - bT[0]);
      });
      first.forEach((bT, i) => expect(bT).toBeCloseTo(second[i], 12));
      expect(first.at(-1)).toBeCloseTo(0, 12);
    }),
    { numRuns: 300 },
  );
});

it("gives Rayleigh's loop for an even density", () => {
  const { permeabilityHPerM, nu } = RAYLEIGH;
  const peakAPerM = 81;
  const peakT = permeabilityHPerM * peakAPerM + nu * peakAPerM ** 2;
  const [tipT, remanenceT] = fluxesAt(rayleighLaw(100), [peakAPerM, 0]);
  expectWithinPercent(tipT, peakT, 0.2);
  expectWithinPercent(remanenceT, (nu * peakAPerM ** 2) / 2, 0.2);
  const loop = loopOf(modelOfLaw(rayleighLaw(100)), sine(peakT));
  expectWithinPercent(loopEnergyJPerM3(loop), (4 / 3) * nu * peakAPerM ** 3, 0.2);
});
