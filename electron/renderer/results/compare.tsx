import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Reading, Replies } from '../../../server/messages.js';
import { Awaited, Empty, Notes } from '../controls/notes.js';
import { numberText, unitText } from '../controls/numbers.js';
import { Panel, Readout } from '../controls/panel.js';
import { type Column, CsvButton, Table } from '../controls/table.js';
import { AXES, type Figure } from '../plot/figure.js';
import { Plot } from '../plot/plot.js';
import { byCondition } from '../points/by-condition.js';
import { useReply } from '../state/use-reply.js';
import { nameOf } from '../state/workspace.js';

type Comparison = Replies['compare'];

export function Compare({ paths, reading }: { paths: string[]; reading: Reading }): VNode {
  const [isSwapped, setSwapped] = useState(false);
  const [specimen, reference] = isSwapped ? paths.toReversed() : paths;
  const answer = useReply(
    'compare',
    paths.length === 2 ? { specimen, reference, reading } : undefined,
  );
  if (paths.length !== 2) {
    return (
      <Empty title="Tick two runs or tables">
        <p>The loss of one is divided by that of the other, as for a building factor.</p>
      </Empty>
    );
  }
  return (
    <>
      <div class="row">
        <span class="clipped">
          <strong>{nameOf(specimen)}</strong> over <strong>{nameOf(reference)}</strong>
        </span>
        <button onClick={() => setSwapped(!isSwapped)}>Swap</button>
      </div>
      <Awaited answer={answer}>{(comparison) => <Compared comparison={comparison} />}</Awaited>
    </>
  );
}

function Compared({ comparison }: { comparison: Comparison }): VNode {
  const { points, buildingFactor, warnings } = comparison;
  const unit = unitText(comparison.lossUnit);
  const figure: Figure = {
    title: 'Ratio of the losses',
    x: AXES.bPeak,
    y: { label: 'Ratio', include: [1] },
    series: byCondition(points, (point) => point.buildingFactor, 'line-and-dots'),
  };
  const columns: Column<Comparison['points'][number]>[] = [
    { heading: 'Frequency', unit: 'Hz', value: (point) => point.frequencyHz },
    { heading: 'Peak B', unit: 'T', value: (point) => point.bPeakT, digits: 3 },
    { heading: 'Loss', unit, value: (point) => point.loss, digits: 4 },
    { heading: 'Reference', unit, value: (point) => point.referenceLoss, digits: 4 },
    { heading: 'Ratio', value: (point) => point.buildingFactor, digits: 4 },
    { heading: 'By model', value: (point) => (point.interpolated ? 'yes' : undefined) },
  ];
  const table = { label: 'Comparison', columns, rows: points };
  return (
    <div class="split">
      <Plot figure={figure} />
      <Panel title="Point by point" tools={<CsvButton {...table} />}>
        <div class="readouts">
          <Readout label="Mean ratio" value={numberText(buildingFactor.mean)} />
          <Readout label="Least" value={numberText(buildingFactor.min)} />
          <Readout label="Most" value={numberText(buildingFactor.max)} />
        </div>
        <Notes tone="warn" lines={warnings} />
        <Table {...table} />
      </Panel>
    </div>
  );
}
