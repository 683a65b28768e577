import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { coilAnglesOf, correctedForAngles } from '../../../../src/analysis/vector/alignment.js';
import { vectorFigures } from '../../../../src/analysis/vector/figures.js';
import { meanOfSenses } from '../../../../src/analysis/vector/senses.js';
import { tabulate } from '../../../../src/signal/samples.js';
import { expectWithinPercent } from '../../../support/close.js';

const SAMPLES = 256;
const OMEGA = 2 * Math.PI * 50;
const rad = (degrees: number) => (degrees * Math.PI) / 180;
const wave = (at: (angle: number) => number) =>
  tabulate(SAMPLES, (i) => at((2 * Math.PI * i) / SAMPLES));

/** 1 T and 100 A/m on circles, with B behind H, as coils that are turned by these angles read them. */
function circle(sense: 1 | -1, lagDeg: number, [xDeg, yDeg] = [0, 0], startDeg = 0) {
  const flux = (angle: number) => sense * (angle + rad(startDeg));
  const field = (angle: number) => flux(angle) + sense * rad(lagDeg);
  return {
    bT: [wave((a) => Math.cos(flux(a))), wave((a) => Math.sin(flux(a)))],
    hAPerM: [
      wave((a) => 100 * Math.cos(field(a) - rad(xDeg))),
      wave((a) => 100 * Math.sin(field(a) - rad(yDeg))),
    ],
  };
}

describe('the figures of a period', () => {
  test.each([1, -1] as const)('a circle in sense %i loses ω·B·H·sin θ', (sense) => {
    const figures = vectorFigures(circle(sense, 20), 50, 8000);
    expectWithinPercent(figures.lossWPerKg, (OMEGA * 100 * Math.sin(rad(20))) / 8000, 1e-9);
    expect(figures.sense).toBe(sense > 0 ? 'counter-clockwise' : 'clockwise');
    expect(figures.axisRatio).toBeCloseTo(1, 9);
    expect(figures.lag?.positionDeg).toHaveLength(72);
    for (const lagDeg of figures.lag?.lagDeg ?? []) expect(lagDeg).toBeCloseTo(20, 9);
    const [along, across] = [100 * Math.cos(rad(20)), sense * 100 * Math.sin(rad(20))];
    expect(figures.reluctivityMPerH?.flat()).toEqual(
      [along, -across, across, along].map((value) => expect.closeTo(value, 9)),
    );
  });

  test('only harmonics of equal order make loss, on any of three axes', () => {
    const figures = vectorFigures(
      {
        bT: [wave(Math.sin), wave(() => 0), wave((a) => 0.1 * Math.sin(3 * a))],
        hAPerM: [
          wave((a) => 10 * Math.cos(a) + 7 * Math.cos(3 * a)),
          wave(Math.cos),
          wave((a) => 4 * Math.cos(3 * a)),
        ],
      },
      50,
      1000,
    );
    const [first, third] = [(OMEGA * 10) / 2000, (3 * OMEGA * 0.4) / 2000].map((loss) =>
      expect.closeTo(loss, 9),
    );
    expect(figures.lossByHarmonicWPerKg?.slice(0, 3)).toEqual([first, expect.closeTo(0, 9), third]);
    expect(figures.lossByAxisWPerKg).toEqual([first, expect.closeTo(0, 9), third]);
  });

  test('the lag is given against the direction of B', () => {
    const field = (a: number) => a + rad(10 + 5 * Math.cos(2 * a));
    const { lag } = vectorFigures(
      {
        bT: [wave(Math.cos), wave(Math.sin)],
        hAPerM: [wave((a) => Math.cos(field(a))), wave((a) => Math.sin(field(a)))],
      },
      50,
    );
    const at = (deg: number) => lag?.lagDeg[lag.positionDeg.indexOf(deg)];
    expect([0, 45, 90].map(at)).toEqual([15, 10, 5].map((deg) => expect.closeTo(deg, 2)));
  });
});

describe('turned H coils', () => {
  test('1.5° against a lag of 3° gives half and one and a half times the loss, and the mean locus is true', () => {
    const truth = OMEGA * 100 * Math.sin(rad(3));
    const [forward, backward] = [circle(1, 3, [1.5, 1.5]), circle(-1, 3, [1.5, 1.5], 77)];
    expectWithinPercent(vectorFigures(forward, 50).lossWPerM3, 0.5 * truth, 0.1);
    expectWithinPercent(vectorFigures(backward, 50).lossWPerM3, 1.5 * truth, 0.1);
    const mean = vectorFigures(meanOfSenses(forward, backward), 50);
    expect(mean.lagDeg).toBeCloseTo(3, 9);
    expectWithinPercent(mean.lossWPerM3, truth * Math.cos(rad(1.5)), 1e-6);
  });

  test('any two angles are found with their signs, and undone', () => {
    const angle = fc.double({ min: -10, max: 10, noNaN: true });
    fc.assert(
      fc.property(angle, angle, (xDeg, yDeg) => {
        const found = coilAnglesOf(
          -Math.sin(rad(yDeg)) / Math.cos(rad(xDeg)),
          Math.sin(rad(xDeg)) / Math.cos(rad(yDeg)),
        );
        expect(found).toEqual({ xDeg: expect.closeTo(xDeg, 9), yDeg: expect.closeTo(yDeg, 9) });
        const { bT, hAPerM } = circle(1, 5, [xDeg, yDeg]);
        const { lossWPerM3 } = vectorFigures({ bT, hAPerM: correctedForAngles(hAPerM, found) }, 50);
        expectWithinPercent(lossWPerM3, OMEGA * 100 * Math.sin(rad(5)), 1e-6);
      }),
      { numRuns: 25 },
    );
  });
});
