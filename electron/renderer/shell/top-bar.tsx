import type { VNode } from 'preact';
import type { BenchStatus } from '../../../server/messages.js';
import { Icon } from '../controls/icon.js';
import { durationText } from '../controls/numbers.js';
import { bench, isBusy } from '../state/bench.js';
import { link, stop } from '../state/connection.js';
import { view, VIEW_NAMES } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { theme, toggleTheme } from '../state/theme.js';

export function TopBar(): VNode {
  const current = useStore(view);
  const isDark = useStore(theme) === 'dark';
  const themeLabel = `Switch to the ${isDark ? 'light' : 'dark'} theme`;
  return (
    <header class="top-bar">
      <h1>
        <Icon name="loop" /> fluxbench
      </h1>
      <nav aria-label="Views">
        {VIEW_NAMES.map((name, i) => (
          <button
            key={name}
            aria-current={name === current ? 'page' : undefined}
            aria-keyshortcuts={String(i + 1)}
            onClick={() => view.set(name)}
          >
            <kbd aria-hidden="true">{i + 1}</kbd>
            {name}
          </button>
        ))}
      </nav>
      <BenchLamp />
      <button class="tool" aria-label={themeLabel} title={themeLabel} onClick={toggleTheme}>
        <Icon name="theme" />
      </button>
      <button
        class="stop"
        data-armed={useStore(isBusy)}
        aria-keyshortcuts="Escape"
        title="Set the outputs to zero"
        onPointerDown={stop}
        onClick={stop}
      >
        STOP <kbd aria-hidden="true">Esc</kbd>
      </button>
    </header>
  );
}

function BenchLamp(): VNode {
  const { status, grid = [], points = [] } = useStore(bench) ?? {};
  const isLinked = useStore(link) === 'open';
  const [tone, text] = isLinked ? lampOf(status) : ['warn', 'No connection'];
  const isRunning = isLinked && status?.activity === 'run' && !status.ending;
  return (
    <div class="lamp" data-tone={tone}>
      <span role="status" aria-label="Bench">
        {text}
      </span>
      {isRunning && (
        <span class="figure">
          {points.length}/{grid.length}
          {status.remainingS !== undefined && ` · ${durationText(status.remainingS)} left`}
        </span>
      )}
    </div>
  );
}

function lampOf(status: BenchStatus | undefined): [tone: string, text: string] {
  if (status === undefined) return ['idle', 'Idle'];
  const { ending, state, activity, prompt } = status;
  if (ending) {
    if (!ending.outputsAtZero) return ['bad', 'Output may be live'];
    const outcome = { finished: 'Finished', stopped: 'Stopped', failed: 'Failed' }[ending.outcome];
    return [ending.outcome === 'failed' ? 'bad' : 'idle', `${outcome} · outputs at zero`];
  }
  if (prompt) return ['warn', 'Waiting for you'];
  if (state === 'running') return ['live', activity === 'run' ? 'Measuring' : 'Calibrating'];
  return ['warn', state[0].toUpperCase() + state.slice(1)];
}
