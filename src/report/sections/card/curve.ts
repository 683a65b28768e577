import type { Card } from '../../../cards/card.js';
import { MU0_H_PER_M } from '../../../constants.js';
import { type Plot } from '../../plot/plot.js';
import { pairsOf } from '../../plot/series.js';
import { frequencyLabel } from '../../points.js';
import { plots, type Section, section } from '../../report.js';
import { abreast, numbers, table, words } from '../../table.js';

export function curveSection({ curve, majorLoop }: Card): Section[] {
  const points = curve?.points.slice(1) ?? [];
  const measured = points.filter(({ origin }) => origin === 'measured' || origin === 'smoothed');
  const lastKnown = points.findLastIndex(({ origin }) => origin !== 'extrapolated');
  type Point = (typeof points)[number];
  const permeabilityOf = ({ bT, hAPerM }: Point): number => bT / (MU0_H_PER_M * hAPerM);
  const seriesOf = (
    xOf: (point: Point) => number,
    yOf: (point: Point) => number,
  ): Plot['series'] => [
    { ...pairsOf(points.slice(0, lastKnown + 1), xOf, yOf), style: 'line', colour: 0 },
    { label: 'measured', ...pairsOf(measured, xOf, yOf), style: 'points', colour: 0 },
    {
      label: 'extrapolated',
      ...pairsOf(points.slice(lastKnown), xOf, yOf),
      style: 'dashed',
      colour: 1,
    },
  ];
  const at = (hz: number | undefined): string =>
    hz === undefined ? '' : ` (${frequencyLabel(hz)})`;
  const flux = { label: 'B (T)', scale: 'zero' } as const;
  return section(
    'Magnetisation curve',
    curve?.changes.join(' '),
    plots(
      {
        caption: `The curve for a field solver${at(curve?.frequencyHz)}.`,
        x: { label: 'H (A/m)', scale: 'log' },
        y: flux,
        series: seriesOf(
          (point) => point.hAPerM,
          (point) => point.bT,
        ),
      },
      {
        caption: 'Permeability along that curve, B over μ0·H.',
        x: flux,
        y: { label: 'Relative permeability', scale: 'zero' },
        series: seriesOf((point) => point.bT, permeabilityOf),
      },
      majorLoop && {
        caption: `The widest measured loop${at(majorLoop.frequencyHz)}.`,
        x: { label: 'H (A/m)' },
        y: { label: 'J (T)' },
        series: [majorLoop.rising, majorLoop.falling].map(({ hAPerM, jT }) => ({
          x: hAPerM,
          y: jT,
          style: 'line',
          colour: 0,
        })),
      },
    ),
    abreast(
      table('The points of the curve, after the origin.', points, [
        numbers('H', 'A/m', (point) => point.hAPerM),
        numbers('B', 'T', (point) => point.bT),
        numbers('Relative permeability', undefined, permeabilityOf),
        words('Origin', (point) => point.origin),
      ]),
      2,
    ),
  );
}
