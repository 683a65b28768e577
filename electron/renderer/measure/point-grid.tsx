import type { VNode } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { BenchSnapshot, Draft, GridPoint } from '../../../server/messages.js';
import { groupedBy } from '../../../src/grouping.js';
import { numberText, settingText } from '../controls/numbers.js';
import { Panel } from '../controls/panel.js';
import { numberAt } from '../forms/paths.js';
import { verdictOf } from '../points/verdict.js';

interface PointGridProps {
  snapshot: BenchSnapshot;
  heldIndex?: number;
  onHold: (index: number) => void;
}

/** Past this many, only the part of the grid about the point in hand is drawn. */
const CELLS_AT_ONCE = 600;

export function PointGrid({ snapshot, heldIndex, onHold }: PointGridProps): VNode {
  const { grid, points, status } = snapshot;
  const inHand = status.pointIndex;
  const page = Math.floor((heldIndex ?? inHand ?? points.at(-1)?.index ?? 0) / CELLS_AT_ONCE);
  const groups = useMemo(
    () =>
      groupedBy(grid.slice(page * CELLS_AT_ONCE, (page + 1) * CELLS_AT_ONCE), (point) =>
        conditionsOf(point, snapshot.test),
      ),
    [grid, page],
  );
  const results = new Map(points.map(({ index, result }) => [index, result]));
  const isPerKg = points.every(({ result }) => result.skipped ?? result.lossWPerKg !== undefined);
  const current = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (heldIndex === undefined) current.current?.scrollIntoView({ block: 'nearest' });
  }, [inHand]);
  return (
    <Panel
      title="Points"
      class="point-grid"
      tools={<small>loss in {isPerKg ? 'W/kg' : 'kW/m³'}</small>}
    >
      {groups.map(([conditions, members]) => (
        <div key={conditions}>
          <h3>{conditions}</h3>
          <div class="cells">
            {members.map(({ index, peak, quantity, label }) => {
              const result = results.get(index);
              const verdict = result && verdictOf(result);
              const loss = isPerKg ? result?.lossWPerKg : (result?.lossWPerM3 ?? NaN) / 1000;
              const state = index === inHand ? 'in hand' : (verdict?.text ?? 'to come');
              return (
                <button
                  key={index}
                  ref={index === inHand ? current : undefined}
                  class="cell"
                  data-tone={index === inHand ? 'live' : verdict?.tone}
                  aria-label={`${label}: ${state}`}
                  aria-pressed={index === heldIndex}
                  title={`${label}: ${state}`}
                  disabled={!result}
                  onClick={() => onHold(index)}
                >
                  <small>
                    {settingText(peak)} {quantity === 'H' ? 'A/m' : 'T'} <i>{verdict?.sign}</i>
                  </small>
                  <span class="figure">
                    {result ? (result.skipped ? 'skipped' : numberText(loss)) : '\u00a0'}
                  </span>
                </button>
              );
            })}
          </div>
        </div>
      ))}
    </Panel>
  );
}

/** The label without its peak. At a set rate of B, each peak has a frequency of its own. */
function conditionsOf({ label }: GridPoint, test: Draft): string {
  const rateTPerS = numberAt(test, ['protocol', 'rateTPerS']);
  const conditions = label.replace(/, [BJH] \S+ (T|A\/m)/, '');
  return rateTPerS ? conditions.replace(/^\S+ Hz/, `${rateTPerS} T/s`) : conditions;
}
