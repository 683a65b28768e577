import type { VNode } from 'preact';
import type { PointNeeds } from '../../../server/messages.js';
import { Notes } from '../controls/notes.js';
import { type Column, Table } from '../controls/table.js';
import type { SectionProps } from './specimen-panel.js';

const COLUMNS: Column<PointNeeds>[] = [
  { heading: 'Point', value: (point) => point.label },
  { heading: 'Sensed', unit: 'V', value: (point) => point.secondaryV, digits: 3 },
  { heading: 'Primary', unit: 'V', value: (point) => point.primaryV, digits: 3 },
  { heading: 'Current', unit: 'A', value: (point) => point.currentA, digits: 3 },
  { heading: 'Drive', unit: 'V', value: (point) => point.driveV, digits: 3 },
];
const REFUSALS_SHOWN = 3;
const STEPS_SHOWN = 200;

export function Forecast({ check }: Pick<SectionProps, 'check'>): VNode | null {
  const forecast = check.result?.forecast;
  if (!forecast) return null;
  const { points, steps } = forecast;
  const refusals = points.flatMap(({ label, refusal }) => (refusal ? `${label}: ${refusal}` : []));
  return (
    <div aria-busy={check.isPending}>
      <details>
        <summary>The plan, in {steps.length} steps</summary>
        <ol class="hint">
          {steps.slice(0, STEPS_SHOWN).map((step, i) => (
            <li key={i}>{step}</li>
          ))}
          {steps.length > STEPS_SHOWN && <li>and so on</li>}
        </ol>
      </details>
      <h3>What each point needs: peak values, at least</h3>
      <Notes tone="warn" lines={refusals.slice(0, REFUSALS_SHOWN)} />
      <Table
        label="Predicted volts"
        columns={COLUMNS}
        rows={points}
        toneOf={({ refusal }) => (refusal ? 'warn' : undefined)}
      />
    </div>
  );
}
