import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Prompt } from '../../../server/messages.js';
import { inPageWords } from '../controls/wording.js';
import { useStatus } from '../state/bench.js';
import { ask, link, token } from '../state/connection.js';
import { attempt, notice } from '../state/notices.js';
import { useStore } from '../state/store.js';

/** What needs the operator, whichever view is open. None is a dialog, which would cover STOP and take Escape. */
export function Alerts(): VNode {
  const status = useStatus();
  const isLost = useStore(link) === 'lost';
  return (
    <div class="alerts">
      {isLost && (
        <p class="banner" data-tone="bad" role="alert">
          <strong>No connection to the app, so STOP cannot reach the bench from here.</strong>
          {token === '' ? 'Open' : 'Trying again. If it was restarted, open'} the address that
          fluxbench app printed.
        </p>
      )}
      {status?.ending?.outputsAtZero === false && (
        <p class="banner" data-tone="bad" role="alert">
          <strong>Switch the amplifier off.</strong> {status.ending.reason}
        </p>
      )}
      {status?.prompt && <Question key={status.prompt.id} prompt={status.prompt} />}
    </div>
  );
}

function Question({ prompt }: { prompt: Prompt }): VNode {
  const [text, setText] = useState('');
  const answer = (event: Event): void => {
    event.preventDefault();
    attempt(() => ask('answer', { prompt: prompt.id, text }));
  };
  return (
    <form class="banner" data-tone="warn" onSubmit={answer}>
      <strong role="alert">{prompt.question}</strong>
      <input
        type="text"
        aria-label="Answer"
        placeholder="value, if asked for"
        maxLength={200}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <button class="primary">Continue</button>
    </form>
  );
}

export function Toast(): VNode | null {
  const shown = useStore(notice);
  if (!shown) return null;
  return (
    <div class="toast" data-tone={shown.tone} role={shown.tone === 'bad' ? 'alert' : 'status'}>
      <span>{inPageWords(shown.text)}</span>
      {shown.undo && <button onClick={shown.undo}>Undo</button>}
      <button onClick={() => notice.set(undefined)}>Dismiss</button>
    </div>
  );
}
