import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FileButton } from '../controls/file-button.js';
import { Refused } from '../state/connection.js';
import { draft, fixtureOf, openTest, origin, resetDraft, saveTest } from '../state/draft.js';
import { attempt } from '../state/notices.js';
import { Store, useStore } from '../state/store.js';
import { upload } from '../state/transfer.js';
import { files } from '../state/workspace.js';

export const isNamingFile = new Store(false);

export function TestFiles(): VNode {
  const { tests } = useStore(files);
  const { path, text } = useStore(origin);
  const test = useStore(draft);
  const [chosen, setChosen] = useState('');
  if (useStore(isNamingFile)) return <SaveAs proposal={path ?? `${fixtureOf(test)}.yaml`} />;
  const isChanged = path !== undefined && text !== JSON.stringify(test);
  const toOpen = tests.find((entry) => entry.path === chosen)?.path ?? tests.at(0)?.path;
  return (
    <>
      <span class="grow soft clipped">
        {path ?? 'Not saved as a test file'}
        {isChanged && ' (changed)'}
      </span>
      {toOpen !== undefined && (
        <span class="joined">
          <select
            aria-label="Test files in the workspace"
            value={toOpen}
            onChange={(event) => setChosen(event.currentTarget.value)}
          >
            {tests.map((entry) => (
              <option key={entry.path} value={entry.path}>
                {entry.path}
              </option>
            ))}
          </select>
          <button onClick={() => attempt(() => openTest(toOpen))}>Open</button>
        </span>
      )}
      <FileButton
        label="Import test…"
        accept=".yaml,.yml,.json"
        onPick={async ([file]) => openTest(await upload(file))}
      />
      {isChanged && <button onClick={() => attempt(() => saveTest(path, true))}>Save</button>}
      <button onClick={() => isNamingFile.set(true)}>Save as…</button>
      <button title="Replace the forms with this fixture's example" onClick={resetDraft}>
        New
      </button>
    </>
  );
}

function SaveAs({ proposal }: { proposal: string }): VNode {
  const [name, setName] = useState(proposal);
  const [taken, setTaken] = useState<string>();
  const path = /\.(ya?ml|json)$/i.test(name) ? name : `${name}.yaml`;
  const save = (event: Event): void => {
    event.preventDefault();
    attempt(async () => {
      try {
        await saveTest(path, taken === path);
        isNamingFile.set(false);
      } catch (error) {
        if (!(error instanceof Refused && error.kind === 'exists')) throw error;
        setTaken(path);
      }
    });
  };
  return (
    <form class="row grow end" onSubmit={save}>
      {taken === path && <span role="alert">That file exists.</span>}
      <input
        ref={focusOnce}
        type="text"
        aria-label="File name"
        value={name}
        onInput={(event) => setName(event.currentTarget.value)}
      />
      <button class="primary" disabled={name.trim() === ''}>
        {taken === path ? 'Replace it' : 'Save'}
      </button>
      <button type="button" onClick={() => isNamingFile.set(false)}>
        Cancel
      </button>
    </form>
  );
}

function focusOnce(input: HTMLInputElement | null): void {
  if (input) requestAnimationFrame(() => input.focus());
}
