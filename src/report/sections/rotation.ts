import { groupedBy } from '../../grouping.js';
import { signed, significant, toPlace } from '../numbers.js';
import { MAX_SERIES, type Plot, type Series } from '../plot/plot.js';
import { familyPlot, pairsOf } from '../plot/series.js';
import {
  choiceOf,
  conditionOf,
  frequencyLabel,
  labelOf,
  levelsBy,
  lossQuantity,
  type ReportPoint,
  spreadOver,
} from '../points.js';
import { plots, present, type Section, section } from '../report.js';
import { type Column, numbers, table, words } from '../table.js';
import { eachPeak } from './common.js';
import { groupOfPoint, placeColumns } from './results.js';

const MAX_PLOTS = 6;
const NEGLIGIBLE_SHARE = 1e-4;
const HARMONICS = [1, 3, 5];
const PEAK_AXIS = { label: 'Major semi-axis of B (T)', scale: 'zero' } as const;

const peakOf = (point: ReportPoint): number | undefined => point.bPeakT;
const setPeakOf = (point: ReportPoint): number | undefined => point.targetBPeakT ?? point.bPeakT;
const threeDigits = (value: number): string => significant(value, 3);

/** The loss and the lag of points on two or three axes. */
export function rotationSection(all: readonly ReportPoint[]): Section[] {
  const points = all.filter(({ axisRatio, skipped }) => axisRatio !== undefined && !skipped);
  const sound = points.filter(({ converged }) => converged !== false);
  const drawn = [
    ...groupedBy(sound, (point) => whereOf({ ...point, axisRatio: undefined })).flatMap(shapePlots),
    ...groupedBy(sound, whereOf).flatMap(directionPlots),
  ].filter(({ series }) => series.length > 0);
  const shown = spreadOver(drawn, MAX_PLOTS);
  const place = [
    ...placeColumns(points),
    words<ReportPoint>('Condition', (point) => point.label ?? (conditionOf(point) || undefined)),
  ];
  const tableOf = (
    caption: string,
    columns: Column<ReportPoint>[],
    note: string,
  ): ReturnType<typeof table> =>
    table(
      caption,
      points.filter((point) => columns.some(({ text }) => text(point) !== undefined)),
      [...place, ...columns],
      { groupOf: groupOfPoint, note },
    );
  return section(
    'Loss under rotation',
    choiceOf(shown, drawn, 'plots').trim() || undefined,
    plots(...shown),
    tableOf(
      'The senses of rotation.',
      [
        numbers('Clockwise', 'W/kg', (point) => point.lossClockwiseWPerKg),
        numbers('Counter-clockwise', 'W/kg', (point) => point.lossCounterClockwiseWPerKg),
        numbers(
          'Difference',
          '%',
          (point) => point.senseDifferencePercent,
          (value) => signed(value, 1),
        ),
        numbers(
          'Mean lag',
          '°',
          (point) => point.lagDeg,
          (value) => toPlace(value, 1),
        ),
        numbers(
          'Ripple of |B|',
          '%',
          (point) => point.ripplePercent,
          (value) => toPlace(value, 2),
        ),
      ],
      'Where both senses were measured, the result is their mean, in which an angle between the coils of B and H largely cancels.',
    ),
    tableOf(
      'The loss by axis and by harmonic.',
      [
        ...['x', 'y', 'z'].map((axis, i) =>
          numbers<ReportPoint>(
            `Along ${axis}`,
            'W/kg',
            ({ lossByAxisWPerKg, lossWPerKg = NaN }) => {
              const loss = lossByAxisWPerKg?.at(i);
              return Math.abs(loss ?? NaN) < NEGLIGIBLE_SHARE * Math.abs(lossWPerKg) ? 0 : loss;
            },
            threeDigits,
          ),
        ),
        ...HARMONICS.map((order) =>
          numbers<ReportPoint>(
            `Order ${order}`,
            '%',
            ({ lossByHarmonicWPerKg, lossWPerKg = NaN }) =>
              (100 * (lossByHarmonicWPerKg?.at(order - 1) ?? NaN)) / lossWPerKg,
            (value) => toPlace(value, 2),
          ),
        ),
      ],
      'A harmonic carries loss only where both B and H hold it.',
    ),
    tableOf(
      'The reluctivity tensor.',
      ['xx', 'xy', 'yx', 'yy'].map((name, i) =>
        numbers<ReportPoint>(
          `ν ${name}`,
          'm/H',
          (point) => point.reluctivityMPerH?.[i >> 1][i & 1],
          threeDigits,
        ),
      ),
      'It is the linear relation H = ν·B that comes closest over one turn.',
    ),
  );
}

function whereOf(point: ReportPoint): string {
  return present([
    frequencyLabel(point.frequencyHz),
    conditionOf({ ...point, angleDeg: undefined }) || undefined,
  ]).join(', ');
}

/** One curve for each shape, along the first direction at which that shape was measured. */
function shapePlots([where, points]: [string, ReportPoint[]]): Plot[] {
  const loss = lossQuantity(points);
  const shapes = groupedBy(points, (point) => conditionOf({ ...point, angleDeg: undefined }))
    .map(
      ([, own]) =>
        groupedBy(own, ({ axisRatio, angleDeg, converged }) =>
          conditionOf({ axisRatio, angleDeg, converged }),
        )[0],
    )
    .filter(([, own]) => levelsBy(own, peakOf).length > 1)
    .map(([label, own]) => ({
      label,
      rising: own.toSorted((a, b) => (a.bPeakT ?? 0) - (b.bPeakT ?? 0)),
    }));
  const shown = spreadOver(shapes, MAX_SERIES);
  const seriesOf = (
    yOf: (point: ReportPoint) => number | undefined,
    style: Series['style'],
  ): Series[] =>
    shown
      .map(({ label, rising }, colour) => ({
        label: style === 'joined' ? label : undefined,
        ...pairsOf(rising, peakOf, yOf),
        style,
        colour,
      }))
      .filter(({ x }) => x.length > 0);
  const senses = [
    ...seriesOf((point) => point.lossClockwiseWPerKg, 'dashed'),
    ...seriesOf((point) => point.lossCounterClockwiseWPerKg, 'dashed'),
  ];
  const choice = choiceOf(shown, shapes, 'shapes');
  return [
    {
      caption: `Loss for each shape of the locus (${where}).${senses.length > 0 ? ' Dashed is each sense alone.' : ''}${choice}`,
      x: PEAK_AXIS,
      y: { label: labelOf(loss), scale: 'zero' },
      series: [...seriesOf(loss.of, 'joined'), ...senses],
    },
    {
      caption: `Mean lag of B behind H (${where}).${choice}`,
      x: PEAK_AXIS,
      y: { label: 'Lag (°)', scale: 'zero' },
      series: seriesOf((point) => point.lagDeg, 'joined'),
    },
  ];
}

function directionPlots([where, points]: [string, ReportPoint[]]): Plot[] {
  const loss = lossQuantity(points);
  // A circle has no direction.
  const directed = points.filter(({ axisRatio = 1 }) => axisRatio < 0.97);
  if (new Set(directed.map(({ angleDeg = 0 }) => Math.round(angleDeg))).size < 2) return [];
  return [
    familyPlot<ReportPoint>(`Loss against direction (${where}).`, directed, {
      x: {
        label: 'Direction of the major axis (°)',
        scale: 'degrees',
        of: (point) => point.angleDeg,
      },
      y: { label: labelOf(loss), scale: 'zero', of: loss.of },
      family: eachPeak(setPeakOf),
    }),
  ];
}
