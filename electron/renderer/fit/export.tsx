import type { VNode } from 'preact';
import type { Replies } from '../../../server/messages.js';
import { capitalised } from '../../../src/text.js';
import { Awaited, Notes } from '../controls/notes.js';
import { numberText } from '../controls/numbers.js';
import { Facts, Panel } from '../controls/panel.js';
import { TextField, textFrom, textOf } from '../forms/field.js';
import { NumberFields, type NumberOption, numbersOf } from '../forms/number-options.js';
import { kept, useStore } from '../state/store.js';
import { download, urlOf } from '../state/transfer.js';
import { useReply } from '../state/use-reply.js';
import type { CardProps } from './fit-and-export.js';
import { PROPERTIES } from './fitting.js';
import { useCardForm } from './operating-point.js';

const NUMBERS: NumberOption[] = [
  {
    key: 'frequencyHz',
    label: 'Frequency',
    unit: 'Hz',
    help: "The solver's formula is fitted near it.",
  },
  {
    key: 'minBPeakT',
    label: 'Fit from',
    unit: 'T',
    help: "Lower points are left out of the solver's formula.",
  },
  { key: 'temperatureC', label: 'Temperature', unit: '°C', isSigned: true },
  { key: 'stackingFactor', label: 'Stacking factor' },
  ...PROPERTIES,
  {
    key: 'areaM2',
    label: 'Core area',
    unit: 'mm²',
    perUnit: 1e6,
    help: 'For a circuit simulator.',
  },
  {
    key: 'pathLengthM',
    label: 'Core path',
    unit: 'mm',
    perUnit: 1e3,
    help: 'For a circuit simulator.',
  },
  {
    key: 'materialNumber',
    label: 'Material number',
    help: 'For a solver that numbers its materials.',
  },
];
const PREVIEW_CHARACTERS = 100_000;

const chosenFormat = kept('format', 'femm');

export function Export({ view: { path, card }, catalogue }: CardProps): VNode {
  const format = useStore(chosenFormat);
  const [typed, setTyped] = useCardForm('export', path, {});
  const numbers = numbersOf(NUMBERS, typed);
  const [name, materialKind] = [typed.name, typed.materialKind].map((text) =>
    textFrom(textOf(text)),
  );
  const request = numbers && { path, format, options: { ...numbers, name, materialKind } };
  const answer = useReply('card.export', request, { delayMs: 150 });
  const ready = answer.isPending ? undefined : answer.result;
  const text = (key: string, label: string, placeholder?: string): VNode => (
    <TextField
      {...{ label, placeholder }}
      value={typed[key]}
      parse={textFrom}
      onChange={(value) => setTyped({ ...typed, [key]: value })}
    />
  );
  const footer = (
    <div class="row">
      <a class="grow" href={urlOf(path)} download>
        The card itself, as JSON
      </a>
      <button
        class="primary big"
        disabled={!ready}
        onClick={() => ready && download(ready.fileName, ready.text)}
      >
        Download
      </button>
    </div>
  );
  return (
    <div class="export">
      <Panel title="Solver">
        {catalogue.formats.map(({ name: each, summary }) => {
          const [solver, ...what] = summary.split(', ');
          return (
            <button
              key={each}
              class="entry"
              aria-current={each === format}
              onClick={() => chosenFormat.set(each)}
            >
              <strong>{solver}</strong>
              <small>{capitalised(what.join(', '))}</small>
            </button>
          );
        })}
      </Panel>
      <Panel
        title="Preview"
        tools={<small class="clipped">{ready?.fileName}</small>}
        footer={footer}
      >
        <Awaited answer={answer}>{(exported) => <Preview exported={exported} />}</Awaited>
      </Panel>
      <Panel title="Options">
        {text('name', 'Name', card.name)}
        <NumberFields
          options={NUMBERS}
          typed={typed}
          defaults={card.material}
          onChange={setTyped}
        />
        {text('materialKind', 'Material kind')}
        <Notes lines={ready?.notes} />
      </Panel>
    </div>
  );
}

function Preview({
  exported: { text, refit, warnings },
}: {
  exported: Replies['card.export'];
}): VNode {
  const { rmsPercent, maxPercent } = refit?.error ?? {};
  return (
    <>
      <Notes tone="warn" lines={warnings} />
      <Facts
        rows={[
          [
            "The solver's formula misses the data by",
            refit && `${numberText(rmsPercent, 2)} % rms, ${numberText(maxPercent, 2)} % at worst`,
          ],
        ]}
      />
      <pre tabIndex={0} aria-label="The exported text">
        {text.slice(0, PREVIEW_CHARACTERS)}
        {text.length > PREVIEW_CHARACTERS && '\n… The download has the rest.'}
      </pre>
    </>
  );
}
