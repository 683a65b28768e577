import type { VNode } from 'preact';
import type { Catalogue } from '../../../server/messages.js';
import { isRecord } from '../../../src/formats/is-record.js';
import { capitalised } from '../../../src/text.js';
import { Choice, type Option, TextField, textOf } from '../forms/field.js';
import { usePlace } from '../forms/form-context.js';
import { valueAt } from '../forms/paths.js';
import { Fields } from '../forms/schema-fields.js';
import { branchFor, type Schema, schemaOfKey } from '../forms/schema.js';
import { jsonFrom } from '../forms/value-field.js';
import { useStore } from '../state/store.js';
import { files, nameOf } from '../state/workspace.js';
import { Devices } from './devices.js';

const PATH = ['rig', 'instrument'];
const OPTIONS = [...PATH, 'options'];

export function Instrument({ schema, catalogue }: { schema: Schema; catalogue: Catalogue }): VNode {
  const instrument = usePlace(PATH);
  const { value, error } = usePlace([...PATH, 'driver']);
  const options = usePlace(OPTIONS);
  const driver = catalogue.drivers.find(({ name }) => name === value);
  const optionsSchema: Schema | undefined = driver?.optionsSchema;
  const isSimulated = value === 'simulated';
  const choose = (name: string): void =>
    instrument.set({
      ...(isRecord(instrument.value) && instrument.value),
      driver: name,
      options: {},
    });
  return (
    <>
      <Choice
        label="Instrument"
        help={driver && `${capitalised(driver.summary)}.`}
        error={error}
        value={textOf(value)}
        options={catalogue.drivers.map(({ name }): Option => [name, name])}
        onChange={choose}
      />
      {optionsSchema && isSimulated && (
        <Material schema={schemaOfKey(optionsSchema, options.value, 'material')} />
      )}
      {optionsSchema ? (
        <Fields
          key={value}
          schema={optionsSchema}
          path={OPTIONS}
          first={optionsSchema.required ?? []}
          without={isSimulated ? ['material', 'realTime'] : []}
          moreLabel={isSimulated ? 'Flaws and faults of the simulated bench' : 'More options'}
        />
      ) : (
        <TextField
          label="Options"
          help="As JSON, for your own driver."
          error={options.errors.at(0)?.message}
          isWide
          value={options.value}
          parse={jsonFrom}
          onChange={options.set}
        />
      )}
      <Fields
        schema={schema}
        path={PATH}
        first={[]}
        without={['driver', 'options']}
        moreLabel="Watchdog"
      />
      <Devices />
    </>
  );
}

/** One of the simulator's own, or the twin of a card. */
function Material({ schema }: { schema: Schema }): VNode {
  const { value, set, errors } = usePlace([...OPTIONS, 'material']);
  const names = (branchFor(schema, undefined).enum ?? []).map(textOf);
  const cards = useStore(files).cards.map(({ path }): Option => [path, `Card ${nameOf(path)}`]);
  return (
    <Choice
      label="Simulated material"
      error={errors.at(0)?.message}
      value={textOf(valueAt(value, ['card']) ?? value ?? schema.default)}
      options={[...names.map((name): Option => [name, name]), ...cards]}
      onChange={(chosen) => set(names.includes(chosen) ? chosen : { card: chosen })}
    />
  );
}
