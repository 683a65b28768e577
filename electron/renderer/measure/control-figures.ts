import type { LiveAxis, LiveFrame } from '../../../server/messages.js';
import { MU0_H_PER_M } from '../../../src/constants.js';
import type { Figure, Series } from '../plot/figure.js';
import { timeScaleOf } from '../plot/time-scale.js';
import { criteriaOf } from './criteria.js';

const FLOOR_PERCENT = 1e-3;
const AXIS_NAMES = ['x', 'y'];

const VALUES = {
  B: ({ bT }: LiveAxis) => bT,
  J: ({ bT, hAPerM }: LiveAxis) => bT.map((b, i) => b - MU0_H_PER_M * hAPerM[i]),
  H: ({ hAPerM }: LiveAxis) => hAPerM,
};

export function waveformFigure(
  frame: LiveFrame | undefined,
  quantity: keyof typeof VALUES,
  isControlled: boolean,
): Figure {
  const { axes = [], frequencyHz = 50 } = frame ?? {};
  const { axis, period } = timeScaleOf(frequencyHz);
  const series = axes.flatMap((each, i): Series[] => {
    const y = VALUES[quantity](each);
    const x = y.map((_, sample) => (sample * period) / y.length);
    const name = axes.length > 1 ? `${quantity}${AXIS_NAMES[i]}` : quantity;
    const measured = { name, x, y, colour: axes.length > 1 || quantity !== 'H' ? i : 1 };
    if (!isControlled || !each.target) return [measured];
    return [
      {
        name: `${name} target`,
        legend: 'Target',
        x,
        y: each.target,
        colour: 'faint',
        isBroad: true,
      },
      measured,
    ];
  });
  return {
    title: `${quantity}(t)`,
    x: axis,
    y: { label: quantity, unit: quantity === 'H' ? 'A/m' : 'T' },
    series: series.toSorted((a, b) => Number(!a.isBroad) - Number(!b.isBroad)),
  };
}

export function spectrumFigure(frame: LiveFrame | undefined): Figure {
  const y = frame?.spectrumPercent ?? [];
  return {
    title: 'Spectrum',
    x: { label: 'Harmonic', isCount: true, include: [0, 50] },
    y: {
      label: 'Amplitude',
      unit: '%',
      log: true,
      floor: FLOOR_PERCENT,
      include: [FLOOR_PERCENT, 100],
    },
    series: [
      {
        name: 'Induced voltage, over its fundamental',
        x: y.map((_, i) => i + 1),
        y,
        colour: 0,
        mark: 'bars',
      },
    ],
  };
}

/** Each criterion, with its tolerance as a dashed line of the same colour. */
export function errorFigure(frame: LiveFrame | undefined): Figure {
  const history = frame?.history ?? [];
  const x = history.map(({ updates }) => updates);
  const ends = [0, Math.max(5, ...x)];
  return {
    title: 'Error per update',
    x: { label: 'Update', isCount: true, include: ends },
    y: { label: 'Error', unit: '%', log: true, include: [0.01, 10] },
    series: criteriaOf(frame).flatMap(({ key, name, limit }, colour): Series[] => [
      {
        name,
        x,
        y: history.map((misses) => Math.abs(misses[key] ?? NaN)),
        colour,
        mark: 'line-and-dots',
      },
      { name: `${name} tolerance`, legend: '', x: ends, y: [limit, limit], colour, dash: 1 },
    ]),
  };
}
