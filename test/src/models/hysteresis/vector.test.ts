import { describe, expect, it } from 'vitest';
import { MATERIALS } from '../../../../drivers/simulated/materials.js';
import { plainThinSheet } from '../../../../src/models/hysteresis/dynamics.js';
import { observedLoop } from '../../../../src/models/hysteresis/identify/observations.js';
import { fitPreisach } from '../../../../src/models/hysteresis/identify/preisach-fit.js';
import { modelOfLaw } from '../../../../src/models/hysteresis/laws/index.js';
import { playLawOf } from '../../../../src/models/hysteresis/laws/stop.js';
import type { HysteresisSection } from '../../../../src/models/hysteresis/section.js';
import { predictLocus, vectorModelOf } from '../../../../src/models/hysteresis/vector/predict.js';
import { tabulate } from '../../../../src/signal/samples.js';
import { expectWithinPercent } from '../../../support/close.js';
import { loopOf, ONE_HYSTERON, sectionOf, sine, visit } from './support/laws.js';

const play = playLawOf(MATERIALS['M250-35A'].hysteresis);
const loops = [0.5, 1, 1.5, 1.8].map((peakT) =>
  observedLoop(loopOf(modelOfLaw(play), sine(peakT))),
);
const preisach = fitPreisach({ play, loops });

function underCircle(section: HysteresisSection, radiusT: number, samples = 360) {
  const bT = [Math.cos, Math.sin].map((wave) =>
    tabulate(samples, (i) => radiusT * wave((2 * Math.PI * i) / samples)),
  );
  return predictLocus(section, { frequencyHz: 50, bT });
}

it('loses 2π·w·r·√(B² − r²) on a circle with one hysteron, and the eddy loss of two sines', () => {
  const dynamics = plainThinSheet({ eddy: 0.02, excess: 0 });
  const { partsWPerM3 } = underCircle(sectionOf({ law: ONE_HYSTERON, dynamics }), 1.2, 2000);
  const hysteresisJPerM3 = 2 * Math.PI * 200 * 0.1 * Math.sqrt(1.2 ** 2 - 0.1 ** 2);
  expectWithinPercent(partsWPerM3?.hysteresis, 50 * hysteresisJPerM3, 0.2);
  expectWithinPercent(partsWPerM3?.eddy, 0.02 * (2 * Math.PI * 50 * 1.2) ** 2, 0.01);
});

describe.each([play, preisach])('the vector $model model', (law) => {
  it('is the scalar one along any direction', () => {
    const [scalar, vector] = [modelOfLaw(law), vectorModelOf(law)];
    const [cos, sin] = [Math.cos(0.7), Math.sin(0.7)];
    for (const bT of [0.4, 1.3, 0.2, 0.6, -1, 0]) {
      const [hx, hy] = vector.fieldAt([cos * bT, sin * bT]);
      vector.moveTo([cos * bT, sin * bT]);
      const hAPerM = visit(scalar, bT);
      const missAPerM = Math.hypot(hx - cos * hAPerM, hy - sin * hAPerM);
      expect(missAPerM).toBeLessThan(0.02 * (Math.abs(hAPerM) + 40));
    }
  });

  it('goes the same way when H drives it as when B does', () => {
    const [byFlux, byField] = [vectorModelOf(law), vectorModelOf(law)];
    for (let step = 1; step < 60; step++) {
      const bT = [(step / 40) * Math.cos(step / 4), (step / 60) * Math.sin(step / 4)] as const;
      const foundT = byField.fluxDensityAt(byFlux.fieldAt(bT));
      byFlux.moveTo(bT);
      byField.moveTo(foundT);
      expect(Math.hypot(foundT[0] - bT[0], foundT[1] - bT[1])).toBeLessThan(1e-4);
    }
  });

  it('has a circular loss that peaks, and falls toward zero at saturation', () => {
    const [low, peak, high, saturated] = [0.8, 1.5, 2, 2.5].map(
      (radiusT) => underCircle(sectionOf({ law }), radiusT).energyJPerM3!,
    );
    expect(low).toBeLessThan(peak);
    expect(high).toBeLessThan(0.6 * peak);
    expect(saturated).toBeLessThan(0.05 * peak);
  });
});

it('refuses a locus for a law with one axis', () => {
  const steel = { msAPerM: 1.45e6, aAPerM: 90, kAPerM: 55, c: 0.2, alpha: 0 };
  expect(() => vectorModelOf({ model: 'jiles-atherton', ...steel })).toThrow(/Fit vector-play/);
});
