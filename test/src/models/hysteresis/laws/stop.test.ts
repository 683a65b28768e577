import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MATERIALS } from '../../../../../drivers/simulated/materials.js';
import { saturationT, StopModel } from '../../../../../src/models/hysteresis/laws/stop.js';
import { expectWithinPercent } from '../../../../support/close.js';

describe.each(Object.entries(MATERIALS))('the static law of %s', (_, { hysteresis }) => {
  const topT = saturationT(hysteresis);
  const model = new StopModel(hysteresis);
  const level = fc.double({ min: -topT, max: topT, noNaN: true });
  const fieldAfter = (path: number[]) => {
    // Saturation wipes out whatever came before.
    for (const bT of [3, -3, ...path.slice(0, -1)]) model.moveTo(bT);
    return model.fieldAt(path[path.length - 1]);
  };

  it('closes a minor loop and forgets it', () => {
    fc.assert(
      fc.property(fc.tuple(level, level, level), (levels) => {
        const [low, middle, high] = levels.sort((a, b) => a - b);
        expect(fieldAfter([middle, low, high])).toBeCloseTo(fieldAfter([high]), 6);
      }),
    );
  });

  it('never has a falling branch, and reports its true slope', () => {
    fc.assert(
      fc.property(fc.array(level, { minLength: 2, maxLength: 5 }), (path) => {
        const last = path[path.length - 1];
        fc.pre(Math.abs(last - path[path.length - 2]) > 1e-3 && Math.abs(last) > 1e-3);
        const field = fieldAfter(path);
        const { slope } = model;
        expect(slope).toBeGreaterThan(0);
        expectWithinPercent((model.fieldAt(last + 1e-9) - field) / 1e-9, slope, 5);
      }),
    );
  });

  it('saturates: far up, J is its saturation value', () => {
    const bT = topT + 5;
    expectWithinPercent(bT - 4e-7 * Math.PI * fieldAfter([bT]), topT, 2);
  });
});
