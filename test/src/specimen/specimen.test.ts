import { describe, expect, it } from 'vitest';
import { checkValue } from '../../../src/formats/schema-check.js';
import { geometryOf, specimenSchema } from '../../../src/specimen/specimen.js';
import { expectWithinPercent } from '../../support/close.js';

const geometry = (specimen: object) => geometryOf(checkValue(specimen, specimenSchema, 'specimen'));
const windings = { primaryTurns: 10, secondaryTurns: 10 };
const ring = {
  fixture: 'ring',
  outerDiameterMm: 34,
  innerDiameterMm: 20.5,
  heightMm: 12.5,
  ...windings,
};
const epstein = {
  fixture: 'epstein',
  strips: 28,
  stripLengthMm: 280,
  massG: 500,
  densityKgPerM3: 7650,
};
const sst = {
  fixture: 'sst',
  lengthMm: 500,
  widthMm: 500,
  massG: 573.75,
  densityKgPerM3: 7650,
  ...windings,
};

describe('geometry', () => {
  it('gives the effective values of IEC 60205 for a catalogue ring', () => {
    const { pathLengthM, areaM2, convention } = geometry({ ...ring, pathConvention: 'iec-60205' });
    expect(1e3 * pathLengthM).toBeCloseTo(82.06, 2);
    expect(1e6 * areaM2).toBeCloseTo(82.6, 1);
    expect(convention).toContain('IEC 60205');
  });

  it.each([
    ['iec-60205', -7.58],
    ['iec-63182', -3.82],
  ])('shortens the path of a ring twice as wide as its hole, by %s', (pathConvention, percent) => {
    const wide = { ...ring, outerDiameterMm: 41 };
    expect(
      100 * (geometry({ ...wide, pathConvention }).pathLengthM / geometry(wide).pathLengthM - 1),
    ).toBeCloseTo(percent, 2);
  });

  it("takes a ring's area from its stacking factor, or from its mass", () => {
    expect(1e6 * geometry({ ...ring, stackingFactor: 0.96 }).areaM2).toBeCloseTo(
      0.96 * 6.75 * 12.5,
      9,
    );
    const weighed = geometry({ ...ring, heightMm: undefined, massG: 50, densityKgPerM3: 7650 });
    expectWithinPercent(weighed.areaM2, (2 * 0.05) / (7650 * Math.PI * 0.0545), 1e-9);
    expectWithinPercent(weighed.activeMassKg, 0.05, 1e-9);
  });

  it('gives the area and active mass of an Epstein pack, whose secondary senses J', () => {
    const { areaM2, activeMassKg = NaN, primaryTurns, senses } = geometry(epstein);
    expect(1e6 * areaM2).toBeCloseTo(58.36, 2);
    expect(activeMassKg).toBeCloseTo(0.4196, 4);
    expect([primaryTurns, senses]).toEqual([700, 'J']);
  });

  it('gives those of a single sheet and of a core', () => {
    expect(1e6 * geometry(sst).areaM2).toBeCloseTo(150, 9);
    expect(geometry(sst).activeMassKg).toBeCloseTo(0.9 * 0.57375, 9);
    expect(
      geometry({
        fixture: 'core',
        pathLengthMm: 200,
        areaMm2: 50,
        stackingFactor: 0.9,
        ...windings,
      }),
    ).toMatchObject({ pathLengthM: 0.2, areaM2: expect.closeTo(45e-6, 12), senses: 'B' });
  });
});

it.each([
  [{ ...ring, innerDiameterMm: 34 }, /innerDiameterMm must be less than outerDiameterMm/],
  [{ ...ring, heightMm: undefined }, /heightMm is missing/],
  [{ ...ring, heightMm: 0.007, thicknessMm: 0.35 }, /less than the thickness of one sheet/],
  [{ ...ring, massG: 50 }, /Add densityKgPerM3/],
  [
    { ...ring, massG: 0.055, densityKgPerM3: 7650 },
    /massG is 0.055 g, but the dimensions and density give 55.2/,
  ],
  [{ ...ring, densityKgPerM3: 7.65 }, /densityKgPerM3 must be at least 1000, not 7.65/],
  [{ ...ring, primaryTurns: 2.5 }, /primaryTurns must be a whole number/],
  [{ ...epstein, strips: 14 }, /strips must be a multiple of 4/],
  [{ ...epstein, stripLengthMm: 28 }, /too short to close a path of 940 mm/],
  [{ ...sst, lengthMm: 300 }, /too short to span a path of 450 mm/],
  [{ ...ring, fixture: 'toroid' }, /fixture must be ring, core, epstein, sst or rotational/],
])('refuses impossible geometry: %#', (specimen, message) => {
  expect(() => geometry(specimen)).toThrow(message);
});
