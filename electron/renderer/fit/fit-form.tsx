import type { VNode } from 'preact';
import type { Catalogue } from '../../../server/messages.js';
import { dateText } from '../controls/numbers.js';
import { Panel } from '../controls/panel.js';
import { Switch, TextField, textFrom } from '../forms/field.js';
import { NumberFields, numbersOf, type Typed } from '../forms/number-options.js';
import { view } from '../state/navigation.js';
import { selection } from '../state/selection.js';
import { useStore } from '../state/store.js';
import { files, nameOf } from '../state/workspace.js';
import { cardPath, FIT_NUMBERS, fitChoices, fitNow, fitting, materialFor } from './fitting.js';
import { ModelChoices } from './model-choices.js';

export function FitForm({
  catalogue,
  shownPath,
}: {
  catalogue: Catalogue;
  shownPath?: string;
}): VNode {
  const { runs, cards } = useStore(files);
  const selected = useStore(selection);
  const paths = selected.length > 0 ? selected : runs.slice(0, 1).map(({ path }) => path);
  const choices = useStore(fitChoices);
  const typed = materialFor(choices, paths);
  const setTyped = (changed: Typed): void =>
    fitChoices.set({ ...choices, material: { paths, typed: changed } });
  const isReady = !useStore(fitting).progress && paths.length > 0 && numbersOf(FIT_NUMBERS, typed);
  const footer = (
    <button class="primary wide" disabled={!isReady} onClick={() => fitNow(paths)}>
      Fit
    </button>
  );
  return (
    <div class="column">
      <Panel title="Fit" footer={footer}>
        <p class="sources">
          {paths.length === 0 ? 'No data yet. ' : `${paths.map(nameOf).join(', ')} `}
          <button class="link" onClick={() => view.set('Results')}>
            Choose the data
          </button>
        </p>
        <ModelChoices catalogue={catalogue} />
        <Switch
          label="Drop outliers"
          isOn={choices.dropOutliers === true}
          onChange={(dropOutliers) => fitChoices.set({ ...choices, dropOutliers })}
        />
        <h3>In place of the data's own</h3>
        <TextField
          label="Name"
          value={typed.name}
          parse={textFrom}
          onChange={(name) => setTyped({ ...typed, name })}
        />
        <NumberFields options={FIT_NUMBERS} typed={typed} onChange={setTyped} />
      </Panel>
      {cards.length > 0 && (
        <Panel title="Cards" class="cards">
          {cards.map(({ path, modifiedAt }) => (
            <button
              key={path}
              class="entry"
              aria-current={path === shownPath}
              onClick={() => cardPath.set(path)}
            >
              <strong>{nameOf(path)}</strong>
              <small>{dateText(modifiedAt)}</small>
            </button>
          ))}
        </Panel>
      )}
    </div>
  );
}
