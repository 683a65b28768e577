import type { Draft } from '../../../server/messages.js';
import { type Path, valueAt, withValue } from '../forms/paths.js';
import { ask } from './connection.js';
import { view } from './navigation.js';
import { announce } from './notices.js';
import { kept } from './store.js';
import { catalogue, nameOf } from './workspace.js';

/** The test in the forms. */
export const draft = kept<Draft | undefined>('draft', undefined);
/** Where it was opened from or saved to, and what it was then. */
export const origin = kept<{ path?: string; text?: string }>('origin', {});
/** Whether the simulated bench is paced. */
export const realTime = kept('real-time', true);
/** What was typed for the other fixtures, so that a look at one loses nothing. */
const setAside = kept<Record<string, { test: Draft; from: typeof origin.value } | undefined>>(
  'set-aside',
  {},
);

catalogue.subscribe(() => draft.set(draft.value ?? catalogue.value?.templates.ring));

export function fixtureOf(test: Draft | undefined): string {
  const fixture = valueAt(test, ['specimen', 'fixture']);
  return typeof fixture === 'string' ? fixture.toLowerCase() : '';
}

export function isSimulated(test: Draft | undefined): boolean {
  const driver = valueAt(test, ['rig', 'instrument', 'driver']);
  return typeof driver === 'string' && driver.toLowerCase() === 'simulated';
}

export function edit(path: Path, value: unknown): void {
  draft.set(withValue(draft.value, path, value) as Draft);
}

export function chooseFixture(fixture: string): void {
  const earlier = setAside.value[fixture];
  replaceDraft(earlier?.test ?? catalogue.value?.templates[fixture], earlier?.from ?? {});
}

export function resetDraft(): void {
  announce('The forms hold the example again.', undoing());
  replaceDraft(catalogue.value?.templates[fixtureOf(draft.value)], {});
}

/** Of a test file or a run. */
export async function openTest(path: string): Promise<void> {
  const { test } = await ask('test.open', { path });
  const isFile = /\.(ya?ml|json)$/i.test(path);
  announce(`Opened ${nameOf(path)}.`, undoing());
  replaceDraft(test, isFile ? { path, text: JSON.stringify(test) } : {});
  view.set('Set up');
}

export async function saveTest(path: string, replace: boolean): Promise<void> {
  const test = draft.value ?? {};
  const saved = await ask('test.save', { path, test, replace });
  origin.set({ path: saved.path, text: JSON.stringify(test) });
  announce(`Saved ${saved.path}.`);
}

export function calibrationsOf(test: Draft | undefined): string[] {
  return [valueAt(test, ['rig', 'calibration'])].flat().filter((path) => typeof path === 'string');
}

export function setCalibrationUsed(path: string, isUsed: boolean): void {
  const paths = calibrationsOf(draft.value).filter((other) => other !== path);
  if (isUsed) paths.push(path);
  edit(['rig', 'calibration'], paths.length > 1 ? paths : paths.at(0));
}

/** What brings the forms back to what they hold now. */
function undoing(): () => void {
  const [test, from] = [draft.value, origin.value];
  return () => {
    replaceDraft(test, from);
    announce('The forms are as they were.');
  };
}

function replaceDraft(test: Draft | undefined, from: typeof origin.value): void {
  const old = draft.value;
  if (old) setAside.set({ ...setAside.value, [fixtureOf(old)]: { test: old, from: origin.value } });
  draft.set(test);
  origin.set(from);
}
