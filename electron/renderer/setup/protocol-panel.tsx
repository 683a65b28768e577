import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { isRecord } from '../../../src/formats/is-record.js';
import { Panel } from '../controls/panel.js';
import { Choice, type Option } from '../forms/field.js';
import { usePlace } from '../forms/form-context.js';
import { valueAt, withValue } from '../forms/paths.js';
import { Field, Fields } from '../forms/schema-fields.js';
import { schemaOfKey } from '../forms/schema.js';
import { fixtureOf } from '../state/draft.js';
import { Forecast } from './forecast.js';
import type { SectionProps } from './specimen-panel.js';
import { Start } from './start.js';

const PEAKS: Option[] = [
  ['bPeakT', 'flux density B'],
  ['jPeakT', 'polarisation J'],
  ['hPeakAPerM', 'field H'],
];
const TWO_AXES_ONLY = ['axisRatios', 'anglesDeg'];
const ONE_AXIS_ONLY = ['jPeakT', 'hPeakAPerM', 'rateTPerS', 'biasAPerM', 'conformity'];

export function ProtocolPanel({ test, schema, check }: SectionProps): VNode {
  const { value, set } = usePlace(['protocol']);
  const protocol = isRecord(value) ? value : {};
  const isTwoAxis = fixtureOf(test) === 'rotational';
  const peaks = PEAKS.map(([key]) => key);
  const isThere = (key: string): boolean => key in protocol;
  const [chosen, setChosen] = useState('bPeakT');
  const peak = peaks.find(isThere) ?? chosen;
  // An emptied field has no key, and must not then turn into another quantity's.
  useEffect(() => setChosen(peak), [peak]);
  const control = (key: string): void => {
    // Tesla are never taken for amperes per metre, or the reverse.
    const levels = [key, peak].includes('hPeakAPerM') ? undefined : valueAt(protocol, [peak]);
    setChosen(key);
    set(withValue(withValue(protocol, [peak], undefined), [key], levels));
  };
  // A key that does not belong stays in view while it is set, with its error.
  const foreign = [...(isTwoAxis ? ONE_AXIS_ONLY : TWO_AXES_ONLY), ...peaks].filter(
    (key) => !isThere(key),
  );
  return (
    <Panel title="Protocol" footer={<Start test={test} check={check} />}>
      {!isTwoAxis && (
        <Choice label="Set the peak of" value={peak} options={PEAKS} onChange={control} />
      )}
      <Field key={peak} schema={schemaOfKey(schema, protocol, peak)} path={['protocol', peak]} />
      <Fields
        schema={schema}
        path={['protocol']}
        first={['frequenciesHz', ...TWO_AXES_ONLY, 'waveform']}
        without={[peak, 'locus', ...foreign]}
        moreLabel={
          isTwoAxis ? 'Temperature, tolerance and more' : 'Temperature, bias, tolerance and more'
        }
      />
      <Forecast check={check} />
    </Panel>
  );
}
