import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Replies } from '../../../server/messages.js';
import { Notes } from '../controls/notes.js';
import { Facts } from '../controls/panel.js';
import { ask } from '../state/connection.js';
import { attempt } from '../state/notices.js';
import { Store, useStore } from '../state/store.js';

export const devices = new Store<Replies['devices'] | undefined>(undefined);

export function Devices(): VNode {
  const found = useStore(devices);
  const [isLooking, setLooking] = useState(false);
  const look = (): void =>
    attempt(async () => {
      setLooking(true);
      devices.set(await ask('devices', {}).finally(() => setLooking(false)));
    });
  const listed = (kind: keyof Replies['devices']): string =>
    found?.[kind].devices.map(({ name, model }) => `${name} ${model}`.trim()).join(', ') ||
    (found?.[kind].problem ? 'not known' : 'none');
  return (
    <details onToggle={(event) => event.currentTarget.open && look()}>
      <summary>Devices on this computer</summary>
      {isLooking && <p class="hint">Looking…</p>}
      {found && !isLooking && (
        <>
          <Facts
            rows={[
              ['NI boards', listed('niBoards')],
              ['Serial ports', listed('serialPorts')],
            ]}
          />
          <Notes lines={[found.niBoards.problem, found.serialPorts.problem]} />
          <p class="hint">The network is not searched: give such an instrument's host yourself.</p>
        </>
      )}
    </details>
  );
}
