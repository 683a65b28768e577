import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { isRecord } from '../../../src/formats/is-record.js';
import { Notes } from '../controls/notes.js';
import { Choice, type Option, textOf } from './field.js';
import { usePlace } from './form-context.js';
import { labelOf } from './labels.js';
import { type Path, valueAt } from './paths.js';
import { branchesOf, branchFor, type Schema, tagOf } from './schema.js';
import { type SchemaProps, ValueField } from './value-field.js';

interface FieldsProps extends SchemaProps {
  /** The keys in plain view, in this order. With them, the others fold under `moreLabel`. */
  first?: readonly string[];
  moreLabel?: string;
  /** Keys that have a control elsewhere. */
  without?: readonly string[];
  /** Between the keys in view and the fold. */
  children?: ComponentChildren;
}

/** A field for every key of an object's schema. */
export function Fields(props: FieldsProps): VNode {
  const { path, first, moreLabel = 'More', without = [] } = props;
  const { value, error, errors } = usePlace(path);
  const { properties = {} } = branchFor(props.schema, value);
  const keys = Object.keys(properties).filter(
    (key) => !without.includes(key) && !('const' in properties[key]) && !properties[key].readOnly,
  );
  const shown = first?.filter((key) => keys.includes(key)) ?? keys;
  const folded = keys.filter((key) => !shown.includes(key));
  const unknown = Object.keys(isRecord(value) ? value : {}).filter((key) => !(key in properties));
  const fieldOf = (key: string): VNode => (
    <Field key={key} schema={properties[key]} path={[...path, key]} />
  );
  return (
    <>
      <Notes tone="bad" lines={[error]} />
      {unknown.map((key) => (
        <UnknownKey key={key} path={[...path, key]} />
      ))}
      {shown.map(fieldOf)}
      {props.children}
      {folded.length > 0 && (
        <Fold
          label={moreLabel}
          setKeys={folded.filter((key) => valueAt(value, [key]) !== undefined)}
          isAtFault={errors.some((each) => folded.includes(String(each.path[path.length])))}
        >
          {folded.map(fieldOf)}
        </Fold>
      )}
    </>
  );
}

export function Field(props: SchemaProps): VNode {
  const { value } = usePlace(props.path);
  const branches = branchesOf(props.schema);
  const tag = branches && tagOf(branches);
  if (branches && tag !== undefined) return <Variant {...props} branches={branches} tag={tag} />;
  if (props.schema.items?.properties) return <Rows {...props} />;
  return branchFor(props.schema, value).properties ? (
    <Group {...props} />
  ) : (
    <ValueField {...props} />
  );
}

interface FoldProps {
  label: string;
  /** Named on the fold, so that nothing that was set is out of sight. */
  setKeys: string[];
  isAtFault: boolean;
  children: ComponentChildren;
}

function Fold({ label, setKeys, isAtFault, children }: FoldProps): VNode {
  const [isOpen, setOpen] = useState(false);
  useEffect(() => setOpen(isOpen || isAtFault), [isAtFault]);
  return (
    <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {label} <small>{setKeys.map((key) => labelOf(key).label).join(', ')}</small>
      </summary>
      {isOpen && children}
    </details>
  );
}

function Group({ schema, path, label }: SchemaProps): VNode {
  const { value, set, errors } = usePlace(path);
  const name = label ?? labelOf(String(path.at(-1))).label;
  const setKeys = Object.keys(isRecord(value) ? value : {});
  return (
    <Fold label={name} setKeys={setKeys} isAtFault={errors.length > 0}>
      {schema.description && <p class="hint">{schema.description}</p>}
      <Fields schema={schema} path={path} />
      {value !== undefined && (
        <button class="link" onClick={() => set(undefined)}>
          Clear “{name}”
        </button>
      )}
    </Fold>
  );
}

/** One of several kinds, each with its own keys: a waveform, a chamber. */
function Variant(props: SchemaProps & { branches: Schema[]; tag: string }): VNode {
  const { schema, path, label, branches, tag } = props;
  const { value, set, errors } = usePlace(path);
  const kinds = branches.map(({ properties = {} }) => textOf(properties[tag].const));
  const standard = textOf(branches[0].properties?.[tag].default);
  const kind =
    (isRecord(value) ? textOf(value[tag]).toLowerCase() : JSON.stringify(value ?? undefined)) ||
    standard;
  const absent = path.at(-1) === 'waveform' ? 'default (sine)' : 'none';
  const options = kinds.map((each): Option => [each, each]);
  return (
    <>
      <Choice
        label={label ?? labelOf(String(path.at(-1))).label}
        help={schema.description}
        error={errors.find((each) => (each.path.at(path.length) ?? tag) === tag)?.message}
        value={kind}
        options={standard === '' ? [['', absent], ...options] : options}
        onChange={(chosen) => set(chosen === '' ? undefined : { [tag]: chosen })}
      />
      {kinds.includes(kind) && (
        <div class="inset">
          <Fields key={kind} schema={branches[kinds.indexOf(kind)]} path={path} />
        </div>
      )}
    </>
  );
}

function Rows({ schema, path }: SchemaProps): VNode {
  const { value, set, error } = usePlace(path);
  const rows: unknown[] = Array.isArray(value) ? value : [];
  const { label } = labelOf(String(path.at(-1)));
  return (
    <>
      {rows.map((_, i) => (
        <fieldset key={i}>
          <legend>
            {label} {i + 1}
          </legend>
          <Fields schema={schema.items ?? {}} path={[...path, i]} />
          <button class="link" onClick={() => set(rows.toSpliced(i, 1))}>
            Remove
          </button>
        </fieldset>
      ))}
      <Notes tone="bad" lines={[error]} />
      <button class="link" onClick={() => set([...rows, {}])}>
        Add to “{label}”
      </button>
    </>
  );
}

/** From a file with a slip in it. */
export function UnknownKey({ path }: { path: Path }): VNode {
  const { set, error } = usePlace(path);
  return (
    <div>
      <Notes tone="bad" lines={[error ?? `Unknown key "${String(path.at(-1))}".`]} />
      <button class="link" onClick={() => set(undefined)}>
        Remove “{path.at(-1)}”
      </button>
    </div>
  );
}
