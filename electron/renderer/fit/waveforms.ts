import type { Params } from '../../../server/messages.js';
import type { NumberOption } from '../forms/number-options.js';

type Request = Pick<Params<'card.predict'>, 'points' | 'waveform'>;
type Numbers = Record<string, number>;

interface Shape {
  options: NumberOption[];
  /** One period of B, of any size, at a phase from 0 to 1. */
  at: (phase: number, numbers: Numbers) => number;
  /** What the server knows the shape by. Without it, the samples are sent. */
  asPoint?: (numbers: Numbers) => { duty?: number; fallDuty?: number; axisRatio?: number };
}

const SAMPLES = 1024;
const TURN = 2 * Math.PI;
const sine = (phase: number): number => Math.sin(TURN * phase);
const DUTY: NumberOption = {
  key: 'duty',
  label: 'Rising share',
  help: 'Of the period, from 0 to 1.',
  isRequired: true,
};

export const SHAPE_DEFAULTS = { duty: 0.3, order: 3, percent: 20, phaseDeg: 0, axisRatio: 1 };

export const SHAPES: Record<string, Shape | undefined> = {
  sine: { options: [], at: sine, asPoint: () => ({}) },
  triangle: {
    options: [DUTY],
    at: (phase, { duty }) => 2 * (phase < duty ? phase / duty : (1 - phase) / (1 - duty)) - 1,
    asPoint: ({ duty }) => ({ duty }),
  },
  trapezoid: {
    options: [DUTY],
    at: (phase, { duty }) =>
      2 * (phase < 0.5 ? Math.min(1, phase / duty) : Math.max(0, 1 - (phase - 0.5) / duty)) - 1,
    asPoint: ({ duty }) => ({ duty, fallDuty: duty }),
  },
  'sine and harmonic': {
    options: [
      { key: 'order', label: 'Order', isRequired: true },
      {
        key: 'percent',
        label: 'Amplitude',
        unit: '%',
        help: 'Of the fundamental.',
        isRequired: true,
      },
      { key: 'phaseDeg', label: 'Phase', unit: '°', isSigned: true, isRequired: true },
    ],
    at: (phase, { order, percent, phaseDeg }) =>
      sine(phase) + (percent / 100) * sine(order * phase + phaseDeg / 360),
  },
  ellipse: {
    options: [{ key: 'axisRatio', label: 'Axis ratio', help: '1 is a circle.', isRequired: true }],
    at: sine,
    asPoint: ({ axisRatio }) => ({ axisRatio }),
  },
};

/** Why the numbers describe no period, if they do not. */
export function objectionTo(
  shape: string,
  { duty, order, axisRatio }: Numbers,
): string | undefined {
  if (shape === 'triangle' && duty >= 1) return 'The rising share must be below 1.';
  if (shape === 'trapezoid' && duty > 0.5) return 'The rising share must be at most 0.5.';
  if (shape === 'ellipse' && axisRatio > 1) return 'The axis ratio must be at most 1.';
  if (shape === 'sine and harmonic' && !(Number.isInteger(order) && order <= 50))
    return 'The order must be a whole number up to 50.';
  return undefined;
}

export function periodOf(shape: Shape, numbers: Numbers): { timeS: number[]; bT: number[] } {
  const phases = Array.from({ length: SAMPLES }, (_, i) => i / SAMPLES);
  const values = phases.map((phase) => shape.at(phase, numbers));
  const scale = (2 * numbers.bPeakT) / (Math.max(...values) - Math.min(...values));
  return {
    timeS: phases.map((phase) => phase / numbers.frequencyHz),
    bT: values.map((value) => value * scale),
  };
}

export function requestFor(shape: Shape, numbers: Numbers): Request {
  const { frequencyHz, bPeakT, temperatureC } = numbers;
  return shape.asPoint
    ? { points: [{ frequencyHz, bPeakT, temperatureC, ...shape.asPoint(numbers) }] }
    : { waveform: { frequencyHz, temperatureC, ...periodOf(shape, numbers) } };
}
