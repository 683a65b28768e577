import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  asKnown,
  brief,
  pointsNamed,
  roundedTogether,
  signed,
  significant,
} from '../../../src/report/numbers.js';
import { numberOf } from '../../support/report.js';

test.each([
  // JCGM 100, 7.2.4 and 7.2.6.
  [100.021_47, 0.000_79, '100.02147', '0.00079'],
  [10.057_62, 0.027, '10.058', '0.027'],
  [2.4, 0.0996, '2.40', '0.10'],
  [123_456, 1234, '123500', '1200'],
  [-0.0004, 0.15, '0.00', '0.15'],
  [-1.26, 1.5, '−1.3', '1.5'],
])('%d ± %d is given as %s ± %s', (value, uncertainty, valueText, uncertaintyText) => {
  expect(roundedTogether(value, uncertainty)).toEqual({
    value: valueText,
    uncertainty: uncertaintyText,
  });
});

test('an uncertainty has two digits, and rounding moves its value by at most a twentieth of it', () => {
  const size = fc.double({ min: -9, max: 6, noNaN: true }).map((power) => 10 ** power);
  fc.assert(
    fc.property(size, fc.double({ min: -1e4, max: 1e4, noNaN: true }), (uncertainty, ratio) => {
      const { value, uncertainty: text = '' } = roundedTogether(ratio * uncertainty, uncertainty);
      expect(text.replace('.', '').replace(/^0+/, '')).toMatch(
        text.includes('.') ? /^\d\d$/ : /^\d\d0*$/,
      );
      expect(value.split('.').at(1)?.length).toBe(text.split('.').at(1)?.length);
      expect(Math.abs(numberOf(value) - ratio * uncertainty)).toBeLessThan(0.0503 * uncertainty);
    }),
  );
});

test('numbers keep or drop their zeros as their use asks', () => {
  expect([significant(1.5), significant(9.9996), significant(-2.5e-7, 2)]).toEqual([
    '1.500',
    '10.00',
    '−2.5×10⁻⁷',
  ]);
  expect([brief(1.5), brief(100), brief(1e-6), brief(0)]).toEqual(['1.5', '100', '1×10⁻⁶', '0']);
  expect([signed(0.126, 2), signed(-0.001, 2)]).toEqual(['+0.13', '0.00']);
  expect([asKnown(0.02), asKnown(0.020_000_3)]).toEqual(['0.02', '0.02000']);
});

test('points are named by their spans', () => {
  expect(pointsNamed([4])).toBe('point 4');
  expect(pointsNamed([9, 1, 2, 3, 6, 7])).toBe('points 1–3, 6, 7 and 9');
});
