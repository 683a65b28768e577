import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pageOf } from '../../../src/report/page.js';
import type { Plot } from '../../../src/report/plot/plot.js';
import { scaleOf } from '../../../src/report/plot/scale.js';
import { type Block, equation, facts, list, plots, section } from '../../../src/report/report.js';
import { abreast, numbers, table, words } from '../../../src/report/table.js';
import { tabulate } from '../../../src/signal/samples.js';
import { columnOf, linesOf, tableOf, textOf } from '../../support/report.js';

function pageWith(blocks: (Block | undefined)[], text = 'text'): string {
  const statement = { heading: text, text };
  return pageOf(
    [
      {
        kind: text,
        title: text,
        alerts: [statement],
        verdicts: [{ ...statement, outcome: 'good' }],
        facts: [[text, text]],
        warnings: [],
        sections: section(text, text, ...blocks),
      },
    ],
    text,
  );
}

function plotOf(series: Plot['series'], changes: Partial<Plot> = {}): Block | undefined {
  return plots({ caption: 'Plot', x: { label: 'x' }, y: { label: 'y' }, series, ...changes });
}

test('no text changes the tags of a page, wherever it stands', () => {
  const tagsWith = (text: string) =>
    pageWith(
      [
        list([text], text),
        equation(text),
        facts([text, text]),
        table(
          text,
          [text],
          [words(text, (row) => row), { heading: text, unit: text, text: () => '1' }],
          { note: text },
        ),
        plotOf([{ label: text, x: [0, 1], y: [0, 1], style: 'joined' }], {
          caption: text,
          x: { label: text },
          y: { label: text },
        }),
      ],
      text,
    )
      .replace(/"[^"<>]*"/g, '""')
      .replaceAll(' class=""', '')
      .match(/<[^>]*>|[{}](?=\s)/g);
  const pieces = [
    '</style>',
    '<script>',
    '"',
    "'",
    '\\',
    '&',
    '<!--',
    '</svg>',
    ' onload=x',
    '\n',
    '\0',
    '😀',
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 8 }), (parts) => {
      expect(tagsWith(parts.join(''))).toEqual(tagsWith('plain'));
    }),
  );
  expect(textOf(pageWith([], '<b>R&D</b> "1"'))).toContain('<b>R&D</b> "1"');
});

test('a long loop is drawn in few points, and reads off its axes as it was given', () => {
  const turn = (i: number) => (2 * Math.PI * i) / 1e5;
  const [x, y] = [
    tabulate(1e5, (i) => 300 * Math.cos(turn(i))),
    tabulate(1e5, (i) => 0.5 + 1.2 * Math.sin(turn(i))),
  ];
  const [line] = linesOf(pageWith([plotOf([{ x, y, style: 'loop' }])]), /Plot/);
  expect(line.x.length).toBeLessThan(2500);
  const misses = line.x.map((value, i) =>
    Math.abs(Math.hypot(value / 300, (line.y[i] - 0.5) / 1.2) - 1),
  );
  expect(Math.max(...misses)).toBeLessThan(0.003);
});

test('every scale holds its values, and has labels that differ', () => {
  const value = fc
    .tuple(fc.constantFrom(1, 1, -1, 0), fc.double({ min: -12, max: 12, noNaN: true }))
    .map(([sign, power]) => sign * 10 ** power);
  fc.assert(
    fc.property(
      fc.constantFrom('linear', 'zero', 'symmetric', 'log'),
      fc.array(value, { maxLength: 4 }),
      (scale, values) => {
        const { shareOf, ticks } = scaleOf({ label: '', scale }, [...values, NaN]);
        for (const shown of values.filter((one) => scale !== 'log' || one > 0))
          expect(Math.abs(shareOf(shown) - 0.5)).toBeLessThanOrEqual(0.5);
        const labels = ticks.flatMap(({ label }) => label ?? []);
        expect(new Set(labels).size).toBe(labels.length);
        expect(labels.length).toBeGreaterThanOrEqual(2);
        expect(labels.length).toBeLessThanOrEqual(9);
      },
    ),
    { numRuns: 1000 },
  );
});

test('a table drops its empty columns, says where it is cut, and loses no row abreast', () => {
  const rows = Array.from({ length: 1001 }, (_, i) => i);
  const columns = [
    numbers<number>('n', undefined, (n) => n, String),
    numbers<number>('none', 'T', () => undefined),
  ];
  const page = pageWith([
    table('Long', rows, columns),
    abreast(table('Folded', rows.slice(0, 31), columns), 2),
  ]);
  expect(tableOf(page, /Long/)[0]).toEqual(['n']);
  expect(textOf(page)).toContain('the first 1000 of 1001 rows');
  const folded = tableOf(page, /Folded/);
  expect([...columnOf(folded, 'n'), ...columnOf(folded, 'n', 1)]).toEqual([
    ...rows.slice(0, 31).map(String),
    '',
  ]);
});
