import { groupedBy } from '../../grouping.js';
import type { FittedLoss } from '../../models/loss/fitted.js';
import { lossModelNamed } from '../../models/loss/models.js';
import {
  describeError,
  describePoint,
  describeRange,
  usedPoints,
} from '../../models/loss/points.js';
import { residualsOf } from '../../models/loss/predict.js';
import { REFERENCE_TEMPERATURE_C } from '../../models/loss/temperature.js';
import { extent } from '../../signal/samples.js';
import { brief, signed, significant, toPlace } from '../numbers.js';
import type { Plot } from '../plot/plot.js';
import { familyPlot, ratioSteps } from '../plot/series.js';
import { conditionOf, shownLoss } from '../points.js';
import {
  type Block,
  equation,
  facts,
  list,
  plots,
  present,
  type Section,
  section,
} from '../report.js';
import { numbers, table, uncertain, words } from '../table.js';
import { EACH_FREQUENCY, FREQUENCY_COLUMN } from './common.js';

interface Residual {
  frequencyHz: number;
  bPeakT: number;
  errorPercent: number;
}

export const PEAK_AXIS = {
  label: 'B peak (T)',
  scale: 'zero',
  of: (point: { bPeakT: number }) => point.bPeakT,
} as const;
const OUTLIERS_NAMED = 10;
const ERROR_AXIS = {
  label: 'Error of the model (%)',
  scale: 'symmetric',
  includes: 0.1,
  of: (point: Residual) => point.errorPercent,
} as const;

/** Where there are too many frequencies to tell apart, one series still shows every point. */
export function residualPlot(caption: string, residuals: readonly Residual[]): Plot {
  const plot = familyPlot<Residual>(
    caption,
    residuals,
    { x: PEAK_AXIS, y: ERROR_AXIS, family: EACH_FREQUENCY },
    (_, joined) => [{ ...joined, style: 'points' }],
  );
  if (plot.caption === caption) return plot;
  return {
    ...plot,
    caption,
    series: [{ x: residuals.map(PEAK_AXIS.of), y: residuals.map(ERROR_AXIS.of), style: 'points' }],
  };
}

export function parametersTable({
  parameters,
  intervals,
  units,
}: Pick<FittedLoss, 'parameters' | 'intervals' | 'units'>): Block | undefined {
  const end = (name: string, side: number): number | undefined =>
    name in intervals ? intervals[name][side] : undefined;
  return table('Parameters of the model.', Object.keys(parameters), [
    words('Parameter', (name) => name),
    numbers(
      'Value',
      undefined,
      (name) => parameters[name],
      (value) => brief(value, 6),
    ),
    numbers('95 % interval from', undefined, (name) => end(name, 0)),
    numbers('to', undefined, (name) => end(name, 1)),
    words('Unit', (name) => (name in units ? units[name].replace('m3', 'm³') : undefined)),
  ]);
}

/** A card's own report gives all that it takes to use the model; a test report only judges the data by it. */
export function lossModelSection(fit: FittedLoss, isInFull: boolean): Section[] {
  const { unit, factor } = shownLoss(fit.lossUnit);
  const residuals = residualsOf(fit);
  const { insidePercent, edgesPercent } = fit.validation ?? {};
  const unseen = present([
    insidePercent !== undefined && `${toPlace(insidePercent, 1)} % rms inside the range`,
    edgesPercent !== undefined && `${toPlace(edgesPercent, 1)} % rms past its edges`,
  ]);
  const overview = [
    facts(
      ['Model', `${fit.model}: ${lossModelNamed(fit.model).summary}`],
      ['Fitted to', `${usedPoints(fit).length} points, ${describeRange(fit.range)}`],
      ['Error', describeError(fit.error)],
      ['On data left out', unseen.join(', ')],
    ),
    plots(modelPlot(fit), residualPlot('Residuals of the fit.', residuals)),
  ];
  const outliers = residuals.filter(({ outlier }) => outlier).map(describePoint);
  if (!isInFull) {
    return section(
      'Fit and residuals',
      'A loss model was fitted to show how well the points agree with one another. No result comes from it.',
      ...overview,
      outliers.length > 0 &&
        `Far from the trend of the others: ${outliers.slice(0, OUTLIERS_NAMED).join('; ')}${outliers.length > OUTLIERS_NAMED ? `; and ${outliers.length - OUTLIERS_NAMED} more` : ''}.`,
    );
  }
  const percent = (value: number): string => toPlace(value, 2);
  return section(
    'Loss model',
    ...overview,
    equation(fit.equation),
    `Here f is in Hz, B is the peak of a sine in T${fit.range.temperatureC ? ', T is in °C' : ''}, and P is in ${fit.lossUnit.replace('m3', 'm³')}. As a check: at ${describePoint(fit.workedPoint)}, P is ${significant(fit.workedPoint.loss, 5)}.`,
    parametersTable(fit),
    list(fit.limits),
    table(
      'The models that were tried, by their rms error on data left out of the fit.',
      fit.ranking?.filter(({ rmsPercent }) => rmsPercent !== undefined) ?? [],
      [
        words('Model', (rank) => rank.model),
        numbers('Inside the range', '%', (rank) => rank.validation?.insidePercent, percent),
        numbers('Past its edges', '%', (rank) => rank.validation?.edgesPercent, percent),
        numbers('On the fitted data', '%', (rank) => rank.rmsPercent, percent),
        words('Remark', (rank) =>
          rank.model === fit.model
            ? 'chosen'
            : (rank.reason ?? (rank.isEligible ? undefined : 'only by name')),
        ),
      ],
    ),
    table(
      'The data, and the model at each point.',
      residuals,
      [
        words('Condition', (point) => conditionOf(point) || undefined),
        FREQUENCY_COLUMN,
        numbers('B peak', 'T', (point) => point.bPeakT),
        ...uncertain<(typeof residuals)[number]>(
          'Measured',
          unit,
          (point) => point.loss * factor,
          (point) => point.uncertainty && point.uncertainty * factor,
        ),
        numbers('Model', unit, (point) => point.modelLoss * factor),
        numbers(
          'Error',
          '%',
          (point) => point.errorPercent,
          (value) => signed(value, 2),
        ),
        words('Outlier', (point) => point.outlier),
      ],
      { groupOf: (point) => brief(point.frequencyHz, 2) },
    ),
  );
}

/** The points of the commonest condition, which one set of curves can follow. */
export function mainConditionOf<Point extends FittedLoss['points'][number]>(
  points: readonly Point[],
): { points: Point[]; where: string; temperatureC: number } {
  const [[condition, own]] = groupedBy(points, conditionOf).sort(
    (a, b) => b[1].length - a[1].length,
  );
  return {
    points: own,
    where: condition && ` (${condition})`,
    temperatureC: own[0].temperatureC ?? REFERENCE_TEMPERATURE_C,
  };
}

function modelPlot(fit: FittedLoss): Plot {
  const { unit, factor } = shownLoss(fit.lossUnit);
  const { points, where } = mainConditionOf(fit.points);
  return familyPlot(
    `The model as lines, and the data as points${where}.`,
    points,
    {
      x: PEAK_AXIS,
      y: { label: `Loss (${unit})`, scale: 'log', of: (point) => point.loss * factor },
      family: EACH_FREQUENCY,
    },
    ({ value: frequencyHz, items }, joined) => {
      const x = ratioSteps(extent(joined.x));
      const along = residualsOf({
        ...fit,
        points: x.map((bPeakT) => ({ ...items[0], frequencyHz, bPeakT })),
      });
      return [
        { ...joined, style: 'points' },
        {
          x,
          y: along.map(({ modelLoss }) => modelLoss * factor),
          style: 'line',
          colour: joined.colour,
        },
      ];
    },
  );
}
