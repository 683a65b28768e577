import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Awaited } from '../controls/notes.js';
import { dateText, uncertainText } from '../controls/numbers.js';
import { Facts, Panel } from '../controls/panel.js';
import { useStatus } from '../state/bench.js';
import { calibrationsOf, draft, setCalibrationUsed } from '../state/draft.js';
import { view } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { urlOf } from '../state/transfer.js';
import { useReply } from '../state/use-reply.js';
import { files, nameOf } from '../state/workspace.js';
import { titleOf } from './procedure.js';

export function Records(): VNode {
  const status = useStatus();
  const justMade = status?.calibration?.path;
  const listed = useStore(files).calibrations.map(({ path }) => path);
  const paths = [...new Set([justMade ?? [], listed].flat())];
  const [picked, setPicked] = useState<{ path: string; among: number }>();
  // A new record takes the place of the one that was picked.
  const path = picked?.among === paths.length ? picked.path : paths.at(0);
  const answer = useReply('calibration.open', path === undefined ? undefined : { path });
  const used = calibrationsOf(useStore(draft));
  // An older record must not pass for the one being made.
  if (path === undefined || (status?.activity === 'calibration' && !status.ending)) {
    return (
      <Panel title="Record">
        <p class="hint">
          Each procedure leaves a record of its values and their uncertainties here.
        </p>
      </Panel>
    );
  }
  const isUsed = used.includes(path);
  const footer = (
    <div class="row">
      <span class="grow">
        {isUsed ? '✓ The next run uses it.' : 'The next run does not use it.'}
      </span>
      <button
        class={isUsed ? undefined : 'primary'}
        onClick={() => setCalibrationUsed(path, !isUsed)}
      >
        {isUsed ? 'Stop using it' : 'Use in the test'}
      </button>
      {isUsed && (
        <button class="primary" onClick={() => view.set('Set up')}>
          To Set up
        </button>
      )}
    </div>
  );
  return (
    <Panel title="Record" footer={footer}>
      <div class="row">
        <select
          class="grow"
          aria-label="Calibration record"
          value={path}
          onChange={(event) => setPicked({ path: event.currentTarget.value, among: paths.length })}
        >
          {paths.map((each) => (
            <option key={each} value={each}>
              {nameOf(each)}
            </option>
          ))}
        </select>
        <a class="button" href={urlOf(path)} download>
          Download
        </a>
      </div>
      <Awaited answer={answer}>
        {({ entries }) => (
          <>
            {entries.map(({ procedure, date, values }, i) => (
              <div key={i}>
                <h3>
                  {titleOf(procedure)}, {dateText(date)}
                </h3>
                <Facts
                  rows={values.map(({ quantity, value, standardUncertainty, unit }) => [
                    quantity,
                    `${uncertainText(value, standardUncertainty)} ${unit}`,
                  ])}
                />
              </div>
            ))}
            <p class="hint">± is one standard uncertainty.</p>
          </>
        )}
      </Awaited>
    </Panel>
  );
}
