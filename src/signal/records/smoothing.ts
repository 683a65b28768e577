import { rms, tabulate, withoutMean } from '../samples.js';

/** The means of runs of `step` samples, counted from the end. */
export function blockMeans(values: Float64Array, step: number): Float64Array {
  if (step === 1) return values;
  const first = values.length % step;
  return tabulate(Math.floor(values.length / step), (block) => {
    let sum = 0;
    for (let i = first + block * step; i < first + (block + 1) * step; i++) sum += values[i];
    return sum / step;
  });
}

/** A good part of the signal changes faster than `width` samples. */
export function isRough(values: Float64Array, width: number): boolean {
  const spreadOf = (samples: Float64Array): number => rms(withoutMean(samples));
  const stride = Math.ceil(values.length / 10_000);
  const thinned = tabulate(Math.floor(values.length / stride), (i) => values[i * stride]);
  return spreadOf(blockMeans(values, width)) < 0.94 * spreadOf(thinned);
}

/** Each channel thinned by `step`, through a moving mean of each width, and scaled to an rms of one. */
export function smoothedViews(
  channels: readonly Float64Array[],
  step: number,
  widths: readonly number[],
): Float64Array[] {
  return channels.map((values) => {
    const smooth = widths.reduce(
      (view, width) => movingMean(view, Math.max(1, Math.round(width / step))),
      blockMeans(values, step),
    );
    const view = withoutMean(smooth);
    const level = rms(view) || 1;
    return view.map((value) => value / level);
  });
}

function movingMean(values: Float64Array, count: number): Float64Array {
  let sum = 0;
  for (let i = 0; i < count - 1; i++) sum += values[i];
  return tabulate(Math.max(0, values.length - count + 1), (i) => {
    sum += values[i + count - 1] - (i > 0 ? values[i - 1] : 0);
    return sum / count;
  });
}
