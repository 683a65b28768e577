import type { ComponentChildren, VNode } from 'preact';
import type { RunEntry } from '../../../server/messages.js';
import { FileButton } from '../controls/file-button.js';
import { Notes } from '../controls/notes.js';
import { dateText, settingText } from '../controls/numbers.js';
import { Panel } from '../controls/panel.js';
import { isBusy } from '../state/bench.js';
import { ask } from '../state/connection.js';
import { openTest } from '../state/draft.js';
import { view } from '../state/navigation.js';
import { attempt } from '../state/notices.js';
import { importData, selection, setSelected } from '../state/selection.js';
import { useStore } from '../state/store.js';
import { files, nameOf } from '../state/workspace.js';

export function Sources(): VNode {
  const { runs, data, warnings } = useStore(files);
  const selected = useStore(selection);
  const listed = [...runs, ...data].map(({ path }) => path);
  const footer = (
    <div class="row">
      <FileButton label="Import files…" multiple onPick={importData} />
      <small>or drop them here</small>
    </div>
  );
  const tools = selected.length > 1 && (
    <button class="tool" onClick={() => selection.set([])}>
      Clear {selected.length}
    </button>
  );
  return (
    <Panel title="Runs and files" tools={tools} footer={footer}>
      <h3>Runs</h3>
      {runs.length === 0 && <p class="hint">None yet.</p>}
      {runs.map((run) => (
        <Run key={run.path} run={run} isSelected={selected.includes(run.path)} />
      ))}
      <h3>Files</h3>
      {data.length === 0 && <p class="hint">None yet.</p>}
      {selected
        .filter((path) => !listed.includes(path))
        .map((path) => (
          <Source key={path} path={path} title={nameOf(path)} />
        ))}
      {data.map(({ path, sizeBytes, modifiedAt }) => (
        <Source key={path} path={path} title={nameOf(path)}>
          {dateText(modifiedAt)} · {settingText(sizeBytes / 1000, 3)} kB
        </Source>
      ))}
      <Notes tone="warn" lines={warnings} />
    </Panel>
  );
}

function Source(props: { path: string; title: string; children?: ComponentChildren }): VNode {
  const { path, title, children } = props;
  return (
    <label class="entry source" title={path}>
      <input
        type="checkbox"
        checked={useStore(selection).includes(path)}
        onChange={(event) => setSelected(path, event.currentTarget.checked)}
      />
      <strong>{title}</strong>
      <small>{children}</small>
    </label>
  );
}

function Run({ run, isSelected }: { run: RunEntry; isSelected: boolean }): VNode {
  const { path, outcome, measuredPoints, plannedPoints, convergedPoints, driver } = run;
  const isTaken = useStore(isBusy);
  const resume = (): void =>
    attempt(async () => {
      await ask('run.resume', { path });
      view.set('Measure');
    });
  const missed = measuredPoints - convergedPoints;
  return (
    <>
      <Source path={path} title={run.specimen ?? nameOf(path)}>
        {dateText(run.createdAt)} · {driver}
        <br />
        {measuredPoints} of {plannedPoints} points{missed > 0 && `, ${missed} missed`} · {outcome}
      </Source>
      {isSelected && (
        <div class="row source-actions">
          <button class="link" onClick={() => attempt(() => openTest(path))}>
            Open its test
          </button>
          {outcome !== 'finished' && !isTaken && (
            <button class="link" onClick={resume}>
              Resume it
            </button>
          )}
        </div>
      )}
    </>
  );
}
