import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numeralOf, plainNumber } from '../../../../src/formats/grid/numbers.js';

test('the fast reader gives the same number as the language, to the last bit', () => {
  const spelled = fc
    .tuple(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.double({ min: -1e6, max: 1e6, noNaN: true }),
      fc.integer({ min: 0, max: 18 }),
    )
    .chain(([any, usual, digits]) =>
      fc.constantFrom(String(any), any.toExponential(digits).toUpperCase(), usual.toFixed(digits)),
    );
  fc.assert(
    fc.property(spelled, (text) => {
      expect(plainNumber(`,${text},`, 1, text.length + 1, 46)).toBe(Number(text));
      expect(plainNumber(text.replace('.', ','), 0, text.length, 44)).toBe(Number(text));
    }),
    { numRuns: 2000 },
  );
});

test('the fast reader takes nothing else for a number', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^[-+.e\d x]{1,6}$/), (text) => {
      const isNumber = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(text);
      expect(plainNumber(text, 0, text.length, 46)).toBe(isNumber ? Number(text) : NaN);
    }),
    { numRuns: 2000 },
  );
});

test.each([
  ['−1.5', -1.5],
  ['(1.5)', -1.5],
  ['1.5-', -1.5],
  ['1\u00a0234,5', 1234.5],
  ['1,234.5', 1234.5],
  ['1.234,5', 1234.5],
  ["1'234.5", 1234.5],
  ['１２．５', 12.5],
  ['1.5D+02', 150],
  ['0,125', 0.125],
  ['3,906250E-5', 3.90625e-5],
  ['1.5 T', 1.5],
  ['-∞', -Infinity],
])('%s is %d under either decimal mark', (text, value) =>
  expect(numeralOf(text)).toMatchObject({ point: value, comma: value }),
);

test.each(['18.09.2024', '2021-10-15', '11:20', '1.5 apples', '1,2,3', '--1', 'M400-50A', '.'])(
  '%s is no number',
  (text) => expect(numeralOf(text)).toBeUndefined(),
);
