import type { Axis } from './figure.js';

/** A time axis for one period, and the period in its unit. */
export function timeScaleOf(frequencyHz: number): { axis: Axis; period: number } {
  const [unit, perSecond] =
    frequencyHz <= 1 ? ['s', 1] : frequencyHz <= 1000 ? ['ms', 1e3] : ['µs', 1e6];
  const period = perSecond / frequencyHz;
  return { axis: { label: 'Time', unit, include: [0, period] }, period };
}
