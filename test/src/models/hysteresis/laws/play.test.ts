import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MATERIALS } from '../../../../../drivers/simulated/materials.js';
import { loopEnergyJPerM3 } from '../../../../../src/analysis/loop.js';
import { modelOfLaw } from '../../../../../src/models/hysteresis/laws/index.js';
import { playLawOf } from '../../../../../src/models/hysteresis/laws/stop.js';
import { expectWithinPercent } from '../../../../support/close.js';
import { histories, loopOf, ONE_HYSTERON, PERMITTED_LAWS, sine, visit } from '../support/laws.js';

it('drags a hysteron by p ← x − r·(x − p)/max(r, |x − p|)', () => {
  fc.assert(
    fc.property(histories, (turnsT) => {
      const model = modelOfLaw(ONE_HYSTERON);
      let p = 0;
      for (const x of turnsT) {
        p = x - (0.1 * (x - p)) / Math.max(0.1, Math.abs(x - p));
        expect(visit(model, x)).toBeCloseTo(100 * x + 200 * (x - p), 9);
      }
    }),
  );
});

it('loses 4·w·r·(B − r) in a cycle, and nothing within the width', () => {
  const energyAt = (peakT: number) =>
    loopEnergyJPerM3(loopOf(modelOfLaw(ONE_HYSTERON), sine(peakT, 1024)));
  expectWithinPercent(energyAt(1.5), 4 * 200 * 0.1 * (1.5 - 0.1), 0.01);
  expect(energyAt(0.09)).toBeCloseTo(0, 10);
});

it('closes each minor loop, and then forgets it', () => {
  fc.assert(
    fc.property(PERMITTED_LAWS.play, histories, (law, turnsT) => {
      const [direct, roundabout] = [modelOfLaw(law), modelOfLaw(law)];
      for (const bT of [2.5, -2.5]) for (const model of [direct, roundabout]) model.moveTo(bT);
      for (const bT of turnsT) roundabout.moveTo(0.8 * bT);
      for (const bT of [2, 0.3]) expect(visit(roundabout, bT)).toBeCloseTo(visit(direct, bT), 6);
    }),
  );
});

it.each(Object.entries(MATERIALS))('can stand for the stops of %s', (_, material) => {
  for (const share of [0.1, 0.5, 0.9, 1.02]) {
    const bT = sine(share * material.saturationT);
    const [stops, play] = [material.createModel(), modelOfLaw(playLawOf(material.hysteresis))].map(
      (model) => loopOf(model, bT),
    );
    expectWithinPercent(play.hAPerM[0], stops.hAPerM[0], 0.2);
    expectWithinPercent(loopEnergyJPerM3(play), loopEnergyJPerM3(stops), 0.1);
  }
});
