import type { VNode } from 'preact';
import { Awaited, Empty, Notes } from '../controls/notes.js';
import { Tabs } from '../controls/tabs.js';
import { fitNow } from '../fit/fitting.js';
import { corrections, readingOf, resultsTab, selection } from '../state/selection.js';
import { useStore } from '../state/store.js';
import { useReply } from '../state/use-reply.js';
import { files } from '../state/workspace.js';
import { Compare } from './compare.js';
import { Curves } from './curves.js';
import { Points } from './points.js';
import { Reading } from './reading.js';
import { Report } from './report.js';
import { Sources } from './sources.js';

const TABS = ['Curves', 'Points', 'Reading', 'Compare', 'Report'];

export function Results(): VNode {
  return (
    <div class="with-side">
      <Sources />
      {useStore(selection).length > 0 ? (
        <Selected />
      ) : (
        <Empty title="Choose a run, or drop files here">
          <p>Recordings, loops, loss tables and workbooks: CSV, text, XLSX, LVM, TDMS and more.</p>
        </Empty>
      )}
    </div>
  );
}

function Selected(): VNode {
  const paths = useStore(selection);
  const tab = useStore(resultsTab);
  useStore(corrections);
  const reading = readingOf(paths);
  // A run that has grown, or had a point repeated, is read again.
  const revision = useStore(files).runs.filter(({ path }) => paths.includes(path));
  const answer = useReply('analyze', { paths, reading }, { revision });
  const inputs = answer.result?.inputs ?? [];
  const failures = answer.isPending ? [] : inputs.map(({ error }) => error);
  const warningCount = inputs.flatMap(({ warnings }) => warnings).length;
  const correctionCount = Object.keys(reading).length;
  return (
    <div class="column">
      <div class="row">
        <Tabs label="Results" names={TABS} current={tab} onChange={resultsTab.set} />
        <span class="grow">
          {tab !== 'Reading' && warningCount + correctionCount > 0 && (
            <button class="link" onClick={() => resultsTab.set('Reading')}>
              {correctionCount > 0 ? 'Read with your corrections' : 'Read with warnings'}
            </button>
          )}
        </span>
        <button class="primary" onClick={() => fitNow(paths)}>
          Fit a card
        </button>
      </div>
      {tab !== 'Reading' && <Notes tone="bad" lines={failures} />}
      {tab === 'Curves' && <Awaited answer={answer}>{() => <Curves inputs={inputs} />}</Awaited>}
      {tab === 'Points' && <Awaited answer={answer}>{() => <Points inputs={inputs} />}</Awaited>}
      {tab === 'Reading' && <Reading paths={paths} reading={reading} answer={answer} />}
      {tab === 'Compare' && <Compare paths={paths} reading={reading} />}
      {tab === 'Report' && (
        <Report key={JSON.stringify([paths, reading])} paths={paths} reading={reading} />
      )}
    </div>
  );
}
