import type { ComponentChildren, VNode } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import type { Catalogue } from '../../../server/messages.js';
import { messageOf } from '../../../src/errors.js';
import { Calibrate } from '../calibrate/calibrate.js';
import { Empty } from '../controls/notes.js';
import { FitAndExport } from '../fit/fit-and-export.js';
import { Measure } from '../measure/measure.js';
import { Results } from '../results/results.js';
import { SetUp } from '../setup/set-up.js';
import { view, type ViewName } from '../state/navigation.js';
import { forgetAll, useStore } from '../state/store.js';
import { catalogue } from '../state/workspace.js';
import { Alerts, Toast } from './alerts.js';
import { TopBar } from './top-bar.js';

const VIEWS: Record<ViewName, (props: { catalogue: Catalogue }) => VNode> = {
  'Set up': SetUp,
  Measure,
  Calibrate,
  Results,
  'Fit and export': FitAndExport,
};

const PLOT_HINT =
  'In a plot, drag to zoom and double-click to see all; by keyboard, the arrows, +, − and 0.';
const HINTS: Record<ViewName, string> = {
  'Set up':
    'Each fixture begins as an example that runs on the simulated bench. A dotted label has help, which shows here.',
  Measure: `Choose a finished point to hold or repeat it. ${PLOT_HINT}`,
  Calibrate: 'Choose a step to see its wiring.',
  Results: `Tick several runs or files to overlay them. ${PLOT_HINT}`,
  'Fit and export': `An empty field keeps what the data or the card say. ${PLOT_HINT}`,
};

export function App(): VNode {
  const name = useStore(view);
  const offered = useStore(catalogue);
  const View = VIEWS[name];
  return (
    <>
      <TopBar />
      <Alerts />
      <main aria-label={name}>
        <Contained key={name}>
          {name === 'Measure' ? (
            <Measure />
          ) : offered ? (
            <View catalogue={offered} />
          ) : (
            <Empty title="Starting" />
          )}
        </Contained>
      </main>
      <footer class="status-line">{HINTS[name]}</footer>
      <Toast />
    </>
  );
}

/** A view that fails must not take STOP with it. */
function Contained({ children }: { children: ComponentChildren }): VNode {
  const [error] = useErrorBoundary() as [unknown, unknown];
  if (error === undefined) return <>{children}</>;
  const startAfresh = (): void => {
    forgetAll();
    location.reload();
  };
  return (
    <Empty title="This view could not be drawn">
      <p>{messageOf(error)}</p>
      <p>The bench and your files are not affected.</p>
      <button onClick={startAfresh}>Clear the forms and reload</button>
    </Empty>
  );
}
