import type { VNode } from 'preact';
import type { BenchSnapshot, FinishedPoint } from '../../../server/messages.js';
import { Notes } from '../controls/notes.js';
import { Panel } from '../controls/panel.js';
import { PointFacts } from '../points/point-facts.js';
import { ask } from '../state/connection.js';
import { announce, attempt } from '../state/notices.js';

interface PointDetailProps {
  snapshot: BenchSnapshot;
  point?: FinishedPoint;
  /** Of the whole run. */
  warnings: string[];
  /** Present while a point is held. */
  onFollow?: () => void;
}

export function PointDetail({ snapshot, point, warnings, onFollow }: PointDetailProps): VNode {
  const { grid, status } = snapshot;
  const repeat = (index: number): void =>
    attempt(async () => {
      await ask('run.repeat', { index });
      if (status.ending) onFollow?.();
      else announce(`Point ${index + 1} will be measured again after the others.`);
    });
  const tools = point && (
    <>
      {onFollow && (
        <button class="tool active" onClick={onFollow}>
          Follow the run
        </button>
      )}
      <button
        class="small"
        aria-label={`Repeat point ${point.index + 1}`}
        onClick={() => repeat(point.index)}
      >
        Repeat
      </button>
    </>
  );
  return (
    <Panel
      title={point ? `Point ${point.index + 1}` : 'Last point'}
      class="point-detail"
      tools={tools}
    >
      {point ? (
        <>
          <p class="soft">{grid[point.index].label}</p>
          <PointFacts point={point.result} />
        </>
      ) : (
        <p class="hint">Each point is on the disk before it shows here.</p>
      )}
      {warnings.length > 0 && <h3>The run</h3>}
      <Notes tone="warn" lines={warnings} />
    </Panel>
  );
}
