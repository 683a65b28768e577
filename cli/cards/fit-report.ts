import type { Card } from '../../src/cards/card.js';
import type { MajorLoop } from '../../src/cards/major-loop.js';
import type { FittedLoss, Rank } from '../../src/models/loss/fitted.js';
import { describeError, describeRange, usedPoints } from '../../src/models/loss/points.js';
import { residualsOf } from '../../src/models/loss/predict.js';
import type { SeparationRow } from '../../src/models/loss/separation-table.js';
import { rounded } from '../../src/text.js';
import { formatTable, wrapped } from '../table.js';
import { OPERATING_COLUMNS } from './columns.js';

const WORST_POINTS = 5;

type Residual = ReturnType<typeof residualsOf>[number];

export function worstPointsOf(loss: FittedLoss): Residual[] {
  return residualsOf(loss)
    .sort((a, b) => Math.abs(b.errorPercent) - Math.abs(a.errorPercent))
    .slice(0, WORST_POINTS);
}

/** The details first and the verdict last, where a terminal leaves it in view. */
export function fitReport(
  { name, loss, curve, majorLoop }: Card,
  separation?: SeparationRow[],
): string {
  const sections = [
    loss?.ranking && rankingOf(loss.ranking, loss.model),
    loss && `Equation\n${wrapped(loss.equation)}\n\n${parametersOf(loss)}`,
    separation && separationOf(separation),
    loss && worstOf(loss),
    curve && ['Curve', ...curve.changes.map(wrapped)].join('\n'),
    majorLoop && loopOf(majorLoop),
    loss && verdictOf(name, loss),
  ];
  return sections.filter((section) => section !== undefined).join('\n\n');
}

function rankingOf(ranking: readonly Rank[], chosen: string): string {
  const remarkOn = ({ model, isEligible, reason }: Rank): string =>
    model === chosen ? 'chosen' : (reason ?? (isEligible ? '' : 'by name only'));
  const table = formatTable<Rank>(
    [
      { heading: 'Model', value: (rank) => rank.model },
      { heading: 'Score', unit: '%', value: (r) => r.validation?.scorePercent, digits: 3 },
      { heading: 'Inside', unit: '%', value: (r) => r.validation?.insidePercent, digits: 3 },
      { heading: 'Edges', unit: '%', value: (r) => r.validation?.edgesPercent, digits: 3 },
      { heading: 'Fitted', unit: '%', value: (rank) => rank.rmsPercent, digits: 3 },
      { heading: '', value: remarkOn },
    ],
    ranking.filter(({ rmsPercent }) => rmsPercent !== undefined),
  );
  const data = ranking[0].validation ? 'data left out of the fit' : 'the fitted data';
  return `Ranking, by rms error on ${data}\n${table}`;
}

function parametersOf({ parameters, intervals, units }: FittedLoss): string {
  const end = (name: string, side: number): number | undefined =>
    name in intervals ? intervals[name][side] : undefined;
  return formatTable<string>(
    [
      { heading: 'Parameter', value: (name) => name },
      { heading: 'Value', value: (name) => parameters[name], digits: 6 },
      { heading: '95 % from', value: (name) => end(name, 0) },
      { heading: 'to', value: (name) => end(name, 1) },
      { heading: 'Unit', value: (name) => units[name] ?? '' },
    ],
    Object.keys(parameters),
  );
}

function separationOf(rows: readonly SeparationRow[]): string {
  const table = formatTable<SeparationRow>(
    [
      ...OPERATING_COLUMNS,
      { heading: 'Hysteresis', unit: 'J/m3', value: (row) => row.hysteresisJPerM3 },
      { heading: 'Classical', unit: 'J/m3', value: (row) => row.classicalJPerM3 },
      { heading: 'Excess', unit: 'J/m3', value: (row) => row.excessJPerM3 },
      { heading: 'V0', unit: 'A/m', value: (row) => row.v0APerM, digits: 3 },
      { heading: 'Pry–Bean', value: (row) => row.pryBeanFactor, digits: 3 },
      { heading: '2L/d', value: (row) => row.domainWidthOverThickness, digits: 3 },
    ],
    rows,
  );
  const hint = rows[0].v0APerM === undefined ? ' (--cross-section-mm2 adds V0)' : '';
  return `Separation of one cycle's loss${hint}\n${table}`;
}

function worstOf(loss: FittedLoss): string {
  const table = formatTable<Residual>(
    [
      ...OPERATING_COLUMNS,
      { heading: 'Measured', unit: loss.lossUnit, value: (point) => point.loss },
      { heading: 'Model', unit: loss.lossUnit, value: (point) => point.modelLoss },
      {
        heading: 'Error',
        unit: '%',
        value: (point) => Number(point.errorPercent.toFixed(2)),
        digits: 3,
      },
      { heading: 'Outlier', value: (point) => point.outlier },
    ],
    worstPointsOf(loss),
  );
  return `Worst points\n${table}`;
}

function loopOf({ rising: { hAPerM, jT } }: MajorLoop): string {
  const [tipAPerM, tipT] = [hAPerM, jT].map((values) => rounded(values[values.length - 1]));
  return `Major loop\nThe card keeps the loop that reaches J = ${tipT} T at ${tipAPerM} A/m.`;
}

function verdictOf(name: string, loss: FittedLoss): string {
  const { insidePercent, edgesPercent } = loss.validation ?? {};
  const unseen = [
    ...(insidePercent === undefined ? [] : [`${insidePercent.toFixed(1)} % rms inside the range`]),
    ...(edgesPercent === undefined ? [] : [`${edgesPercent.toFixed(1)} % rms past its edges`]),
  ];
  const points = usedPoints(loss);
  const hasOutliers = points.some(({ outlier }) => outlier);
  const isWeighted = points.some(({ uncertainty }) => uncertainty !== undefined);
  return [
    `${name}: the ${loss.model} model, on ${points.length} points${isWeighted ? ' weighted by their uncertainty' : ''}`,
    `Range: ${describeRange(loss.range)}`,
    `Error: ${describeError(loss.error)}`,
    ...(unseen.length > 0
      ? [
          `On data left out${hasOutliers ? ', had the outliers been dropped' : ''}: ${unseen.join(', ')}`,
        ]
      : []),
    ...loss.limits.map(wrapped),
  ].join('\n');
}
