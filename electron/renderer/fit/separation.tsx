import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { CardView, Replies } from '../../../server/messages.js';
import type { FittedLoss } from '../../../src/models/loss/fitted.js';
import { capitalised } from '../../../src/text.js';
import { Awaited, Empty, Notes } from '../controls/notes.js';
import { settingText, unitText } from '../controls/numbers.js';
import { Panel } from '../controls/panel.js';
import { type Column, CsvButton, Table } from '../controls/table.js';
import { AXES, type Figure } from '../plot/figure.js';
import { Plot } from '../plot/plot.js';
import { useReply } from '../state/use-reply.js';
import type { CardProps } from './fit-and-export.js';

const STEPS = 30;
const PARTS = ['hysteresis', 'eddy', 'excess', 'dynamic'] as const;
const COLUMNS: Column<NonNullable<CardView['separation']>[number]>[] = [
  { heading: 'Peak B', unit: 'T', value: (row) => row.bPeakT, digits: 3 },
  { heading: 'f', unit: 'Hz', value: (row) => row.frequencyHz },
  { heading: 'Hysteresis', unit: 'J/m³', value: (row) => row.hysteresisJPerM3, digits: 3 },
  { heading: 'Classical', unit: 'J/m³', value: (row) => row.classicalJPerM3, digits: 3 },
  { heading: 'Excess', unit: 'J/m³', value: (row) => row.excessJPerM3, digits: 3 },
];

export function Separation({ view }: CardProps): VNode {
  const { loss } = view.card;
  return loss ? (
    <Separated view={view} loss={loss} />
  ) : (
    <Empty title="The card has no loss model" />
  );
}

function Separated({
  view: { path, separation },
  loss,
}: {
  view: CardView;
  loss: FittedLoss;
}): VNode {
  const levels = [...new Set(loss.points.map(({ bPeakT }) => Number(bPeakT.toPrecision(2))))].sort(
    (a, b) => a - b,
  );
  const [bPeakT, setLevel] = useState(levels.findLast((level) => level <= 1) ?? levels[0]);
  const { min, max } = loss.range.frequencyHz;
  const points = Array.from({ length: STEPS }, (_, i) => ({
    bPeakT,
    frequencyHz: min + ((max - min) * i) / (STEPS - 1),
  }));
  const answer = useReply('card.predict', { path, points });
  const table = { label: 'Loss separation', columns: COLUMNS, rows: separation ?? [] };
  const isSeparated =
    answer.result?.points.every((point) => point.partsWPerKg ?? point.partsWPerM3) ?? true;
  return (
    <div class="split wide-first">
      <Awaited answer={{ ...answer, isPending: answer.isPending && !answer.result }}>
        {({ points: predicted }) => (
          <Plot figure={partsFigure(predicted, unitText(loss.lossUnit))}>
            <select
              aria-label="Peak B"
              value={bPeakT}
              onChange={(e) => setLevel(Number(e.currentTarget.value))}
            >
              {levels.map((level) => (
                <option key={level} value={level}>
                  {settingText(level)} T
                </option>
              ))}
            </select>
          </Plot>
        )}
      </Awaited>
      <Panel title="Loss of one cycle" tools={separation && <CsvButton {...table} />}>
        {separation ? (
          <Table {...table} />
        ) : (
          <Notes
            tone="warn"
            lines={[
              isSeparated
                ? `These are the terms of the ${loss.model} model, as fitted, and need not be the physical parts.`
                : `The ${loss.model} model does not separate the loss.`,
              'To take out the classical eddy loss, give the thickness and the conductivity, and fit the model “separation”.',
            ]}
          />
        )}
      </Panel>
    </div>
  );
}

/** The loss of one cycle is constant for hysteresis, and rises in a straight line for the classical loss. */
function partsFigure(points: Replies['card.predict']['points'], unit: string): Figure {
  const isPerKg = unit === 'W/kg';
  const x = points.map(({ frequencyHz }) => frequencyHz);
  const perCycle = (losses: (number | undefined)[]): number[] =>
    losses.map((loss = NaN, i) => ((isPerKg ? 1000 : 1) * loss) / x[i]);
  const parts = PARTS.map((part, colour) => ({
    name: capitalised(part),
    x,
    y: perCycle(points.map((point) => (isPerKg ? point.partsWPerKg : point.partsWPerM3)?.[part])),
    colour,
  }));
  const total = perCycle(points.map((point) => (isPerKg ? point.lossWPerKg : point.lossWPerM3)));
  return {
    title: `Loss separation at ${settingText(points[0].bPeakT)} T`,
    x: { ...AXES.frequency, include: [0] },
    y: { label: 'Loss of one cycle', unit: isPerKg ? 'mJ/kg' : 'J/m³', include: [0] },
    series: [
      { name: 'Total', x, y: total, colour: 'ink' },
      ...parts.filter(({ y }) => y.some(Number.isFinite)),
    ],
  };
}
