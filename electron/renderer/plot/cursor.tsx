import type { RefObject, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { numberText, uncertainText } from '../controls/numbers.js';
import type { Chart, Sample } from './chart.js';
import type { Figure } from './figure.js';
import { variableOf } from './palette.js';

interface CursorProps {
  figure: Figure;
  sample: Sample;
  chart: RefObject<Chart | undefined>;
}

/** A sample's own values, never ones read off between samples. */
export function CursorReadout({ figure, sample, chart }: CursorProps): VNode | null {
  const ring = useRef<HTMLElement>(null);
  // After the chart has drawn, when its scales are those of this figure.
  useEffect(() => {
    const [left, top] = chart.current?.placeOf(sample) ?? [NaN, NaN];
    if (!ring.current) return;
    ring.current.hidden = Number.isNaN(left + top);
    ring.current.style.translate = `${left}px ${top}px`;
  });
  const series = figure.series.at(sample.series);
  const { index } = sample;
  if (!series || index >= series.x.length) return null;
  const uncertainty = series.uncertainty?.[index];
  const { x, y } = figure;
  return (
    <>
      <i ref={ring} class="cursor-ring" style={{ color: `var(${variableOf(series.colour)})` }} />
      <output class="cursor-readout">
        <b>{series.name}</b>
        <span>
          {x.label} {x.isCount ? series.x[index] : numberText(series.x[index], 5)} {x.unit}
        </span>
        <span>
          {y.label}{' '}
          {uncertainty
            ? uncertainText(series.y[index], uncertainty)
            : numberText(series.y[index], 5)}{' '}
          {y.unit}
        </span>
      </output>
    </>
  );
}

/** Left and right go along a series, ten samples at a time with Shift. Up and down change the series. */
export function sampleAfterKey(
  { series: all }: Figure,
  from: Sample | undefined,
  { key, shiftKey }: KeyboardEvent,
): Sample | undefined {
  if (all.length === 0) return undefined;
  if (from === undefined) return { series: 0, index: 0 };
  const within = (value: number, count: number): number => ((value % count) + count) % count || 0;
  const across = Number(key === 'ArrowUp') - Number(key === 'ArrowDown');
  const along = (Number(key === 'ArrowRight') - Number(key === 'ArrowLeft')) * (shiftKey ? 10 : 1);
  const series = within(from.series + across, all.length);
  return { series, index: within(from.index + along, all[series].x.length) };
}
