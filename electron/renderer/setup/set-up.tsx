import type { VNode } from 'preact';
import type { Catalogue } from '../../../server/messages.js';
import { Tabs } from '../controls/tabs.js';
import { FormContext } from '../forms/form-context.js';
import { type Schema, schemaOfKey } from '../forms/schema.js';
import { chooseFixture, draft, edit, fixtureOf } from '../state/draft.js';
import { useStore } from '../state/store.js';
import { useReply } from '../state/use-reply.js';
import { files } from '../state/workspace.js';
import { BenchPanel } from './bench-panel.js';
import { devices } from './devices.js';
import { ProtocolPanel } from './protocol-panel.js';
import { SpecimenPanel } from './specimen-panel.js';
import { TestFiles } from './test-files.js';

const FIXTURE_NAMES: Record<string, string | undefined> = {
  ring: 'Ring',
  core: 'Core',
  epstein: 'Epstein frame',
  sst: 'Single sheet',
  rotational: 'Rotational',
};
const TYPING_MS = 120;

export function SetUp({ catalogue }: { catalogue: Catalogue }): VNode {
  const test = useStore(draft) ?? {};
  const check = useReply('test.check', { test }, { delayMs: TYPING_MS });
  const found = useStore(devices);
  const schemaOf = (section: string): Schema => schemaOfKey(catalogue.testSchema, test, section);
  const boards = found?.niBoards.devices.map(({ name }) => name);
  const form = {
    root: test,
    errors: check.result?.errors ?? [],
    edit,
    suggestions: {
      serialPort: found?.serialPorts.devices.map(({ name }) => name),
      device: boards,
      outputDevice: boards,
      path: useStore(files).data.map(({ path }) => path),
    },
  };
  const fixture = fixtureOf(test);
  return (
    <FormContext.Provider value={form}>
      <div class="toolbar">
        <Tabs
          label="Fixture"
          names={Object.keys(catalogue.templates)}
          textOf={(name) => FIXTURE_NAMES[name] ?? name}
          current={fixture}
          onChange={(name) => name !== fixture && chooseFixture(name)}
        />
        <TestFiles />
      </div>
      <div class="set-up" key={fixture}>
        <SpecimenPanel test={test} schema={schemaOf('specimen')} check={check} />
        <BenchPanel test={test} schema={schemaOf('rig')} catalogue={catalogue} />
        <ProtocolPanel test={test} schema={schemaOf('protocol')} check={check} />
      </div>
    </FormContext.Provider>
  );
}
