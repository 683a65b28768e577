import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Draft, ProcedureView } from '../../../server/messages.js';
import { capitalised } from '../../../src/text.js';
import { Notes } from '../controls/notes.js';
import { Panel } from '../controls/panel.js';
import { Wiring } from '../drawings/wiring.js';
import { RealTime } from '../setup/start.js';
import { isBusy, useStatus } from '../state/bench.js';
import { ask } from '../state/connection.js';
import { isSimulated, realTime } from '../state/draft.js';
import { attempt } from '../state/notices.js';
import { useStore } from '../state/store.js';
import { Standard, standardsFor, typedStandards } from './standards.js';

export function titleOf(name: string): string {
  return capitalised(name.replaceAll('-', ' '));
}

export function Procedure({ test, procedure }: { test: Draft; procedure: ProcedureView }): VNode {
  const { name, steps, objection } = procedure;
  const status = useStatus();
  const own = status?.activity === 'calibration' && status.procedure === name ? status : undefined;
  const isRunning = own !== undefined && !own.ending;
  const isTaken = useStore(isBusy);
  const [viewed, setViewed] = useState(0);
  const inHand = isRunning ? steps.findIndex(({ wiring }) => wiring === own.wiring) : -1;
  const wiring = (isRunning ? own.wiring : undefined) ?? steps.at(viewed)?.wiring;
  const standards = standardsFor(steps, useStore(typedStandards));
  const start = (): void =>
    attempt(() =>
      ask('calibration.start', { test, procedure: name, standards, realTime: realTime.value }),
    );
  const footer = (
    <>
      <Notes tone="warn" lines={[objection, ...(own?.warnings ?? [])]} />
      <Notes tone="bad" lines={[own?.ending?.reason]} />
      <div class="row">
        <div class="grow">
          <p class="soft">
            {isSimulated(test)
              ? 'The simulated bench rewires itself, and has its own standards.'
              : 'The outputs are at zero whenever you are asked to move a lead.'}
          </p>
          {isSimulated(test) && <RealTime />}
        </div>
        <button class="primary big" disabled={isTaken || !!objection || !standards} onClick={start}>
          {isRunning ? 'Calibrating…' : isTaken ? 'The bench is in use' : 'Start the calibration'}
        </button>
      </div>
    </>
  );
  return (
    <Panel title={titleOf(name)} class="procedure" footer={footer}>
      <Wiring test={test} wiring={wiring} />
      <ol class="steps">
        {steps.map((step, i) => (
          <li
            key={i}
            aria-current={step.wiring === wiring ? 'step' : undefined}
            data-tone={i === inHand ? 'live' : undefined}
          >
            <button class="entry" onClick={() => setViewed(i)}>
              <strong>
                {i + 1}. {titleOf(step.wiring)}{' '}
                {i === inHand && (
                  <span class="badge">{own?.prompt ? 'waiting for you' : 'measuring'}</span>
                )}
              </strong>
              <small>{(i === inHand ? own?.step : undefined) ?? step.instruction}</small>
            </button>
            {step.standardUnit !== undefined && (
              <Standard wiring={step.wiring} unit={step.standardUnit} />
            )}
          </li>
        ))}
      </ol>
    </Panel>
  );
}
