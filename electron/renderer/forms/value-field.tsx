import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import {
  Choice,
  type FieldProps,
  type Option,
  Switch,
  TextField,
  textFrom,
  textOf,
} from './field.js';
import { FormContext, usePlace } from './form-context.js';
import { labelOf } from './labels.js';
import type { Path } from './paths.js';
import { branchesOf, type Schema } from './schema.js';
import { LIST_HELP, numberFrom, numbersFrom } from './typed-numbers.js';

export interface SchemaProps {
  schema: Schema;
  path: Path;
  label?: string;
}

/** The field of a key that holds one value or a list of them. */
export function ValueField({ schema, path, label }: SchemaProps): VNode {
  const { value, set, errors } = usePlace(path);
  const key = String(path.at(-1));
  const { suggestions } = useContext(FormContext);
  const named = labelOf(key);
  const field: FieldProps = {
    label: label ?? named.label,
    unit: named.unit,
    help: schema.description,
    error: errors.at(0)?.message,
  };
  const fallback = textOf(schema.default);
  if (schema.type === 'boolean')
    return <Switch {...field} isOn={(value ?? schema.default) === true} onChange={set} />;

  const choices = choicesOf(schema);
  if (choices) {
    const options = choices.map((choice): Option => [textOf(choice), textOf(choice)]);
    return (
      <Choice
        {...field}
        value={textOf(value) || fallback}
        options={fallback === '' ? [['', '–'], ...options] : options}
        onChange={(text) => set(choices.find((choice) => textOf(choice) === text))}
      />
    );
  }
  const text = { ...field, value, placeholder: fallback, onChange: set };
  if (isNumeric(schema)) return <TextField {...text} parse={numberFrom} />;
  if (schema.items && isNumeric(schema.items)) {
    const error = typeof value === 'string' ? LIST_HELP : field.error;
    const help = `${field.help ?? ''} ${LIST_HELP}`.trim();
    return <TextField {...text} {...{ error, help }} isWide parse={numbersFrom} />;
  }
  if (schema.items?.type === 'string')
    return <TextField {...text} isWide parse={(typed) => typed.match(/[^\s,]+/g) ?? undefined} />;
  if (schema.type === 'string')
    return <TextField {...text} isWide parse={textFrom} suggestions={suggestions[key]} />;
  return <TextField {...text} isWide parse={jsonFrom} />;
}

function isNumeric({ type }: Schema): boolean {
  return type === 'number' || type === 'integer';
}

function choicesOf(schema: Schema): unknown[] | undefined {
  const branches = branchesOf(schema);
  return branches?.every((branch) => 'const' in branch)
    ? branches.map((branch) => branch.const)
    : schema.enum;
}

export function jsonFrom(typed: string): unknown {
  try {
    return JSON.parse(typed);
  } catch {
    return textFrom(typed);
  }
}
