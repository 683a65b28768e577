import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  type DynamicLaw,
  dynamicFieldOf,
  dynamicTermsOf,
  plainThinSheet,
} from '../../../../src/models/hysteresis/dynamics.js';
import { predictLoop } from '../../../../src/models/hysteresis/predict.js';
import { expectWithinPercent } from '../../../support/close.js';
import { ONE_HYSTERON, sectionOf } from './support/laws.js';

const TERMS = { eddy: 0.02, excess: 0.35 };
const section = sectionOf({ law: ONE_HYSTERON, dynamics: plainThinSheet(TERMS) });
const staticJPerM3 = (peakT: number) => 4 * 200 * 0.1 * (peakT - 0.1);

const SHAPED: DynamicLaw = { ...plainThinSheet(TERMS), exponent: 0.7, excess: [0.2, 0.6] };
const SURFACE: DynamicLaw = {
  model: 'loss-surface',
  bT: [-2, 2],
  ratesTPerS: [100, 400],
  fieldsAPerM: [
    [4, 10],
    [8, 30],
  ],
};

it("gives Bertotti's three terms under a sine", () => {
  const { partsWPerM3, hPeakAPerM } = predictLoop(section, { frequencyHz: 50, bPeakT: 1.5 });
  expectWithinPercent(partsWPerM3?.hysteresis, 50 * staticJPerM3(1.5), 0.01);
  expectWithinPercent(partsWPerM3?.eddy, 2 * Math.PI ** 2 * TERMS.eddy * (50 * 1.5) ** 2, 0.01);
  expectWithinPercent(partsWPerM3?.excess, 8.7634 * TERMS.excess * (50 * 1.5) ** 1.5, 0.01);
  expect(hPeakAPerM).toBeGreaterThan(100 * 1.5 + 20);
});

it('adds the area of each minor loop of a switched voltage, and its dB/dt', () => {
  const bT = [-1, 0.5, 0, 1];
  const timeS = [0, 3e-3, 4e-3, 6e-3];
  const { partsWPerM3, minorLoops, loop } = predictLoop(section, { frequencyHz: 100, timeS, bT });
  expect(minorLoops).toBe(1);
  expectWithinPercent(partsWPerM3?.hysteresis, 100 * (staticJPerM3(1) + staticJPerM3(0.25)), 0.01);
  expectWithinPercent(partsWPerM3?.eddy, TERMS.eddy * 500 ** 2, 0.01);
  const dynamicAPerM = TERMS.eddy * 500 + TERMS.excess * Math.sqrt(500);
  const atTip = loop.hAPerM.filter((_, i) => loop.bT[i] === 1);
  expect(atTip).toHaveLength(2);
  expectWithinPercent(atTip[0], 120 + dynamicAPerM, 1e-6);
  expectWithinPercent(atTip[1], 120 - dynamicAPerM, 1e-6);
});

it('takes a DC bias as B or as the mean of H', () => {
  const at = { frequencyHz: 50, bPeakT: 0.4 };
  const byFlux = predictLoop(section, at, { biasT: 0.9 });
  expectWithinPercent(byFlux.biasAPerM, 90, 0.01);
  expectWithinPercent(byFlux.partsWPerM3?.hysteresis, 50 * staticJPerM3(0.4), 0.01);
  expectWithinPercent(predictLoop(section, at, { biasAPerM: -60 }).biasT, -0.6, 0.01);
  expect(() => predictLoop(section, at, { biasAPerM: 1e9 })).toThrow(/Check its unit/);
  expect(() => predictLoop(section, { ...at, bPeakT: 400 })).toThrow(/Check its unit/);
});

it('reads the loss surface along a line under a triangle', () => {
  const triangle = { frequencyHz: 100, bPeakT: 1, duty: 0.5 };
  const { partsWPerM3 } = predictLoop(
    sectionOf({ law: ONE_HYSTERON, dynamics: SURFACE }),
    triangle,
  );
  // S averages 20 A/m at 400 T/s, over 4 T of travel.
  expectWithinPercent(partsWPerM3?.dynamic, 100 * 20 * 4, 0.01);
  expect(dynamicFieldOf(SURFACE)(-2, -100)).toBeCloseTo(-8, 12);
});

it('lets the excess field depend on B, with any exponent', () => {
  expect(dynamicFieldOf(SHAPED)(-0.5, -300)).toBeCloseTo(-6 - 0.4 * 300 ** 0.7, 10);
});

it.each([SHAPED, SURFACE])('restates the $model field as two terms for a time step', (law) => {
  const numbers = (limit: number) => fc.integer({ min: -1000, max: 1000 }).map((n) => n * limit);
  fc.assert(
    fc.property(numbers(0.003), numbers(5), (bT, rate) => {
      const { eddy, excess } = dynamicTermsOf(law)(bT, rate);
      expect(Math.min(eddy, excess)).toBeGreaterThanOrEqual(0);
      const fieldAPerM = eddy * rate + excess * Math.sign(rate) * Math.sqrt(Math.abs(rate));
      expect(fieldAPerM).toBeCloseTo(dynamicFieldOf(law)(bT, rate), 8);
    }),
  );
});

it('refuses a loop that would give energy', () => {
  const law = {
    model: 'slope-table' as const,
    bT: [-1, 0, 1],
    risingAPerM: [-60, 48, 60],
    slopesHPerM: [
      [1, 1],
      [0.05, 0.05],
    ],
  };
  expect(() => predictLoop(sectionOf({ law }), { frequencyHz: 50, bPeakT: 0.5 })).toThrow(
    /negative hysteresis loss/,
  );
});

it('says where a waveform leaves the data', () => {
  const range = { ...section.range, maxBT: 1, maxRateTPerS: 400 };
  const at = (frequencyHz: number, bPeakT: number, biasT = 0) =>
    predictLoop({ ...section, range }, { frequencyHz, bPeakT }, { biasT });
  expect(at(50, 1)).toMatchObject({ extrapolated: false, warnings: [] });
  expect(at(50, 0.5, 0.7).warnings).toEqual([expect.stringContaining('B reaches 1.2 T')]);
  expect(at(500, 1).warnings).toEqual([expect.stringContaining('no skin effect')]);
  expect(at(500, 1).extrapolated).toBe(true);
});
