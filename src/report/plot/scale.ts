import { brief, powerOfTen, toPlace } from '../numbers.js';
import { roundStep } from './round-step.js';

export interface Axis {
  label: string;
  /** `zero` is linear and includes zero; `symmetric` is linear about zero. */
  scale?: 'linear' | 'zero' | 'symmetric' | 'log' | 'degrees';
  /** Shown in place of the data's range. What lies outside is cut off. */
  window?: [number, number];
  /** A value that is shown even if no datum reaches it. */
  includes?: number;
}

export interface Scale {
  /** From 0 at the low end to 1 at the high. Not finite for a value that the scale cannot show. */
  shareOf: (value: number) => number;
  /** A tick without a label is a minor one. */
  ticks: { value: number; label?: string }[];
}

const MOST_STEPS = 8;
const MARGIN_SHARE = 0.04;
/** Values below it are all taken for zero. */
const LEAST_SIZE = 1e-30;
const MOST_LABELLED_DECADES = 7;

export function scaleOf(
  { scale = 'linear', window, includes = NaN }: Axis,
  values: Iterable<number>,
): Scale {
  let [min, max] = [Infinity, -Infinity];
  for (const value of window ?? [includes, ...values]) {
    if (!Number.isFinite(value) || (scale === 'log' && value <= 0)) continue;
    [min, max] = [Math.min(min, value), Math.max(max, value)];
  }
  if (min > max) [min, max] = [1, 1];
  if (scale === 'log') return logScale(min, max);
  if (scale === 'zero') [min, max] = [Math.min(min, 0), Math.max(max, 0)];
  if (scale === 'symmetric') [min, max] = [Math.min(min, -max), Math.max(max, -min)];
  if (scale === 'degrees')
    return linearScale(min - 3, max + 3, max - min > 180 ? 90 : max - min > 90 ? 30 : 15);
  const size = Math.max(Math.abs(min), Math.abs(max));
  if (!(max - min > 1e-9 * size && size > LEAST_SIZE))
    return size > LEAST_SIZE ? linearScale(min - size / 10, max + size / 10) : linearScale(-1, 1);
  const margin = window ? 0 : MARGIN_SHARE * (max - min);
  return linearScale(min === 0 ? 0 : min - margin, max + margin);
}

function linearScale(low: number, high: number, givenStep?: number): Scale {
  const step = givenStep ?? roundStep((high - low) / MOST_STEPS);
  const [first, last] = [Math.ceil(low / step), Math.floor(high / step)];
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const isPlain = decimals <= 4 && Math.max(-low, high) < 1e6;
  return {
    shareOf: (value) => (value - low) / (high - low),
    ticks: Array.from({ length: last - first + 1 }, (_, i) => {
      const value = (first + i) * step;
      return { value, label: isPlain && value !== 0 ? toPlace(value, decimals) : brief(value, 10) };
    }),
  };
}

function logScale(min: number, max: number): Scale {
  const margin = Math.max(MARGIN_SHARE * (Math.log10(max) - Math.log10(min)), 0.1);
  const [low, high] = [Math.log10(min) - margin, Math.log10(max) + margin];
  const decades = high - low;
  if (decades < 0.6) {
    const ticks = linearScale(10 ** low, 10 ** high).ticks;
    return within(low, high, ticks);
  }
  const stride = Math.ceil(decades / MOST_LABELLED_DECADES);
  const factors = stride > 1 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9];
  const labelled = decades < 2.6 ? [1, 2, 5] : [1];
  const isPlain = low > -4 && high < 6;
  const ticks: Scale['ticks'] = [];
  for (let power = Math.floor(low); power <= high; power += stride) {
    for (const factor of factors) {
      const value = factor * 10 ** power;
      const label = isPlain
        ? brief(value)
        : `${factor > 1 ? `${factor}×` : ''}${powerOfTen(power)}`;
      ticks.push({ value, label: labelled.includes(factor) ? label : undefined });
    }
  }
  return within(low, high, ticks);
}

function within(low: number, high: number, ticks: Scale['ticks']): Scale {
  const shareOf = (value: number): number => (Math.log10(value) - low) / (high - low);
  return {
    shareOf,
    ticks: ticks.filter(({ value }) => shareOf(value) >= 0 && shareOf(value) <= 1),
  };
}
