import type { VNode } from 'preact';
import type { Catalogue, Draft } from '../../../server/messages.js';
import { Notes } from '../controls/notes.js';
import { Panel } from '../controls/panel.js';
import { Wiring } from '../drawings/wiring.js';
import { Switch } from '../forms/field.js';
import { usePlace } from '../forms/form-context.js';
import { Fields } from '../forms/schema-fields.js';
import { type Schema, schemaOfKey } from '../forms/schema.js';
import { calibrationsOf, setCalibrationUsed } from '../state/draft.js';
import { view } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { files, nameOf } from '../state/workspace.js';
import { Channels } from './channels.js';
import { Instrument } from './instrument.js';

interface BenchProps {
  test: Draft;
  schema: Schema;
  catalogue: Catalogue;
}

const LAID_OUT = ['instrument', 'amplifier', 'channels', 'limits', 'calibration'];

export function BenchPanel({ test, schema, catalogue }: BenchProps): VNode {
  const of = (key: string): { schema: Schema; path: string[] } => ({
    schema: schemaOfKey(schema, test.rig, key),
    path: ['rig', key],
  });
  return (
    <Panel title="Bench">
      <Wiring test={test} />
      <Instrument schema={of('instrument').schema} catalogue={catalogue} />
      <h3>Limits, peak</h3>
      <Fields {...of('limits')} />
      <h3>Amplifier</h3>
      <Fields
        {...of('amplifier')}
        first={['mode', 'gain', 'coupling']}
        moreLabel="Remote control"
      />
      <h3>Channels</h3>
      <Channels schema={of('channels').schema} />
      <h3>Calibration</h3>
      <Calibrations test={test} />
      <h3>Chamber and accuracy</h3>
      <Fields schema={schema} path={['rig']} without={LAID_OUT} />
    </Panel>
  );
}

function Calibrations({ test }: { test: Draft }): VNode {
  const used = calibrationsOf(test);
  const paths = new Set([...used, ...useStore(files).calibrations.map(({ path }) => path)]);
  const { errors } = usePlace(['rig', 'calibration']);
  return (
    <>
      {[...paths].map((path) => (
        <Switch
          key={path}
          label={nameOf(path)}
          isOn={used.includes(path)}
          onChange={(isOn) => setCalibrationUsed(path, isOn)}
        />
      ))}
      <Notes tone="bad" lines={errors.map(({ message }) => message)} />
      {used.length === 0 && (
        <p class="hint">
          None is in use, so the sensors' errors count as uncertainty.{' '}
          <button class="link" onClick={() => view.set('Calibrate')}>
            Calibrate the bench
          </button>
        </p>
      )}
    </>
  );
}
