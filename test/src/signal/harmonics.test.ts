import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { averageOf } from '../../../src/signal/averaging.js';
import { formFactorOf, thdPercentOf } from '../../../src/signal/distortion.js';
import {
  delayedBy,
  differentiate,
  harmonicsOf,
  integrate,
  lagOf,
  magnitudeOf,
  resample,
  synthesize,
} from '../../../src/signal/harmonics.js';
import { Random } from '../../../src/signal/random.js';
import { added, amplitude, largestMagnitude, tabulate } from '../../../src/signal/samples.js';
import { expectWithinPercent } from '../../support/close.js';

const wave = (length: number, at: (angle: number) => number) =>
  tabulate(length, (i) => at((2 * Math.PI * i) / length));
const distance = (a: Float64Array, b: Float64Array) => largestMagnitude(added(a, b, -1));
const lengths = fc.oneof(fc.integer({ min: 24, max: 300 }), fc.constantFrom(32, 256, 1024));
const tones = fc.record({
  length: lengths,
  order: fc.integer({ min: 1, max: 11 }),
  phase: fc.double({ min: -3, max: 3, noNaN: true }),
});

describe('harmonics, at any length', () => {
  it('finds a tone and gives it back', () => {
    fc.assert(
      fc.property(tones, ({ length, order, phase }) => {
        const period = wave(length, (angle) => 0.5 + 2 * Math.cos(order * angle + phase));
        const harmonics = harmonicsOf(period);
        expect(harmonics.re[0]).toBeCloseTo(0.5, 9);
        expect(harmonics.re[order]).toBeCloseTo(2 * Math.cos(phase), 9);
        expect(harmonics.im[order]).toBeCloseTo(2 * Math.sin(phase), 9);
        expect(distance(synthesize(harmonics, length), period)).toBeLessThan(1e-9);
      }),
    );
  });

  it('differentiates, integrates without drift, delays and resamples as calculus does', () => {
    fc.assert(
      fc.property(tones, lengths, ({ length, order, phase }, other) => {
        const at = (angle: number) => Math.sin(order * angle + phase);
        const rate = wave(
          length,
          (angle) => 100 * Math.PI * order * Math.cos(order * angle + phase),
        );
        expect(distance(differentiate(wave(length, at), 50), rate)).toBeLessThan(1e-6);
        expect(
          distance(
            integrate(
              rate.map((value) => value + 7),
              50,
            ),
            wave(length, at),
          ),
        ).toBeLessThan(1e-9);
        expect(distance(resample(wave(length, at), other), wave(other, at))).toBeLessThan(1e-9);
        const delayed = synthesize(delayedBy(harmonicsOf(wave(length, at)), 0.1), length);
        expect(
          distance(
            delayed,
            wave(length, (angle) => at(angle - 0.2 * Math.PI)),
          ),
        ).toBeLessThan(1e-9);
      }),
    );
  });

  it('measures lag from a sine', () => {
    expect(lagOf(harmonicsOf(wave(64, (angle) => Math.sin(angle - 0.6))))).toBeCloseTo(
      0.6 / (2 * Math.PI),
      12,
    );
  });
});

describe('distortion', () => {
  it('shows that form factor misses a third harmonic in quadrature, and THD does not', () => {
    const period = wave(65_536, (angle) => Math.sin(angle) + 0.1 * Math.cos(3 * angle));
    expect(100 * Math.abs(formFactorOf(period) / 1.1107207 - 1)).toBeCloseTo(0.012, 3);
    expect(thdPercentOf(harmonicsOf(period))).toBeCloseTo(10, 6);
  });

  it('counts harmonics up to the fiftieth', () => {
    const period = wave(
      1024,
      (angle) => Math.sin(angle) + 0.03 * Math.sin(50 * angle) + 0.5 * Math.sin(51 * angle),
    );
    expect(thdPercentOf(harmonicsOf(period))).toBeCloseTo(3, 6);
  });
});

describe('averaging', () => {
  const record = (
    periods: number,
    at: (angle: number, period: number) => number,
    noise: number,
  ) => {
    const random = new Random(7);
    return tabulate(
      1024 * periods,
      (i) => at((2 * Math.PI * i) / 1024, Math.floor(i / 1024)) + noise * random.normal(),
    );
  };

  it('knows the noise that is left, and keeps it out of the peak', () => {
    const { harmonics, noise, unsteadyShare } = averageOf(record(4, Math.sin, 0.05), 1024);
    expectWithinPercent(noise, (2 * 0.05) / Math.sqrt(4 * 1024), 6);
    expect(unsteadyShare).toBe(0);
    expectWithinPercent(magnitudeOf(harmonics, 1), 1, 0.5);
    // Unfiltered, the largest of the noisy samples would lie some 5 % high.
    expectWithinPercent(amplitude(synthesize(harmonics, 1024)), 1, 2);
  });

  it('tells a transient from noise', () => {
    const { unsteadyShare } = averageOf(
      record(2, (angle, period) => (1 + 0.02 * period) * Math.sin(angle), 0.003),
      1024,
    );
    expectWithinPercent(unsteadyShare, 0.01, 10);
  });
});
