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
