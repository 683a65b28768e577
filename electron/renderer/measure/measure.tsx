import type { VNode } from 'preact';
import { Empty, Notes } from '../controls/notes.js';
import { bench } from '../state/bench.js';
import { view } from '../state/navigation.js';
import { kept, useStore } from '../state/store.js';
import { LivePlots } from './live-plots.js';
import { LiveReadouts } from './live-readouts.js';
import { PointDetail } from './point-detail.js';
import { PointGrid } from './point-grid.js';
import { RunBar } from './run-bar.js';

/** The finished point that the operator looks at. Without one, the view follows the run. */
const held = kept<{ run: string; index: number } | undefined>('held-point', undefined);

export function Measure(): VNode {
  const snapshot = useStore(bench);
  const holding = useStore(held);
  if (snapshot?.status.activity !== 'run') {
    return (
      <Empty title="No run is on the bench">
        <p>The live loop, the waveforms and the points appear here once a run starts.</p>
        <button class="primary" onClick={() => view.set('Set up')}>
          Set up a run
        </button>
      </Empty>
    );
  }
  const { status, points } = snapshot;
  const heldIndex = holding?.run === status.path ? holding.index : undefined;
  const heldPoint = points.find(({ index }) => index === heldIndex);
  const { ending, warnings } = status;
  return (
    <>
      <RunBar snapshot={snapshot} />
      {ending?.outcome === 'failed' && <Notes tone="bad" lines={[ending.reason]} />}
      <div class="measure">
        <LiveReadouts snapshot={snapshot} />
        <LivePlots snapshot={snapshot} held={heldPoint} />
        <aside class="column">
          <PointGrid
            snapshot={snapshot}
            heldIndex={heldPoint?.index}
            onHold={(index) =>
              held.set(index === heldIndex ? undefined : { run: status.path, index })
            }
          />
          <PointDetail
            snapshot={snapshot}
            point={heldPoint ?? points.at(-1)}
            warnings={warnings}
            onFollow={heldPoint && (() => held.set(undefined))}
          />
        </aside>
      </div>
    </>
  );
}
