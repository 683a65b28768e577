import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { AnalysedInput } from '../../../server/messages.js';
import { Empty } from '../controls/notes.js';
import { Panel } from '../controls/panel.js';
import { type Column, CsvButton, Table } from '../controls/table.js';
import { PointFacts } from '../points/point-facts.js';
import { type Point, verdictOf } from '../points/verdict.js';
import { Evidence } from './evidence.js';
import { conditionsOf, frequencyText, joined, levelText, type Row, rowsOf } from './rows.js';

type NumberKey = {
  [Key in keyof Point]-?: Point[Key] extends number | undefined ? Key : never;
}[keyof Point];

const column = (heading: string, unit: string, key: NumberKey, digits?: number): Column<Row> => ({
  heading,
  unit,
  digits,
  value: ({ point }) => point[key],
});

function columnsFor(rows: Row[]): Column<Row>[] {
  const isPerKg = rows.every(({ point }) => point.lossWPerKg !== undefined || !point.lossWPerM3);
  return [
    { heading: 'Source', value: ({ source }) => source },
    column('Frequency', 'Hz', 'frequencyHz'),
    { heading: 'Conditions', value: ({ point }) => joined(...conditionsOf(point)) || undefined },
    column('Direction', '°', 'angleDeg'),
    column('Peak B', 'T', 'bPeakT', 4),
    column('Peak H', 'A/m', 'hPeakAPerM', 4),
    column('Loss', 'W/kg', 'lossWPerKg', 4),
    column('± 95 %', 'W/kg', 'lossUncertaintyWPerKg', 2),
    ...(isPerKg
      ? []
      : [
          column('Loss', 'W/m³', 'lossWPerM3', 4),
          column('± 95 %', 'W/m³', 'lossUncertaintyWPerM3', 2),
        ]),
    column('Energy', 'J/m³', 'energyJPerM3', 4),
    column('Permeability', '', 'relativePermeability', 4),
    { heading: 'Verdict', value: ({ point }) => verdictOf(point)?.text },
  ];
}

export function Points({ inputs }: { inputs: AnalysedInput[] }): VNode {
  const rows = useMemo(() => rowsOf(inputs), [inputs]);
  const [picked, setPicked] = useState<Row>();
  const chosen = rows.find((row) => row === picked) ?? rows.at(0);
  if (!chosen) return <Empty title="No points" />;
  const table = { label: 'Points', columns: columnsFor(rows), rows };
  const { point } = chosen;
  return (
    <div class="split wide-first">
      <Panel title={`${rows.length} points`} class="flush" tools={<CsvButton {...table} />}>
        <Table
          {...table}
          chosen={chosen}
          onChoose={setPicked}
          toneOf={(row) =>
            verdictOf(row.point)?.tone === 'good' ? undefined : verdictOf(row.point)?.tone
          }
        />
      </Panel>
      <Panel title={joined(frequencyText(point), levelText(point))}>
        <PointFacts point={point} />
        <Evidence point={point} />
      </Panel>
    </div>
  );
}
