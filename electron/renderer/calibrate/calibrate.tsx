import type { VNode } from 'preact';
import { capitalised } from '../../../src/text.js';
import { Awaited } from '../controls/notes.js';
import { Panel } from '../controls/panel.js';
import { useStatus } from '../state/bench.js';
import { draft, fixtureOf } from '../state/draft.js';
import { kept, useStore } from '../state/store.js';
import { useReply } from '../state/use-reply.js';
import { Procedure, titleOf } from './procedure.js';
import { Records } from './records.js';

const chosen = kept<string | undefined>('procedure', undefined);

export function Calibrate(): VNode {
  const test = useStore(draft) ?? {};
  const answer = useReply('calibration.procedures', { test });
  const status = useStatus();
  const running = status?.activity === 'calibration' && !status.ending ? status : undefined;
  const picked = useStore(chosen);
  const procedures = answer.result?.procedures ?? [];
  const named = (name?: string): (typeof procedures)[number] | undefined =>
    procedures.find((each) => each.name === name);
  const procedure =
    named(running?.procedure) ??
    named(picked) ??
    named(fixtureOf(test) === 'rotational' ? 'alignment' : 'channels');
  return (
    <div class="calibrate">
      <Panel title="Procedures">
        <p class="hint">For the bench and the specimen in Set up.</p>
        <Awaited answer={answer}>
          {() =>
            procedures.map(({ name, summary, objection }) => (
              <button
                key={name}
                class="entry"
                aria-current={name === procedure?.name}
                disabled={running !== undefined && name !== procedure?.name}
                onClick={() => chosen.set(name)}
              >
                <strong>
                  {titleOf(name)} {objection && <span class="badge">not for this bench</span>}
                </strong>
                <small>{capitalised(summary)}</small>
              </button>
            ))
          }
        </Awaited>
      </Panel>
      {procedure ? <Procedure key={procedure.name} test={test} procedure={procedure} /> : <div />}
      <Records />
    </div>
  );
}
