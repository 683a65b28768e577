import type { Params } from '../../../server/messages.js';
import { messageOf } from '../../../src/errors.js';
import { type NumberOption, numbersOf, type Typed } from '../forms/number-options.js';
import { ask, type Progress, Refused } from '../state/connection.js';
import { view } from '../state/navigation.js';
import { readingOf, selection } from '../state/selection.js';
import { kept, Store } from '../state/store.js';

export const PROPERTIES: NumberOption[] = [
  { key: 'densityKgPerM3', label: 'Density', unit: 'kg/m³' },
  { key: 'thicknessM', label: 'Thickness', unit: 'mm', perUnit: 1000, help: 'Of one sheet.' },
  { key: 'conductivitySPerM', label: 'Conductivity', unit: 'S/m', help: 'A steel has about 2e6.' },
];
export const FIT_NUMBERS: NumberOption[] = [
  ...PROPERTIES,
  {
    key: 'saturationT',
    label: 'Saturation',
    unit: 'T',
    help: 'Where the continued curve levels off.',
  },
];

interface FitChoices {
  /** By family. */
  models: Record<string, string | undefined>;
  dropOutliers?: boolean;
  /** What describes the material holds only for the data that it was typed for. */
  material?: { paths: string[]; typed: Typed };
}

export const fitChoices = kept<FitChoices>('fit-choices', { models: {} });
/** Without one, the newest is shown, as after a reload during a fit. */
export const cardPath = kept<string | undefined>('card', undefined);
export const cardTab = kept('card-tab', 'Models');
export const fitting = new Store<{ progress?: Progress; cancel?: () => void; error?: string }>({});

export function materialFor({ material }: FitChoices, paths: readonly string[]): Typed {
  return material?.paths.some((path) => paths.includes(path)) ? material.typed : {};
}

export function fitNow(paths: string[]): void {
  selection.set(paths);
  view.set('Fit and export');
  const choices = fitChoices.value;
  const typed = materialFor(choices, paths);
  const numbers = numbersOf(FIT_NUMBERS, typed);
  if (fitting.value.cancel || !numbers) return;
  void fit(paths, {
    ...numbers,
    name: typeof typed.name === 'string' ? typed.name : undefined,
    model: Object.values(choices.models).filter((name) => name !== undefined),
    dropOutliers: choices.dropOutliers,
  });
}

async function fit(paths: string[], options: Params<'fit'>['options']): Promise<void> {
  const abort = new AbortController();
  const onProgress = (progress: Progress): void =>
    fitting.set({ progress, cancel: () => abort.abort() });
  onProgress({ message: 'Reading the data' });
  cardPath.set(undefined);
  try {
    const request = { paths, reading: readingOf(paths), options };
    const { path } = await ask('fit', request, { signal: abort.signal, onProgress });
    cardPath.set(path);
    cardTab.set('Models');
    fitting.set({});
  } catch (error) {
    const isCancelled = error instanceof Refused && error.kind === 'cancelled';
    fitting.set({ error: isCancelled ? undefined : messageOf(error) });
  }
}
