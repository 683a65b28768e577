import type { VNode } from 'preact';
import type { FittedLoss } from '../../../src/models/loss/fitted.js';
import { Notes } from '../controls/notes.js';
import { Table } from '../controls/table.js';

type Section = Pick<FittedLoss, 'equation' | 'parameters' | 'intervals' | 'units' | 'limits'>;

export function Parameters({ section }: { section: Section }): VNode {
  const { equation, parameters, intervals, units, limits } = section;
  const end = (name: string, side: number): number | undefined =>
    name in intervals ? intervals[name][side] : undefined;
  return (
    <>
      <h3>Equation</h3>
      <p class="equation">{equation}</p>
      <Table
        label="Parameters"
        rows={Object.keys(parameters)}
        columns={[
          { heading: 'Parameter', value: (name) => name },
          { heading: 'Value', value: (name) => parameters[name], digits: 6 },
          { heading: '95 % from', value: (name) => end(name, 0), digits: 4 },
          { heading: 'to', value: (name) => end(name, 1), digits: 4 },
          { heading: 'Unit', value: (name) => units[name] },
        ]}
      />
      <Notes lines={limits} />
    </>
  );
}
