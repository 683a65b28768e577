import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted } from '../../../src/text.js';
import { Notes } from '../controls/notes.js';
import { durationText } from '../controls/numbers.js';
import { labelOf } from '../forms/labels.js';
import { isBusy } from '../state/bench.js';
import { ask } from '../state/connection.js';
import { isSimulated, realTime } from '../state/draft.js';
import { view } from '../state/navigation.js';
import { attempt } from '../state/notices.js';
import { useStore } from '../state/store.js';
import type { SectionProps } from './specimen-panel.js';

export function Start({ test, check }: Pick<SectionProps, 'test' | 'check'>): VNode {
  const { errors = [], forecast } = check.result ?? {};
  const isTaken = useStore(isBusy);
  const [isStarting, setStarting] = useState(false);
  const start = (): void =>
    attempt(async () => {
      setStarting(true);
      await ask('run.start', { test, realTime: realTime.value }).finally(() => setStarting(false));
      view.set('Measure');
    });
  const atFault = errors.flatMap(({ path }) => {
    const key = path.findLast((part) => typeof part === 'string');
    return key === undefined ? [] : labelOf(key).label;
  });
  const refused = forecast?.points.filter(({ refusal }) => refusal !== undefined).length ?? 0;
  const isOutOfReach = refused === forecast?.points.length;
  return (
    <>
      <Notes
        tone="bad"
        lines={[
          check.error,
          ...errors.filter(({ path }) => path.length === 0).map(({ message }) => message),
          atFault.length > 0 ? `To correct first: ${[...new Set(atFault)].join(', ')}.` : undefined,
          isOutOfReach ? `No point can be measured. ${forecast.points[0].refusal}` : undefined,
        ]}
      />
      <div class="row">
        <div class="grow">
          {forecast && !isOutOfReach && (
            <p>
              <strong>{counted(forecast.points.length, 'point')}</strong>, about{' '}
              {durationText(forecast.durationS)}
              {refused > 0 && `; ${refused} out of reach, to be skipped`}
            </p>
          )}
          {isSimulated(test) && <RealTime />}
        </div>
        <button
          class="primary big"
          disabled={!forecast || isOutOfReach || check.isPending || isTaken || isStarting}
          onClick={start}
        >
          {isStarting ? 'Starting…' : isTaken ? 'The bench is in use' : 'Start the run'}
        </button>
      </div>
    </>
  );
}

export function RealTime(): VNode {
  return (
    <label class="check" title="Otherwise the simulated bench runs as fast as it can.">
      <input
        type="checkbox"
        checked={useStore(realTime)}
        onChange={(event) => realTime.set(event.currentTarget.checked)}
      />
      Simulate in real time
    </label>
  );
}
