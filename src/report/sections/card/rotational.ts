import type { Card } from '../../../cards/card.js';
import { describeError, describeRange } from '../../../models/loss/points.js';
import { predictRotating } from '../../../models/rotational/predict.js';
import { extent } from '../../../signal/samples.js';
import { brief, signed, toPlace } from '../../numbers.js';
import { MAX_SERIES, type Plot } from '../../plot/plot.js';
import { pairsOf, ratioSteps } from '../../plot/series.js';
import { frequencyLabel, levelsBy, shownLoss, spreadOver } from '../../points.js';
import { equation, facts, list, plots, type Section, section } from '../../report.js';
import { numbers, table, words } from '../../table.js';
import { FREQUENCY_COLUMN } from '../common.js';
import { parametersTable, PEAK_AXIS, residualPlot } from '../loss-model.js';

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
