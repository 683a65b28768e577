import type { VNode } from 'preact';
import { isRecord } from '../../../src/formats/is-record.js';
import { Notes } from '../controls/notes.js';
import { Choice } from '../forms/field.js';
import { usePlace } from '../forms/form-context.js';
import { labelOf } from '../forms/labels.js';
import { numberAt } from '../forms/paths.js';
import { Fields, UnknownKey } from '../forms/schema-fields.js';
import { type Schema, schemaOfKey } from '../forms/schema.js';

const PATH = ['rig', 'channels'];
const OPTIONAL = ['hCoil', 'outerHCoil'];
const FIRST = ['output', 'input', 'shuntOhm', 'areaTurnsM2', 'gain'];

type ChannelSet = Record<string, unknown>;

export function Channels({ schema }: { schema: Schema }): VNode {
  const { value, set, error, errors } = usePlace(PATH);
  const channels = isRecord(value) ? value : {};
  const isTwoAxis = 'bCoilX' in channels;
  const toAdd = isTwoAxis ? undefined : OPTIONAL.find((key) => !(key in channels));
  const missing = errors.flatMap(({ path }) => (path.length > 2 ? String(path[2]) : []));
  return (
    <>
      <Notes tone="bad" lines={[error]} />
      {isTwoAxis && (
        <Choice
          label="Magnetiser"
          value={'driveU' in channels ? 'UVW' : 'XY'}
          options={[
            ['XY', 'two yokes'],
            ['UVW', 'three phases'],
          ]}
          onChange={(axes) => set(withDrives(channels, axes.split('')))}
        />
      )}
      {[...new Set([...Object.keys(channels), ...missing])].map((key) => {
        const own = schemaOfKey(schema, channels, key);
        if (!own.properties) return <UnknownKey key={key} path={[...PATH, key]} />;
        return (
          <fieldset key={key}>
            <legend>{labelOf(key, true).label}</legend>
            <Fields schema={own} path={[...PATH, key]} first={FIRST} />
            {OPTIONAL.includes(key) && <Remove name={key} />}
          </fieldset>
        );
      })}
      {toAdd !== undefined && (
        <button
          class="link"
          onClick={() => set({ ...channels, [toAdd]: { input: freeInput(channels) } })}
        >
          Add {toAdd === 'hCoil' ? 'an H coil' : 'an outer H coil'}
        </button>
      )}
    </>
  );
}

function Remove({ name }: { name: string }): VNode {
  const { set } = usePlace([...PATH, name]);
  return (
    <button class="link" onClick={() => set(undefined)}>
      Remove
    </button>
  );
}

function freeInput(channels: ChannelSet): number {
  return (
    1 + Math.max(-1, ...Object.values(channels).map((each) => numberAt(each, ['input']) ?? -1))
  );
}

/** The coils stay, and the drives and shunts pass to the new axes in order. */
function withDrives(channels: ChannelSet, axes: string[]): ChannelSet {
  const entries = Object.entries(channels);
  const ofKind = (kind: string): unknown[] =>
    entries.filter(([key]) => key.startsWith(kind)).map(([, channel]) => channel);
  const shuntOhm = numberAt(ofKind('current'), [0, 'shuntOhm']);
  return Object.fromEntries([
    ...axes.map((axis, i) => [`drive${axis}`, ofKind('drive')[i] ?? { output: i }] as const),
    ...axes.map(
      (axis, i) =>
        [
          `current${axis}`,
          ofKind('current')[i] ?? { input: freeInput(channels), shuntOhm },
        ] as const,
    ),
    ...entries.filter(([key]) => !/^(drive|current)/.test(key)),
  ]);
}
