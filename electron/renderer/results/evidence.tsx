import type { VNode } from 'preact';
import { numberText } from '../controls/numbers.js';
import { Table } from '../controls/table.js';
import type { Point } from '../points/verdict.js';

/** How a run's point came to its value and its uncertainty. */
export function Evidence({ point: { budget, corrections, conformity } }: { point: Point }): VNode {
  return (
    <>
      {budget && (
        <>
          <h3>Uncertainty of the loss</h3>
          <Table
            label="Uncertainty budget"
            rows={budget.terms.filter(({ lossPercent }) => lossPercent !== 0)}
            columns={[
              { heading: 'Source', value: ({ source }) => source },
              { heading: 'Basis', value: ({ basis }) => basis },
              {
                heading: 'Standard',
                unit: '%',
                value: ({ lossPercent }) => lossPercent,
                digits: 2,
              },
            ]}
          />
          <p class="hint">
            Combined {numberText(budget.loss.standardPercent, 2)} %; with k ={' '}
            {numberText(budget.loss.coverageFactor, 3)},{' '}
            {numberText(budget.loss.expandedPercent, 2)} %.
          </p>
        </>
      )}
      {corrections && (
        <>
          <h3>Corrections, one after another</h3>
          <Table
            label="Corrections"
            rows={corrections}
            columns={[
              { heading: 'After', value: ({ correction }) => correction },
              { heading: 'Loss', unit: 'W/m³', value: ({ lossWPerM3 }) => lossWPerM3, digits: 5 },
              { heading: 'Peak B', unit: 'T', value: ({ bPeakT }) => bPeakT, digits: 5 },
            ]}
          />
        </>
      )}
      {conformity && (
        <>
          <h3>{conformity.method}</h3>
          <Table
            label="Conformity"
            rows={conformity.requirements}
            toneOf={({ status }) => (status === 'not met' ? 'bad' : undefined)}
            columns={[
              {
                heading: 'Requirement',
                value: ({ requirement, isSourced }) =>
                  isSourced ? requirement : `${requirement} (check your copy)`,
              },
              { heading: 'Status', value: ({ status }) => status },
            ]}
          />
        </>
      )}
    </>
  );
}
