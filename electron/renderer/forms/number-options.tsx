import type { VNode } from 'preact';
import { TextField } from './field.js';
import { numberFrom } from './typed-numbers.js';

/** A number of a request, as a field. */
export interface NumberOption {
  key: string;
  label: string;
  unit?: string;
  help?: string;
  /** Typed units to one of the request's: 1000 for millimetres. */
  perUnit?: number;
  isSigned?: boolean;
  isRequired?: boolean;
}

/** As typed: a number, or text that is none yet. */
export type Typed = Record<string, unknown>;

interface NumberFieldsProps {
  options: readonly NumberOption[];
  typed: Typed;
  /** What holds where a field is empty, in the request's units. */
  defaults?: Record<string, number | undefined>;
  onChange: (typed: Typed) => void;
}

export function NumberFields({ options, typed, defaults, onChange }: NumberFieldsProps): VNode {
  return (
    <>
      {options.map((option) => {
        const { key, label, unit, help, perUnit = 1 } = option;
        const fallback = defaults?.[key];
        return (
          <TextField
            key={key}
            {...{ label, unit, help }}
            value={typed[key]}
            placeholder={fallback ? String(Number((fallback * perUnit).toPrecision(5))) : undefined}
            error={errorOf(option, typed[key])}
            parse={numberFrom}
            onChange={(value) => onChange({ ...typed, [key]: value })}
          />
        );
      })}
    </>
  );
}

/** In the request's units. Nothing while a field is at fault. */
export function numbersOf(
  options: readonly NumberOption[],
  typed: Typed,
): Record<string, number> | undefined {
  if (options.some((option) => errorOf(option, typed[option.key]))) return undefined;
  return Object.fromEntries(
    options.flatMap(({ key, perUnit = 1 }) => {
      const value = typed[key];
      return typeof value === 'number' ? [[key, value / perUnit]] : [];
    }),
  );
}

function errorOf({ isSigned, isRequired }: NumberOption, value: unknown): string | undefined {
  if (value === undefined) return isRequired ? 'Give a number.' : undefined;
  if (typeof value !== 'number') return 'Must be a number, such as 0.35.';
  return isSigned || value > 0 ? undefined : `Must be above 0, not ${value}.`;
}
