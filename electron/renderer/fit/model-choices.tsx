import type { VNode } from 'preact';
import type { Catalogue } from '../../../server/messages.js';
import { groupedBy } from '../../../src/grouping.js';
import { capitalised } from '../../../src/text.js';
import { Choice, type Option } from '../forms/field.js';
import { useStore } from '../state/store.js';
import { fitChoices } from './fitting.js';

/** These are no laws of their own: each adds the dynamic field to a static hysteresis law. */
const DYNAMIC_FIELDS = ['thin-sheet', 'loss-surface'];
const UNNAMED: Record<string, string | undefined> = {
  loss: 'the best one',
  rotational: 'if data rotate',
  dynamics: 'default',
};

export function ModelChoices({ catalogue }: { catalogue: Catalogue }): VNode {
  const choices = useStore(fitChoices);
  const { models } = choices;
  const families = groupedBy(catalogue.models, ({ name, family }) =>
    DYNAMIC_FIELDS.includes(name) ? 'dynamics' : family,
  ).filter(([family]) => family !== 'dynamics' || models.hysteresis !== undefined);
  const choose = (family: string, name: string): void => {
    const changed = { ...models, [family]: name === '' ? undefined : name };
    if (changed.hysteresis === undefined) changed.dynamics = undefined;
    fitChoices.set({ ...choices, models: changed });
  };
  return (
    <>
      {families.map(([family, members]) => {
        const summary = members.find(({ name }) => name === models[family])?.summary;
        return (
          <Choice
            key={family}
            label={family === 'loss' ? 'Model' : capitalised(family)}
            help={summary && `${capitalised(summary)}.`}
            value={models[family] ?? ''}
            options={[
              ['', UNNAMED[family] ?? 'none'],
              ...members.map(({ name }): Option => [name, name]),
            ]}
            onChange={(name) => choose(family, name)}
          />
        );
      })}
    </>
  );
}
