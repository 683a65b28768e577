import { roundStep } from '../../../src/report/plot/round-step.js';
import type { Axis, Figure } from './figure.js';

type Span = [min: number, max: number];

export interface View {
  x: Span;
  y: Span;
}

/** Less is rounding, in any unit here. */
const TINY = 1e-30;

export function isShown(value: number | undefined, { log }: Axis): value is number {
  return typeof value === 'number' && Number.isFinite(value) && (!log || value > TINY);
}

/** The view that holds all of a figure, on round ends so that a live plot keeps still. */
export function wholeView(figure: Figure, widthOverHeight: number): View {
  const [x, y] = [spanOf(figure, 'x'), spanOf(figure, 'y')];
  if (!figure.isEqualScale) return { x, y };
  const height = Math.max(y[1] - y[0], (x[1] - x[0]) / widthOverHeight);
  const about = ([min, max]: Span, size: number): Span => [
    (min + max - size) / 2,
    (min + max + size) / 2,
  ];
  return { x: about(x, height * widthOverHeight), y: about(y, height) };
}

/** The span made smaller by `factor`, with `fixed` staying where it is. */
export function zoomed([min, max]: Span, { log }: Axis, factor: number, fixed?: number): Span {
  const [to, from] = log ? [Math.log, Math.exp] : [Number, Number];
  const centre = fixed === undefined ? (to(min) + to(max)) / 2 : to(fixed);
  const moved = (end: number): number => from(centre + (to(end) - centre) / factor);
  return [moved(min), moved(max)];
}

/** Whether double precision can still tell its ticks apart. */
export function isResolvable([min, max]: Span): boolean {
  const size = Math.max(Math.abs(min), Math.abs(max));
  return max - min > Math.max(1e-7 * size, 1e-14) && size < 1e30;
}

/** At most about `room` round values. */
export function ticksOf([min, max]: Span, axis: Axis, room: number): number[] {
  if (axis.log && max / min > 8) {
    const [first, last] = [Math.floor(Math.log10(min)), Math.ceil(Math.log10(max))];
    const decades = Math.log10(max / min);
    const stride = Math.ceil(decades / room);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i)
      .filter((power) => power % stride === 0)
      .flatMap((power) => (3 * decades <= room ? [1, 2, 5] : [1]).map((m) => m * 10 ** power))
      .filter((tick) => tick >= min * (1 - 1e-9) && tick <= max * (1 + 1e-9));
  }
  const step = Math.max(roundStep((max - min) / room), axis.isCount ? 1 : 0);
  const first = Math.ceil(min / step - 1e-9);
  const count = Math.floor(max / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, i) => (first + i) * step);
}

function spanOf(figure: Figure, key: 'x' | 'y'): Span {
  const axis = figure[key];
  let [min, max] = [Infinity, -Infinity];
  const take = (value: number): void => {
    if (isShown(value, axis)) [min, max] = [Math.min(min, value), Math.max(max, value)];
  };
  axis.include?.forEach(take);
  for (const series of figure.series) {
    series[key].forEach(take);
    if (key === 'y')
      series.uncertainty?.forEach((size = 0, i) => [-size, size].map((u) => take(series.y[i] + u)));
  }
  if (min > max) return axis.log ? [0.1, 10] : [-1, 1];
  if (axis.log) {
    const quarterOf = (value: number): number => 4 * Math.log10(value);
    const [first, last] = [Math.floor(quarterOf(min / 1.1)), Math.ceil(quarterOf(max * 1.1))];
    return [axis.floor ?? 10 ** (first / 4), 10 ** (last / 4)];
  }
  const size = isResolvable([min, max]) ? max - min : Math.abs(max) > 1e-12 ? Math.abs(max) : 1;
  const step = roundStep(size / 25);
  const margin = size / 50;
  return [
    min === 0 && max > 0 ? 0 : Math.floor((min - margin) / step) * step,
    Math.ceil((max + margin) / step) * step,
  ];
}
