import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loopEnergyJPerM3 } from '../../../../../src/analysis/loop.js';
import { modelOfLaw, staticLawSchema } from '../../../../../src/models/hysteresis/laws/index.js';
import { largestMagnitude } from '../../../../../src/signal/samples.js';
import {
  histories,
  loopOf,
  ONE_HYSTERON,
  PERMITTED_LAWS,
  rayleighLaw,
  sine,
  visit,
} from '../support/laws.js';

const STEPS = 40;

// Together these say that loops are finite and symmetric, with no negative slope.
describe.each(Object.entries(PERMITTED_LAWS))('over the permitted parameters, %s', (name, laws) => {
  it('is finite, and has no negative slope on any branch', () => {
    fc.assert(
      fc.property(laws, histories, (law, turnsT) => {
        const model = modelOfLaw(staticLawSchema.parse(law));
        let [fromT, lastAPerM] = [0, 0];
        for (const toT of turnsT) {
          for (let step = 1; step <= STEPS; step++) {
            const hAPerM = visit(model, fromT + ((toT - fromT) * step) / STEPS);
            const riseAPerM = Math.sign(toT - fromT) * (hAPerM - lastAPerM);
            if (!(riseAPerM >= -1e-9 * Math.abs(hAPerM) && model.slope > 0)) return false;
            if (!Number.isFinite(hAPerM + model.slope)) return false;
            lastAPerM = hAPerM;
          }
          fromT = toT;
        }
        return true;
      }),
    );
  });

  it('answers the opposite history with the opposite field', () => {
    fc.assert(
      fc.property(laws, histories, (law, turnsT) => {
        const [model, mirror] = [modelOfLaw(law), modelOfLaw(law)];
        for (const bT of turnsT) {
          const hAPerM = visit(model, bT);
          expect(Math.abs(hAPerM + visit(mirror, -bT))).toBeLessThan(1e-6 * (1 + Math.abs(hAPerM)));
        }
      }),
    );
  });

  it('makes a symmetric loop of a sine', () => {
    fc.assert(
      fc.property(laws, fc.integer({ min: 1, max: 250 }), (law, hundredthsT) => {
        const loop = loopOf(modelOfLaw(law), sine(hundredthsT / 100, 64));
        const peakAPerM = largestMagnitude(loop.hAPerM);
        const lopsided = loop.hAPerM.map((h, i) => h + loop.hAPerM[(i + 32) % 64]);
        expect(largestMagnitude(lopsided)).toBeLessThan(1e-3 * peakAPerM + 1e-6);
        // A table of slopes can describe a material that gives energy, which predictLoop refuses.
        if (name !== 'slope-table')
          expect(loopEnergyJPerM3(loop)).toBeGreaterThan(-1e-6 * peakAPerM);
      }),
    );
  });

  it('goes the same way when H drives it as when B does', () => {
    fc.assert(
      fc.property(laws, histories, (law, turnsT) => {
        const [byFlux, byField] = [modelOfLaw(law), modelOfLaw(law)];
        for (const bT of turnsT) {
          const foundT = byField.fluxDensityAt(visit(byFlux, bT));
          byField.moveTo(foundT);
          expect(foundT).toBeCloseTo(bT, 4);
        }
      }),
    );
  });

  it('owes nothing to how finely B is sampled', () => {
    fc.assert(
      fc.property(laws, histories, (law, turnsT) => {
        const [coarse, fine] = [modelOfLaw(law), modelOfLaw(law)];
        turnsT.forEach((toT, i) => {
          const fromT = turnsT[i - 1] ?? 0;
          for (let step = 1; step < 7; step++) fine.moveTo(fromT + ((toT - fromT) * step) / 7);
          const hAPerM = visit(coarse, toT);
          expect(Math.abs(visit(fine, toT) - hAPerM)).toBeLessThan(1e-3 * (1 + Math.abs(hAPerM)));
        });
      }),
    );
  });

  it('remembers nothing of a value that was only tried', () => {
    fc.assert(
      fc.property(laws, histories, histories, (law, turnsT, triedT) => {
        const [plain, tried] = [modelOfLaw(law), modelOfLaw(law)];
        for (const bT of turnsT) {
          for (const otherT of triedT) tried.fieldAt(otherT);
          tried.moveTo(bT);
          const hAPerM = visit(plain, bT);
          expect(Math.abs(tried.fieldAt(bT) - hAPerM)).toBeLessThan(1e-4 * (1 + Math.abs(hAPerM)));
        }
      }),
    );
  });
});

it('refuses parameters whose loops would lean backward', () => {
  const messageFor = (law: object) => staticLawSchema.safeParse(law).error?.issues[0].message;
  const steel = { model: 'jiles-atherton', msAPerM: 1.5e6, aAPerM: 50, kAPerM: 20, c: 0.5 };
  expect(messageFor({ ...steel, alpha: 2e-4 })).toMatch(/^must be below .* leans backward/);
  const narrowing = {
    widthsT: [0.1, 1],
    weightsAPerMT: [
      [0, 900],
      [0, 0],
    ],
  };
  expect(messageFor({ ...ONE_HYSTERON, ...narrowing })).toContain('lean backward');
  const falling = rayleighLaw(2);
  falling.everettT[1].reverse();
  expect(messageFor(falling)).toContain('B would fall as H rises');
});
