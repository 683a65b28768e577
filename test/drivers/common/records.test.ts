import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hasBreak, stretched, wholePeriodsOf } from '../../../drivers/common/records.js';
import { largestMagnitude, tabulate } from '../../../src/signal/samples.js';
import { worstMissV } from '../support/benches.js';

const GRID = { frequencyHz: 50, samplesPerPeriod: 128, periods: 2 };
const wave = (periods: number) =>
  Math.sin(2 * Math.PI * periods) + 0.3 * Math.cos(2 * Math.PI * 21 * periods);

function recordOf(
  voltsAt: (periods: number) => number,
  samplesPerPeriod: number,
  startPeriods = -0.25,
) {
  return {
    volts: tabulate(Math.ceil(2.6 * samplesPerPeriod), (i) =>
      voltsAt(startPeriods + i / samplesPerPeriod),
    ),
    intervalS: 1 / (50 * samplesPerPeriod),
    startS: startPeriods / 50,
  };
}

test('a record on any clock gives the periods of the closed form', () => {
  const rate = fc.double({ min: 100, max: 3000, noNaN: true });
  fc.assert(
    fc.property(rate, fc.double({ min: -0.3, max: -0.25, noNaN: true }), (samples, start) => {
      const periods = wholePeriodsOf(recordOf(wave, samples, start), GRID, 2);
      expect(
        worstMissV(
          periods,
          tabulate(128, (k) => wave(k / 128)),
        ),
      ).toBeLessThan(3e-4);
    }),
  );
});

test('a tone too fast for the new samples is removed, not folded down', () => {
  const record = recordOf((periods) => Math.sin(2 * Math.PI * 127 * periods), 3000);
  expect(largestMagnitude(wholePeriodsOf(record, GRID, 2))).toBeLessThan(1e-3);
});

test('one clipped sample still shows at full scale', () => {
  const record = recordOf(wave, 3000);
  record.volts[2000] = -Infinity;
  expect(Math.min(...wholePeriodsOf(record, GRID, 2))).toBe(-2);
});

test('a gap anywhere in a record is a break, and slow settling is not', () => {
  fc.assert(
    fc.property(fc.integer({ min: 32, max: 480 }), fc.integer({ min: 2, max: 126 }), (at, lost) => {
      const record = tabulate(512, (k) => wave((k < at ? k : k + lost) / 128));
      expect(hasBreak(record, 128, 2)).toBe(true);
    }),
  );
  expect(
    hasBreak(
      tabulate(512, (k) => wave(k / 128) * (1 + Math.exp(-k / 400))),
      128,
      2,
    ),
  ).toBe(false);
});

test('a stretched table joins up, and never overshoots', () => {
  expect([...stretched(Float64Array.of(1, 1, -1, -1), 8)]).toEqual([1, 1, 1, 0, -1, -1, -1, 0]);
});
