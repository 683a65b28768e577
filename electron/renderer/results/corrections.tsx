import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Reading } from '../../../server/messages.js';
import { isRecord } from '../../../src/formats/is-record.js';
import { STATED_COLUMNS, STATED_UNITS } from '../../../src/formats/options.js';
import { capitalised } from '../../../src/text.js';
import { Panel } from '../controls/panel.js';
import { Choice, type Option, Switch, TextField, textFrom, textOf } from '../forms/field.js';
import { NumberFields, type NumberOption, numbersOf } from '../forms/number-options.js';
import { type Path, valueAt, withValue } from '../forms/paths.js';
import { draft } from '../state/draft.js';
import { correctSelection } from '../state/selection.js';
import { useStore } from '../state/store.js';
import { files, nameOf } from '../state/workspace.js';

interface CorrectionsProps {
  reading: Reading;
  columnNames: string[];
  hasFiles: boolean;
}

const FREQUENCY: NumberOption = {
  key: 'frequencyHz',
  label: 'Frequency',
  unit: 'Hz',
  help: 'Of data that give none.',
};
const DENSITY: NumberOption = {
  key: 'densityKgPerM3',
  label: 'Density',
  unit: 'kg/m³',
  help: "In place of a file's own.",
};
const RECORDING: NumberOption[] = [
  { key: 'shuntOhm', label: 'Shunt', unit: 'Ω', help: "Or a current probe's volts per ampere." },
  { key: 'sampleRateHz', label: 'Sample rate', unit: 'Hz', help: 'In place of a time column.' },
  {
    key: 'integratorS',
    label: 'Integrator',
    unit: 's',
    help: 'Its time constant, if the second channel has one.',
  },
  { key: 'currentScale', label: 'Current scale', isSigned: true },
  {
    key: 'secondaryScale',
    label: 'Secondary scale',
    isSigned: true,
    help: '-1 undoes a reversed winding.',
  },
];
const AS_FOUND: Option = ['', 'as found'];

export function Corrections({ reading, columnNames, hasFiles }: CorrectionsProps): VNode {
  const [typed, setTyped] = useState<Record<string, unknown>>(reading);
  const { calibrations } = useStore(files);
  const set = (path: Path) => (value: unknown) =>
    setTyped(withValue(typed, path, value) as typeof typed);
  const isSound = numbersOf([FREQUENCY, DENSITY, ...RECORDING], typed) !== undefined;
  const text = (label: string, path: Path, suggestions?: string[], help?: string): VNode => (
    <TextField
      {...{ label, suggestions, help }}
      value={valueAt(typed, path)}
      parse={textFrom}
      onChange={set(path)}
    />
  );
  const choice = (label: string, key: string, options: Option[]): VNode => (
    <Choice
      label={label}
      value={textOf(typed[key])}
      options={[AS_FOUND, ...options]}
      onChange={(value) => set([key])(textFrom(value))}
    />
  );
  const flag = (label: string, key: string, value: unknown = true): VNode => (
    <Switch
      label={label}
      isOn={key in typed}
      onChange={(isOn) => set([key])(isOn ? value : undefined)}
    />
  );
  const apply = (): void => {
    const isStated = (value: unknown): boolean =>
      value !== undefined && !(isRecord(value) && Object.keys(value).length === 0);
    correctSelection(
      Object.fromEntries(Object.entries(typed).filter(([, value]) => isStated(value))),
    );
  };
  const footer = (
    <div class="row end">
      <button disabled={Object.keys(reading).length === 0} onClick={() => correctSelection({})}>
        Undo all
      </button>
      <button
        class="primary"
        disabled={!isSound || JSON.stringify(typed) === JSON.stringify(reading)}
        onClick={apply}
      >
        Read again
      </button>
    </div>
  );
  return (
    <Panel title="Correct the reading" footer={footer}>
      <NumberFields
        options={hasFiles ? [FREQUENCY, DENSITY] : [DENSITY]}
        typed={typed}
        onChange={setTyped}
      />
      {hasFiles ? (
        <>
          {text(
            'Sheet',
            ['sheet'],
            undefined,
            'Read only this sheet of a workbook, or group of a TDMS file.',
          )}
          {choice('Decimal mark', 'decimal', [
            ['point', 'point: 1.5'],
            ['comma', 'comma: 1,5'],
          ])}
          {choice('Cells hold', 'cells', [
            ['loss', 'loss'],
            ['b', 'B'],
            ['j', 'J'],
            ['h', 'H'],
          ])}
          {flag('Peak to peak', 'peakToPeak')}
          <details open={'columns' in reading}>
            <summary>Columns, by heading or number</summary>
            {STATED_COLUMNS.map((key) =>
              text(`${capitalised(key)} column`, ['columns', key], columnNames),
            )}
          </details>
          <details open={'units' in reading}>
            <summary>Units</summary>
            {STATED_UNITS.map((key) => text(`${capitalised(key)} unit`, ['units', key]))}
          </details>
          <h3>For a recording of volts</h3>
          {flag('Specimen from Set up', 'specimen', draft.value?.specimen)}
          {isRecord(typed.specimen) && (
            <p class="hint">
              As it was when ticked: {textOf(typed.specimen.name ?? typed.specimen.fixture)}, with{' '}
              {textOf(typed.specimen.primaryTurns)} and {textOf(typed.specimen.secondaryTurns)}{' '}
              turns.
            </p>
          )}
          <NumberFields options={RECORDING} typed={typed} onChange={setTyped} />
          {flag('Allow clipping', 'allowClipping')}
        </>
      ) : (
        <Choice
          label="Calibration"
          help="The run is computed again from its raw volts."
          value={textOf(typed.calibrations)}
          options={[
            ['', "the run's own"],
            ...calibrations.map(({ path }): Option => [path, nameOf(path)]),
          ]}
          onChange={(path) => set(['calibrations'])(path === '' ? undefined : [path])}
        />
      )}
    </Panel>
  );
}
