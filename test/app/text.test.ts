import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  numberText,
  settingText,
  uncertainText,
} from '../../electron/renderer/controls/numbers.js';
import { inPageWords } from '../../electron/renderer/controls/wording.js';
import { labelOf } from '../../electron/renderer/forms/labels.js';
import { numberFrom, numbersFrom } from '../../electron/renderer/forms/typed-numbers.js';
import { ticksOf, wholeView } from '../../electron/renderer/plot/scales.js';

const finite = fc.double({ min: -1e12, max: 1e12, noNaN: true }).map((value) => value + 0);

describe('what is typed', () => {
  it.each([
    ['1,5', 1.5],
    ['0,125', 0.125],
    [' 2e6 ', 2e6],
    ['−3', -3],
    ['', undefined],
    ['1,500', '1,500'],
    ['0x10', '0x10'],
    ['1e999', '1e999'],
  ])('reads the number "%s"', (typed, meant) => expect(numberFrom(typed)).toBe(meant));

  it.each([
    ['50, 100 200;400,', [50, 100, 200, 400]],
    ['0.5,1', [0.5, 1]],
    ['50,100,200', [50, 100, 200]],
    ['0.1:0.1:0.3, 1', [0.1, 0.2, 0.3, 1]],
  ])('reads the list "%s"', (typed, meant) => expect(numbersFrom(typed)).toEqual(meant));

  it.each(['1,5', '0,5 1,0', '0,5,1,5', '1:0:2', '0:1e-9:1', '1:2', '1 T'])(
    'does not guess at "%s"',
    (typed) => expect(numbersFrom(typed)).toBe(typed),
  );

  it('reads back any list as a field shows it', () =>
    fc.assert(
      fc.property(fc.array(finite, { minLength: 1 }), (values) => {
        expect(numbersFrom(values.join(', '))).toEqual(values);
      }),
    ));
});

describe('what is shown', () => {
  it('rounds a value to the place of its uncertainty', () => {
    expect(uncertainText(100.02147, 0.000354)).toBe('100.02147 ± 0.00035');
    expect(uncertainText(-1.23456, 0.0996)).toBe('−1.23 ± 0.10');
    expect(uncertainText(123456, 2345)).toBe('123500 ± 2300');
  });

  it('keeps the zeros of a reading, and drops those of a setting', () => {
    expect([numberText(1.5), numberText(123456), numberText(NaN)]).toEqual([
      '1.500',
      '123500',
      '–',
    ]);
    expect([100, 0.5, 2e-5, 1e10].map((value) => settingText(value))).toEqual([
      '100',
      '0.5',
      '2e−5',
      '1e10',
    ]);
  });

  it('takes label and unit from a key', () => {
    expect(labelOf('biasAPerM')).toEqual({ label: 'DC bias', unit: 'A/m' });
    expect(labelOf('driveV')).toEqual({ label: 'Drive', unit: 'V' });
    expect(labelOf('driveV', true)).toEqual({ label: 'Drive V', unit: undefined });
  });

  it('names the field where the command names a flag', () => {
    expect(
      inPageWords('a--sheet.csv has no density. Pass --density-kg-per-m3 D, or --force.'),
    ).toBe('a--sheet.csv has no density. Set “Density”, or --force.');
  });

  it('has every sample in view, between a few ticks', () =>
    fc.assert(
      fc.property(fc.array(finite, { minLength: 1 }), fc.boolean(), (values, log) => {
        const axis = { label: 'x', log };
        const series = [{ name: '', x: values, y: values, colour: 0 }];
        const { x: span } = wholeView({ title: '', x: axis, y: axis, series }, 1);
        for (const value of values.filter((each) => !log || each > 1e-30))
          expect(value >= span[0] && value <= span[1]).toBe(true);
        const ticks = ticksOf(span, axis, 8);
        expect(ticks.length).toBeGreaterThan(0);
        expect(ticks.length).toBeLessThanOrEqual(10);
      }),
    ));
});
