import type { VNode } from 'preact';
import type { Replies } from '../../../server/messages.js';
import { capitalised } from '../../../src/text.js';
import { Notes } from '../controls/notes.js';
import { numberText } from '../controls/numbers.js';
import { Facts, Readout } from '../controls/panel.js';
import { AXES, type Figure } from '../plot/figure.js';
import { timeScaleOf } from '../plot/time-scale.js';

type Predicted = Replies['card.predict'];

export function Prediction({ point }: { point: Predicted['points'][number] }): VNode {
  const { lossWPerKg, lossWPerM3, energyJPerM3, extrapolated, minorLoops, warnings } = point;
  const [loss, parts = {}, unit] =
    lossWPerKg === undefined
      ? [lossWPerM3, point.partsWPerM3, 'W/m³']
      : [lossWPerKg, point.partsWPerKg, 'W/kg'];
  return (
    <>
      <Readout
        label={extrapolated ? 'Loss, outside the data' : 'Loss'}
        value={numberText(loss)}
        unit={unit}
        tone={extrapolated ? 'warn' : undefined}
      />
      <Facts
        rows={[
          ...Object.entries(parts).map(([name, part]): [string, string] => [
            capitalised(name),
            `${numberText(part)} ${unit}`,
          ]),
          ['One cycle', energyJPerM3 !== undefined && `${numberText(energyJPerM3)} J/m³`],
          ['Minor loops', minorLoops !== undefined && String(minorLoops)],
        ]}
      />
      <Notes tone="warn" lines={warnings} />
    </>
  );
}

export function waveformFigure(
  period: Predicted['waveform'],
  frequencyHz: number,
  axisRatio?: number,
): Figure {
  const { timeS = [], bT = [] } = period ?? {};
  const scale = timeScaleOf(frequencyHz);
  const x = timeS.map((time) => (time - timeS[0]) * frequencyHz * scale.period);
  const quarterLater = (i: number): number => bT[(i + (3 * bT.length) / 4) % bT.length];
  return {
    title: 'Flux waveform',
    x: scale.axis,
    y: AXES.b,
    series: [
      { name: axisRatio ? 'Major axis' : 'B', x, y: bT, colour: 0 },
      ...(axisRatio
        ? [{ name: 'Minor axis', x, y: bT.map((_, i) => axisRatio * quarterLater(i)), colour: 1 }]
        : []),
    ],
  };
}

export function loopFigure(loop: Predicted['loop']): Figure {
  return {
    title: 'Predicted loop',
    x: AXES.h,
    y: AXES.b,
    series: loop ? [{ name: 'Model', x: loop.hAPerM, y: loop.bT, colour: 0, mark: 'loop' }] : [],
  };
}
