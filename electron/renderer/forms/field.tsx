import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';

export interface FieldProps {
  label: string;
  unit?: string;
  help?: string;
  error?: string;
}

interface ControlAttributes {
  id: string;
  'aria-invalid': boolean;
  'aria-describedby': string;
}

interface RowProps extends FieldProps {
  isWide?: boolean;
  children: (attributes: ControlAttributes) => ComponentChildren;
}

/** A label, a control and its unit, with the error under them. */
function Row({ label, unit, help, error, isWide, children }: RowProps): VNode {
  const id = useId();
  return (
    <div class={isWide ? 'field wide' : 'field'}>
      <label for={id} title={help} class={help && 'explained'}>
        {label}
      </label>
      {children({ id, 'aria-invalid': error !== undefined, 'aria-describedby': `${id}-note` })}
      <span class="unit">{unit}</span>
      <p id={`${id}-note`} class={error === undefined ? 'help' : 'error'}>
        {error ?? help}
      </p>
    </div>
  );
}

interface TextFieldProps<Value> extends FieldProps {
  value: unknown;
  parse: (text: string) => Value;
  onChange: (value: Value) => void;
  placeholder?: string;
  isWide?: boolean;
  suggestions?: readonly string[];
}

/** What was typed stays as it was typed, for as long as it means the value. */
export function TextField<Value>(props: TextFieldProps<Value>): VNode {
  const { value, parse, onChange, placeholder, suggestions } = props;
  const [typed, setTyped] = useState<string>();
  const isCurrent = typed !== undefined && JSON.stringify(parse(typed)) === JSON.stringify(value);
  return (
    <Row {...props}>
      {(attributes) => (
        <>
          <input
            {...attributes}
            type="text"
            autocomplete="off"
            spellcheck={false}
            list={suggestions && `${attributes.id}-list`}
            placeholder={placeholder}
            value={isCurrent ? typed : textOf(value)}
            onInput={({ currentTarget }) => {
              setTyped(currentTarget.value);
              onChange(parse(currentTarget.value));
            }}
          />
          {suggestions && (
            <datalist id={`${attributes.id}-list`}>
              {suggestions.map((suggestion) => (
                <option key={suggestion} value={suggestion} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Row>
  );
}

export type Option = readonly [value: string, text: string];

interface ChoiceProps extends FieldProps {
  value: string;
  options: readonly Option[];
  onChange: (value: string) => void;
}

export function Choice(props: ChoiceProps): VNode {
  const { value, options, onChange } = props;
  // A value from a file that is none of the options is shown, and not silently replaced.
  const all = options.some(([each]) => each === value) ? options : [[value, value], ...options];
  return (
    <Row {...props}>
      {(attributes) => (
        <select {...attributes} value={value} onChange={(e) => onChange(e.currentTarget.value)}>
          {all.map(([each, text]) => (
            <option key={each} value={each}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Row>
  );
}

interface SwitchProps extends FieldProps {
  isOn: boolean;
  onChange: (isOn: boolean) => void;
}

export function Switch(props: SwitchProps): VNode {
  const { isOn, onChange } = props;
  return (
    <Row {...props}>
      {(attributes) => (
        <input
          {...attributes}
          type="checkbox"
          checked={isOn}
          onChange={(event) => onChange(event.currentTarget.checked)}
        />
      )}
    </Row>
  );
}

export function textFrom(typed: string): string | undefined {
  return typed === '' ? undefined : typed;
}

export function textOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (Array.isArray(value) && value.every((item) => typeof item !== 'object'))
    return value.join(', ');
  return typeof value === 'string' ? value : JSON.stringify(value);
}
