import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { FieldError } from '../../../server/messages.js';
import { labelOf } from './labels.js';
import { type Path, valueAt } from './paths.js';

/** The document that a schema's fields edit. */
interface Form {
  root: unknown;
  errors: readonly FieldError[];
  edit: (path: Path, value: unknown) => void;
  /** Values to offer for a key, such as the serial ports that were found. */
  suggestions: Record<string, string[] | undefined>;
}

export const FormContext = createContext<Form>({
  root: undefined,
  errors: [],
  edit: () => undefined,
  suggestions: {},
});

interface Place {
  value: unknown;
  set: (value: unknown) => void;
  /** Of this key itself. */
  error?: string;
  /** Of this key and all inside it. */
  errors: FieldError[];
}

export function usePlace(path: Path): Place {
  const form = useContext(FormContext);
  const errors = form.errors
    .filter((error) => path.every((key, i) => error.path[i] === key))
    .map((error) => ({ ...error, message: underField(error.message) }));
  return {
    value: valueAt(form.root, path),
    set: (value) => form.edit(path, value),
    error: errors.find((error) => error.path.length === path.length)?.message,
    errors,
  };
}

/** A form has no keys, and its label is the subject of the sentence. */
function underField(message: string): string {
  return message
    .replace('Is missing. Give a set of keys and values.', 'Fill this in.')
    .replace(/^Is missing\. /, '')
    .replace(/(?<![\w"./-])[a-z]+(?:[A-Z][a-z]*\d?)+(?![\w"/-]|\.\w)/g, (key) =>
      labelOf(key).unit === undefined || key.length < 5 ? key : `“${labelOf(key).label}”`,
    );
}
