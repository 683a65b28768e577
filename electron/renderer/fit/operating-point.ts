import type { Card } from '../../../src/cards/card.js';
import type { NumberOption, Typed } from '../forms/number-options.js';
import { kept, useStore } from '../state/store.js';

export const OPERATING_POINT: NumberOption[] = [
  { key: 'frequencyHz', label: 'Frequency', unit: 'Hz', isRequired: true },
  { key: 'bPeakT', label: 'Peak B', unit: 'T', isRequired: true },
];

const typedByForm = kept<Record<string, { path: string; typed: Typed } | undefined>>(
  'card-forms',
  {},
);

/** A form's fields. They hold for one card, so that a density typed for one never reaches another. */
export function useCardForm(
  form: string,
  path: string,
  initial: Typed,
): [Typed, (typed: Typed) => void] {
  const all = useStore(typedByForm);
  const own = all[form];
  return [
    own?.path === path ? own.typed : initial,
    (typed) => typedByForm.set({ ...all, [form]: { path, typed } }),
  ];
}

/** A point inside the card's data. */
export function pointWithin({ loss, lamination }: Card, end: 'min' | 'max'): Typed {
  const range = (loss ?? lamination)?.range;
  const bPeakT = range ? Math.min(Math.max(1, range.bPeakT.min), range.bPeakT.max) : 1;
  return {
    frequencyHz: Number((range?.frequencyHz[end] ?? 50).toPrecision(4)),
    bPeakT: Number(bPeakT.toPrecision(3)),
  };
}
