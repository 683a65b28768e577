import type { VNode } from 'preact';
import type { BenchSnapshot, LiveAxis } from '../../../server/messages.js';
import { numberText, settingText } from '../controls/numbers.js';
import { Readout } from '../controls/panel.js';
import { numberAt } from '../forms/paths.js';
import { live } from '../state/bench.js';
import { useStore } from '../state/store.js';
import { criteriaOf } from './criteria.js';

const NEAR_LIMIT = 0.8;

export function LiveReadouts({ snapshot: { status, test } }: { snapshot: BenchSnapshot }): VNode {
  const frame = useStore(live);
  const { axes = [], currentPeakA } = frame ?? {};
  const currentLimitA = numberAt(test, ['rig', 'limits', 'currentA']);
  const misses = frame?.history.at(-1);
  const share = (currentPeakA ?? 0) / (currentLimitA ?? Infinity);
  const isLive = frame?.index === status.pointIndex && !status.ending && status.state !== 'paused';
  return (
    <div class="panel readouts live-readouts" data-stale={!isLive}>
      <Readout
        label={isLive || !frame ? 'Frequency' : 'Last update'}
        value={settingText(frame?.frequencyHz)}
        unit="Hz"
      />
      <Readout label="Peak B" value={numberText(peakOf(axes, 'bT'))} unit="T" />
      <Readout label="Peak H" value={numberText(peakOf(axes, 'hAPerM'))} unit="A/m" />
      {criteriaOf(frame).map(({ key, name, limit }) => {
        const miss = Math.abs(misses?.[key] ?? NaN);
        return (
          <Readout
            key={key}
            label={`${name} ${miss <= limit ? '≤' : '>'} ${settingText(limit)} %`}
            value={Number.isNaN(miss) ? numberText(miss) : miss.toFixed(miss < 10 ? 3 : 1)}
            unit="%"
            tone={miss <= limit ? 'good' : 'warn'}
          />
        );
      })}
      <Readout label="Updates" value={settingText(frame?.updates)} />
      <Readout
        label={`Current, limit ${settingText(currentLimitA)} A`}
        value={numberText(currentPeakA, 3)}
        unit="A"
        tone={share > NEAR_LIMIT ? 'warn' : undefined}
      >
        <span class="meter" aria-hidden="true">
          <i style={{ scale: `${Math.min(1, share)} 1` }} />
        </span>
      </Readout>
    </div>
  );
}

/** Half of peak to peak on one axis, and the largest magnitude on two. */
function peakOf(axes: LiveAxis[], key: 'bT' | 'hAPerM'): number | undefined {
  if (axes.length === 0) return undefined;
  const values = axes[0][key];
  if (axes.length === 1) return (Math.max(...values) - Math.min(...values)) / 2;
  return Math.max(...values.map((x, i) => Math.hypot(x, axes[1][key][i])));
}
