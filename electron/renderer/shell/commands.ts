import { stop } from '../state/connection.js';
import { openTest, origin, saveTest } from '../state/draft.js';
import { view, VIEW_NAMES } from '../state/navigation.js';
import { attempt } from '../state/notices.js';
import { importData, selection, showResults } from '../state/selection.js';
import { upload } from '../state/transfer.js';
import { refreshFiles } from '../state/workspace.js';
import { isNamingFile } from '../setup/test-files.js';

/** What the desktop shell's menu sends: see electron/menu.ts. */
type MenuAction =
  | { action: 'open'; kind: 'test' | 'data'; path: string }
  | { action: 'save' }
  | { action: 'screen'; index: number };

/** Files that were picked together arrive one by one, within this time. */
const ONE_PICK_MS = 2000;
let lastPickMs = -Infinity;

/** Keys, dropped files and the menu: all that works in every view. */
export function listenForCommands(): void {
  // In the capture phase, so that no control can keep Escape from the bench.
  addEventListener('keydown', onKey, { capture: true });
  addEventListener('focus', refreshFiles);
  addEventListener('dragover', (event) => event.preventDefault());
  addEventListener('drop', (event) => {
    const dropped = [...(event.dataTransfer?.files ?? [])];
    if (dropped.length === 0) return;
    event.preventDefault();
    const isTest = view.value === 'Set up' && /\.(ya?ml|json)$/i.test(dropped[0].name);
    attempt(async () => (isTest ? openTest(await upload(dropped[0])) : importData(dropped)));
  });
  addEventListener('fluxbench', (event) => onMenu((event as CustomEvent<MenuAction>).detail));
}

function onKey(event: KeyboardEvent): void {
  if (event.key === 'Escape') return stop();
  const digit = /^Digit([1-5])$/.exec(event.code)?.[1];
  const isTyping = (event.target as Element).matches('input[type=text], textarea, select');
  const isModified = event.ctrlKey || event.metaKey;
  if (digit !== undefined && !isModified && !isTyping) view.set(VIEW_NAMES[Number(digit) - 1]);
  else if (isModified && event.key === 's') {
    event.preventDefault();
    save();
  }
}

function onMenu(menu: MenuAction): void {
  if (menu.action === 'screen') view.set(VIEW_NAMES[menu.index]);
  else if (menu.action === 'save') save();
  else if (menu.kind === 'test') attempt(() => openTest(menu.path));
  else {
    const others = performance.now() - lastPickMs < ONE_PICK_MS ? selection.value : [];
    lastPickMs = performance.now();
    showResults([...new Set([...others, menu.path])], 'Reading');
    refreshFiles();
  }
}

function save(): void {
  const { path } = origin.value;
  if (path !== undefined) return attempt(() => saveTest(path, true));
  view.set('Set up');
  isNamingFile.set(true);
}
