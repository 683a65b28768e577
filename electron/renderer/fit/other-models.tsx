import type { VNode } from 'preact';
import type { Card } from '../../../src/cards/card.js';
import { groupedBy } from '../../../src/grouping.js';
import { Empty, Notes } from '../controls/notes.js';
import { numberText, unitText } from '../controls/numbers.js';
import { Facts, Panel } from '../controls/panel.js';
import { Table } from '../controls/table.js';
import { AXES, type Figure, type Series } from '../plot/figure.js';
import { Plot } from '../plot/plot.js';
import { byCondition } from '../points/by-condition.js';
import type { CardProps } from './fit-and-export.js';
import { ModelAndData } from './model-and-data.js';
import { Parameters } from './parameters.js';

interface Section {
  model: string;
  error: { rmsPercent: number; maxPercent: number };
  ranking?: { model: string; rmsPercent: number }[];
}

/** All of a card beside its loss model. */
export function OtherModels({ view: { path, card } }: CardProps): VNode {
  const { curve, hysteresis, lamination, rotational } = card;
  const figures = figuresOf(card);
  if (figures.length === 0 && !rotational) return <Empty title="The card has only a loss model" />;
  return (
    <div class="split wide-first">
      <div class="plots" data-count={figures.length + Number(rotational !== undefined)}>
        {rotational && (
          <ModelAndData
            path={path}
            title="Rotational loss"
            unit={unitText(rotational.lossUnit)}
            points={rotational.points}
          />
        )}
        {figures.map((figure) => (
          <Plot key={figure.title} figure={figure} />
        ))}
      </div>
      <Panel title="In the card">
        {rotational && (
          <>
            <Summary family="Rotational" section={rotational} />
            <Parameters section={rotational} />
          </>
        )}
        {hysteresis && (
          <>
            <Summary family="Hysteresis" section={hysteresis} />
            <p class="equation">{hysteresis.equations.join('\n')}</p>
            <Notes lines={hysteresis.limits} />
          </>
        )}
        {lamination && (
          <>
            <Summary family="Lamination" section={lamination} />
            <p class="equation">{lamination.equation}</p>
            <Notes lines={lamination.limits} />
          </>
        )}
        {curve && <h3>What was done to the curve</h3>}
        <Notes lines={curve?.changes} />
      </Panel>
    </div>
  );
}

function Summary({ family, section }: { family: string; section: Section }): VNode {
  const { model, error, ranking } = section;
  return (
    <>
      <h3>
        {family}: {model}
      </h3>
      <Facts
        rows={[
          [
            'Error',
            `${numberText(error.rmsPercent, 2)} % rms, ${numberText(error.maxPercent, 2)} % at worst`,
          ],
        ]}
      />
      {ranking && (
        <Table
          label={`${family} ranking`}
          rows={ranking}
          chosen={ranking.find((rank) => rank.model === model)}
          columns={[
            { heading: 'Model', value: (rank) => rank.model },
            { heading: 'Error, rms', unit: '%', value: (rank) => rank.rmsPercent, digits: 3 },
          ]}
        />
      )}
    </>
  );
}

function figuresOf({ curve, hysteresis, lamination }: Card): Figure[] {
  const residuals = (title: string, series: Series[]): Figure => ({
    title,
    x: AXES.bPeak,
    y: { label: 'Model over data', unit: '%', include: [0] },
    series,
  });
  return [
    curve && curveFigure(curve),
    hysteresis &&
      residuals(
        "Residuals of the loops' areas",
        byCondition(hysteresis.loops, (loop) => loop.areaErrorPercent, 'line-and-dots'),
      ),
    lamination &&
      residuals(
        'Residuals of the lamination model',
        byCondition(
          lamination.points,
          (point) => 100 * (point.modelWPerM3 / point.lossWPerM3 - 1),
          'line-and-dots',
        ),
      ),
  ].filter((figure) => figure !== undefined);
}

function curveFigure({ points }: NonNullable<Card['curve']>): Figure {
  const along = (members: typeof points): Pick<Series, 'x' | 'y'> => ({
    x: members.map(({ hAPerM }) => hAPerM),
    y: members.map(({ bT }) => bT),
  });
  const origins = groupedBy(points.slice(1), ({ origin }) => origin);
  return {
    title: 'Curve for the solver',
    x: { ...AXES.h, log: true },
    y: { ...AXES.b, include: [0] },
    series: [
      { name: 'Curve', legend: '', ...along(points), colour: 'faint' },
      ...origins.map(([name, members], colour): Series => ({
        name,
        ...along(members),
        colour,
        mark: 'dots',
      })),
    ],
  };
}
