import type { Key, Series } from '../plot/figure.js';
import { joined } from './rows.js';

/** What a curve is of. */
export interface Identity {
  /** Absent where there is one input. */
  source?: string;
  condition: string;
}

export type Samples = Pick<Series, 'x' | 'y' | 'uncertainty'>;

export interface Drawn {
  series: Series[];
  legend: Key[];
}

const MAX_DOTS = 60;

/**
 * The colour tells the condition and the dashes the input; with one condition, the colour tells
 * the input. Both are counted over `all`, so that a curve looks the same in every plot.
 */
export function styled(curves: (Identity & Samples)[], all: Identity[]): Drawn {
  const conditions = [...new Set(all.map(({ condition }) => condition))];
  const sources = [...new Set(all.map(({ source }) => source))];
  const isBySource = conditions.length === 1;
  const series = curves.map(({ source, condition, ...samples }): Series => ({
    ...samples,
    name: joined(source, condition),
    colour: isBySource ? sources.indexOf(source) : conditions.indexOf(condition),
    dash: isBySource ? 0 : sources.indexOf(source),
    mark: samples.x.length > MAX_DOTS ? 'line' : 'line-and-dots',
  }));
  if (isBySource) return { series, legend: series };
  const keys = series.map(({ colour, dash }, i): Key[] => [
    { name: curves[i].source ?? '', colour: 'ink', dash },
    { name: curves[i].condition, colour },
  ]);
  return { series, legend: [...keys.map(([source]) => source), ...keys.map(([, key]) => key)] };
}
