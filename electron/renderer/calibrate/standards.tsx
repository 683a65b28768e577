import type { VNode } from 'preact';
import type { Params, ProcedureView } from '../../../server/messages.js';
import { NumberFields, type NumberOption, numbersOf, type Typed } from '../forms/number-options.js';
import { kept, useStore } from '../state/store.js';

type TypedStandards = Record<string, Typed | undefined>;

/** By the wiring that uses each. */
export const typedStandards = kept<TypedStandards>('standards', {});

/** A value is of no use without its uncertainty, so either one makes both needed. */
function optionsOf(typed: Typed, unit?: string): NumberOption[] {
  const isRequired = Object.values(typed).some((value) => value !== undefined);
  return [
    { key: 'value', label: 'Certified value', unit, isRequired },
    { key: 'standardUncertainty', label: 'Standard uncertainty', unit, isRequired },
  ];
}

export function Standard({ wiring, unit }: { wiring: string; unit: string }): VNode {
  const all = useStore(typedStandards);
  const typed = all[wiring] ?? {};
  return (
    <div class="standard">
      <NumberFields
        options={optionsOf(typed, unit)}
        typed={typed}
        onChange={(changed) => typedStandards.set({ ...all, [wiring]: changed })}
      />
    </div>
  );
}

/** Nothing while a field is at fault. */
export function standardsFor(
  steps: ProcedureView['steps'],
  all: TypedStandards,
): Params<'calibration.start'>['standards'] {
  const standards: Record<string, { value: number; standardUncertainty: number }> = {};
  for (const { wiring } of steps) {
    const typed = all[wiring] ?? {};
    const numbers = numbersOf(optionsOf(typed), typed);
    if (!numbers) return undefined;
    const { value, standardUncertainty } = numbers;
    if ('value' in numbers) standards[wiring] = { value, standardUncertainty };
  }
  return standards;
}
