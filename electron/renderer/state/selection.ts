import type { Reading } from '../../../server/messages.js';
import { view } from './navigation.js';
import { announce } from './notices.js';
import { kept } from './store.js';
import { upload } from './transfer.js';

/** The runs and files that Results shows and a fit takes. */
export const selection = kept<string[]>('selection', []);
/** Kept by file, so that a correction never passes unseen to the next file that is dropped. */
export const corrections = kept<Record<string, Reading | undefined>>('corrections', {});
export const resultsTab = kept('results-tab', 'Curves');

/** Files are read together, as by the command, so what corrects one is offered to all. */
export function readingOf(paths: readonly string[]): Reading {
  return paths.reduce<Reading>((all, path) => ({ ...all, ...corrections.value[path] }), {});
}

export function correctSelection(reading: Reading): void {
  const own = Object.fromEntries(selection.value.map((path) => [path, reading]));
  corrections.set({ ...corrections.value, ...own });
}

export function setSelected(path: string, isSelected: boolean): void {
  const others = selection.value.filter((other) => other !== path);
  selection.set(isSelected ? [...others, path] : others);
}

export function showResults(paths: string[], tab: 'Curves' | 'Reading' = 'Curves'): void {
  selection.set(paths);
  resultsTab.set(tab);
  view.set('Results');
}

export async function importData(dropped: readonly File[]): Promise<void> {
  const paths: string[] = [];
  for (const file of dropped) {
    announce(`Copying ${file.name} into the workspace.`);
    paths.push(await upload(file));
  }
  if (paths.length > 0) showResults(paths, 'Reading');
}
