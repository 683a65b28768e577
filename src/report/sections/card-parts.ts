import type { Card } from '../../cards/card.js';
import { MU0_H_PER_M } from '../../constants.js';
import { predictLoop } from '../../models/hysteresis/predict.js';
import type { HysteresisSection } from '../../models/hysteresis/section.js';
import type { LaminationSection } from '../../models/lamination/section.js';
import { describeError, describeRange } from '../../models/loss/points.js';
import { predictRotating } from '../../models/rotational/predict.js';
import { extent } from '../../signal/samples.js';
import { brief, signed, toPlace } from '../numbers.js';
import { MAX_SERIES, type Plot } from '../plot/plot.js';
import { familyPlot, pairsOf, ratioSteps } from '../plot/series.js';
import { frequencyLabel, levelsBy, shownLoss, spreadOver } from '../points.js';
import { equation, facts, list, plots, type Section, section } from '../report.js';
import { abreast, numbers, table, words } from '../table.js';
import { EACH_FREQUENCY, FREQUENCY_COLUMN } from './common.js';
import { inOneLine } from '../settings.js';
import { parametersTable, PEAK_AXIS, residualPlot } from './loss-model.js';

const MODEL_LOOPS = 5;
/** Stands for zero frequency in a model that needs a period. */
const SLOW_HZ = 1e-6;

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

export function hysteresisSection(part: HysteresisSection): Section[] {
  const { model, equations, law, dynamics, loops, error, distance, limits } = part;
  const slowest = levelsBy(loops, (loop) => loop.frequencyHz).at(0);
  const peaks = spreadOver(
    levelsBy(slowest?.items ?? [], (loop) => loop.bPeakT),
    MODEL_LOOPS,
  );
  const frequencyHz = slowest?.value ?? 0;
  return section(
    'Hysteresis model',
    facts(
      ['Model', model],
      ['Fitted to', `${loops.length} loop${loops.length === 1 ? '' : 's'}`],
      ['Error of the areas', describeError(error)],
      ['Distance of H', describeError(distance)],
    ),
    equation(equations.join('\n')),
    facts(['Parameters', inOneLine({ ...law, ...dynamics }, ' = ')]),
    list(limits),
    plots(
      {
        caption: `Loops of the model (${frequencyLabel(frequencyHz)}).`,
        x: { label: 'H (A/m)' },
        y: { label: 'B (T)' },
        series: peaks.map(({ value: bPeakT }) => {
          const { loop } = predictLoop(part, { frequencyHz: frequencyHz || SLOW_HZ, bPeakT });
          return { label: `${brief(bPeakT, 3)} T`, x: loop.hAPerM, y: loop.bT, style: 'loop' };
        }),
      },
      residualPlot(
        "Residuals of the loops' areas.",
        loops.map((loop) => ({ ...loop, errorPercent: loop.areaErrorPercent })),
      ),
    ),
    table(
      'The measured loops, and how far the model lies from each.',
      loops,
      [
        FREQUENCY_COLUMN,
        numbers('B peak', 'T', (loop) => loop.bPeakT),
        numbers('H peak', 'A/m', (loop) => loop.hPeakAPerM),
        numbers('Area', 'J/m³', (loop) => loop.energyJPerM3),
        numbers(
          'Error of the area',
          '%',
          (loop) => loop.areaErrorPercent,
          (value) => signed(value, 2),
        ),
        numbers(
          'Distance',
          '%',
          (loop) => loop.distancePercent,
          (value) => toPlace(value, 2),
        ),
      ],
      {
        groupOf: (loop) => brief(loop.frequencyHz, 2),
        note: 'The distance is the rms miss of H, over the rms of H.',
      },
    ),
  );
}

export function laminationSection(part: LaminationSection): Section[] {
  const { model, sheet, material, dynamics, range, error, ranking, limits, points } = part;
  type Point = (typeof points)[number];
  return section(
    'Model across the sheet',
    facts(
      ['Model', model],
      ['Error', describeError(error)],
      ['Fitted to', `${points.length} points, ${describeRange(range)}`],
      [
        'Laws tried, rms error',
        ranking?.map((rank) => `${rank.model} ${toPlace(rank.rmsPercent, 2)} %`).join(', '),
      ],
    ),
    equation(part.equation),
    facts(
      ['Parameters', inOneLine({ ...material, ...dynamics }, ' = ')],
      ['Sheet', inOneLine(sheet)],
    ),
    part.isCurveAssumed && 'The data held no field strength, so this model gives only the loss.',
    list(limits),
    plots(
      familyPlot<Point>(
        'The model as lines, and the data as points.',
        points,
        {
          x: PEAK_AXIS,
          y: { label: 'Loss (kW/m³)', scale: 'log', of: (point) => point.lossWPerM3 / 1000 },
          family: EACH_FREQUENCY,
        },
        ({ items }, joined) => [
          { ...joined, style: 'points' },
          {
            ...pairsOf(items, PEAK_AXIS.of, (point) => point.modelWPerM3 / 1000),
            style: 'line',
            colour: joined.colour,
          },
        ],
      ),
      residualPlot(
        'Residuals of the fit.',
        points.map((point) => ({
          ...point,
          errorPercent: 100 * (point.modelWPerM3 / point.lossWPerM3 - 1),
        })),
      ),
    ),
  );
}

export function rotationalSection(card: Card): Section[] {
  if (!card.rotational) return [];
  const { model, lossUnit, range, error, ellipseError, limits } = card.rotational;
  const { unit, factor } = shownLoss(lossUnit);
  const lossAt = (at: {
    frequencyHz: number;
    bPeakT: number;
    axisRatio: number;
    temperatureC?: number;
  }): number => {
    // An ellipse is a blend with the alternating loss.
    if (!card.loss && at.axisRatio < 1) return NaN;
    const { lossWPerKg, lossWPerM3 } = predictRotating(card, at);
    return factor * ((lossUnit === 'W/kg' ? lossWPerKg : lossWPerM3) ?? NaN);
  };
  const points = card.rotational.points.map((point) => {
    const [loss, modelLoss] = [factor * point.loss, lossAt(point)];
    return { ...point, loss, modelLoss, errorPercent: 100 * (modelLoss / loss - 1) };
  });
  const lowest = levelsBy(points, (point) => point.frequencyHz)[0];
  const ratios = spreadOver(
    levelsBy(lowest.items, (point) => point.axisRatio),
    MAX_SERIES - 1,
  );
  const reachT = extent(lowest.items.map(PEAK_AXIS.of)).max;
  const lineAt = (axisRatio: number, maxT: number): { x: number[]; y: number[] } => {
    const x = ratioSteps({ min: maxT / 20, max: maxT }, 120);
    return {
      x,
      y: x.map((bPeakT) =>
        lossAt({ ...lowest.items[0], frequencyHz: lowest.value, bPeakT, axisRatio }),
      ),
    };
  };
  const curves: Plot['series'] = ratios.flatMap(({ value, items }, colour) => [
    {
      label: value > 0.97 ? 'circular' : `axis ratio ${brief(value, 2)}`,
      ...pairsOf(items, PEAK_AXIS.of, (point) => point.loss),
      style: 'points',
      colour,
    },
    { ...lineAt(value, reachT), style: 'line', colour },
  ]);
  return section(
    'Rotational loss model',
    facts(
      ['Model', model],
      ['Error', describeError(error)],
      [
        'Fitted to',
        `${points.filter(({ isFitted }) => isFitted).length} points, ${describeRange(range)}`,
      ],
      ['On ellipses left out', ellipseError && describeError(ellipseError)],
    ),
    equation(card.rotational.equation),
    `Here f is in Hz, B is the radius of a circle in T, and P is in ${lossUnit.replace('m3', 'm³')}.`,
    parametersTable(card.rotational),
    list(limits),
    plots(
      {
        caption: `The model as lines, and the data as points (${frequencyLabel(lowest.value)}).`,
        x: { ...PEAK_AXIS, label: 'Major semi-axis of B (T)' },
        y: { label: `Loss (${unit})`, scale: 'zero' },
        series: card.loss
          ? [
              ...curves,
              {
                label: 'alternating',
                ...lineAt(0, reachT),
                style: 'dashed',
                colour: MAX_SERIES - 1,
              },
            ]
          : curves,
      },
      residualPlot('Residuals, of circles and ellipses.', points),
    ),
    table(
      'The data under rotating flux, and the model at each point.',
      points,
      [
        FREQUENCY_COLUMN,
        numbers('B peak', 'T', (point) => point.bPeakT),
        numbers(
          'Axis ratio',
          undefined,
          (point) => point.axisRatio,
          (value) => toPlace(value, 2),
        ),
        numbers('Measured', unit, (point) => point.loss),
        numbers('Model', unit, (point) => point.modelLoss),
        numbers(
          'Error',
          '%',
          (point) => point.errorPercent,
          (value) => signed(value, 2),
        ),
        words('Remark', (point) => (point.isFitted ? undefined : 'not in the fit')),
      ],
      { groupOf: (point) => brief(point.frequencyHz, 2) },
    ),
  );
}
