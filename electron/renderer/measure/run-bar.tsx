import type { VNode } from 'preact';
import type { BenchSnapshot } from '../../../server/messages.js';
import { capitalised } from '../../../src/text.js';
import { durationText, numberText } from '../controls/numbers.js';
import { fitNow } from '../fit/fitting.js';
import { numberAt } from '../forms/paths.js';
import { ask } from '../state/connection.js';
import { isSimulated } from '../state/draft.js';
import { attempt } from '../state/notices.js';
import { showResults } from '../state/selection.js';
import { nameOf } from '../state/workspace.js';

export function RunBar({ snapshot }: { snapshot: BenchSnapshot }): VNode {
  const { status, grid, points, test } = snapshot;
  const { path, state, ending, remainingS } = status;
  const measured = points.filter(({ result }) => !result.skipped).length;
  const isPaused = state === 'paused' || state === 'pausing';
  const resume = (): void => attempt(() => ask('run.resume', { path }));
  return (
    <div class="toolbar">
      <strong class="clipped">{nameOf(path)}</strong>
      {isSimulated(test) && <span class="badge">simulated</span>}
      <span class="grow soft clipped">{doingOf(snapshot)}</span>
      <progress aria-label="Points done" value={points.length} max={grid.length} />
      <span class="figure">
        {points.length} of {grid.length}
        {remainingS !== undefined && `, ${durationText(remainingS)} left`}
      </span>
      {ending ? (
        <>
          {ending.outcome !== 'finished' && <button onClick={resume}>Resume the run</button>}
          <button disabled={measured === 0} onClick={() => showResults([path])}>
            See the results
          </button>
          <button class="primary" disabled={measured === 0} onClick={() => fitNow([path])}>
            Fit a card
          </button>
        </>
      ) : (
        <button
          class={isPaused ? 'primary' : undefined}
          disabled={!isPaused && state !== 'running'}
          onClick={() => attempt(() => ask(isPaused ? 'run.continue' : 'run.pause', {}))}
        >
          {isPaused ? 'Resume' : 'Pause'}
        </button>
      )}
    </div>
  );
}

function doingOf({
  status: { ending, state, step, temperature },
  points,
  test,
}: BenchSnapshot): string {
  if (ending?.outcome === 'finished') {
    const missed = points.filter(({ result }) => !result.converged).length;
    return missed === 0
      ? 'Every point met its tolerance.'
      : `${missed} of the points missed their tolerance or were skipped.`;
  }
  if (ending) return ending.outcome === 'stopped' ? (ending.reason ?? '') : 'The run failed.';
  if (state === 'paused') return 'Paused.';
  const soak =
    temperature &&
    `: now ${numberText(temperature.measuredC)} °C, held for ${durationText(temperature.soakedS)} of ${durationText(numberAt(test, ['protocol', 'soak', 'timeS']) ?? 0)}`;
  return `${capitalised(step ?? 'opening the bench')}${soak ?? ''}`;
}
