import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type {
  AnalysedInput,
  FileSummary,
  Reading as Stated,
  Replies,
} from '../../../server/messages.js';
import { capitalised } from '../../../src/text.js';
import { Awaited, Notes } from '../controls/notes.js';
import { Panel } from '../controls/panel.js';
import { type Column, Table } from '../controls/table.js';
import { resultsTab } from '../state/selection.js';
import { useStore } from '../state/store.js';
import { type Answer, useReply } from '../state/use-reply.js';
import { files, nameOf } from '../state/workspace.js';
import { Corrections } from './corrections.js';

interface ReadingProps {
  paths: string[];
  reading: Stated;
  answer: Answer<Replies['analyze']>;
}

const COLUMNS: Column<FileSummary['tables'][number]['columns'][number]>[] = [
  { heading: 'No.', value: ({ position }) => position },
  { heading: 'Heading', value: ({ name }) => name },
  { heading: 'Its heading means', value: ({ quantity }) => quantity },
  { heading: 'Unit', value: ({ unit }) => unit },
  { heading: 'Least', value: ({ min }) => min },
  { heading: 'Most', value: ({ max }) => max },
];

/** What was understood of each input, beside the means to correct it. */
export function Reading({ paths, reading, answer }: ReadingProps): VNode {
  const { runs } = useStore(files);
  const dataPaths = paths.filter((path) => runs.every((run) => run.path !== path));
  const [picked, setPicked] = useState<string>();
  const path = dataPaths.find((each) => each === picked) ?? dataPaths.at(0);
  const { sheet, decimal } = reading;
  const described = useReply(
    'describe',
    path === undefined ? undefined : { path, reading: { sheet, decimal } },
  );
  const tables = described.result?.tables ?? [];
  const names = [...new Set(tables.flatMap(({ columns }) => columns.map(({ name }) => name)))];
  return (
    <div class="split wide-first">
      <Panel title="What was understood">
        <Awaited answer={answer}>
          {({ inputs }) => inputs.map((input) => <Understood key={input.path} input={input} />)}
        </Awaited>
        {path !== undefined && (
          <>
            <div class="row">
              <h3 class="grow">
                What the file holds{described.result && `: ${described.result.layout}`}
              </h3>
              {dataPaths.length > 1 && (
                <select
                  aria-label="File"
                  value={path}
                  onChange={(e) => setPicked(e.currentTarget.value)}
                >
                  {dataPaths.map((each) => (
                    <option key={each}>{each}</option>
                  ))}
                </select>
              )}
            </div>
            {tables.map(({ place, rowCount, columns }, i) => (
              <details key={place} open={i === 0}>
                <summary>
                  {within(path, place)} <small>{rowCount} rows</small>
                </summary>
                <Table label={`Columns of ${place}`} columns={COLUMNS} rows={columns} />
              </details>
            ))}
          </>
        )}
      </Panel>
      <Corrections
        key={JSON.stringify([paths, reading])}
        reading={reading}
        columnNames={names}
        hasFiles={dataPaths.length > 0}
      />
    </div>
  );
}

function Understood({ input }: { input: AnalysedInput }): VNode {
  const { path, results, curves, notes, warnings, error } = input;
  const counts = [
    [results.length, 'point'],
    [results.filter(({ loop, loci }) => loop ?? loci).length, 'loop'],
    [curves.length, 'curve'],
  ] as const;
  const found = counts.flatMap(([count, noun]) =>
    count === 0 ? [] : `${count} ${noun}${count === 1 ? '' : 's'}`,
  );
  return (
    <div class="understood">
      <div class="row">
        <strong class="clipped">{nameOf(path)}</strong>
        <span class="grow soft">{found.join(', ')}</span>
        {error === undefined && (
          <button class="link" onClick={() => resultsTab.set('Curves')}>
            See the curves
          </button>
        )}
      </div>
      <Notes tone="bad" lines={[error]} />
      <Notes tone="warn" lines={warnings.map((line) => within(path, line))} />
      <Notes lines={notes.map((line) => within(path, line))} />
    </div>
  );
}

/** Under a file's name, a sentence need not begin with it. */
function within(path: string, line: string): string {
  const isLed = line.startsWith(`${path}: `) || line.startsWith(`${path}, `);
  return isLed ? capitalised(line.slice(path.length + 2)) : line;
}
