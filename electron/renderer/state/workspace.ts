import type { Catalogue, WorkspaceFiles } from '../../../server/messages.js';
import { ask, onEvent } from './connection.js';
import { attempt } from './notices.js';
import { forgetAll, kept, Store } from './store.js';

const NO_FILES = { tests: [], runs: [], calibrations: [], cards: [], data: [], warnings: [] };

export const catalogue = new Store<Catalogue | undefined>(undefined);
export const files = new Store<WorkspaceFiles>(NO_FILES);
const folder = kept<string | undefined>('workspace', undefined);

onEvent((event) => {
  if (event.type === 'hello') {
    // What was kept names the files of one workspace.
    if (folder.value !== undefined && folder.value !== event.workspace) forgetAll();
    folder.set(event.workspace);
    attempt(async () => catalogue.set(await ask('catalogue', {})));
  }
  if (event.type === 'hello' || event.type === 'files') refreshFiles();
});

export function refreshFiles(): void {
  // A list that cannot be had now is asked for again at the next change or connection.
  ask('files', {}).then(files.set, () => undefined);
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
