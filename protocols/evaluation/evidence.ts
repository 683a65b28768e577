import type { Source } from '../../src/analysis/uncertainty/budget.js';
import { scatterOf } from '../../src/analysis/uncertainty/uncertain.js';
import { type Harmonics, harmonicsOf } from '../../src/signal/harmonics.js';
import { mean } from '../../src/signal/samples.js';
import type { Capture } from '../capture.js';
import type { PlannedPoint } from '../plan/points.js';
import type { PointResult } from '../run-folder/point-result.js';

/** A point's figures, and all that its own record says about their uncertainty. The rest needs its neighbours. */
export interface Evidence {
  point: PlannedPoint;
  result: PointResult;
  sources: Source[];
}

const MOST_BLOCKS = 16;

/** Type A: the scatter of the figures from one block of periods to the next. */
export function periodScatter(
  { samplesPerPeriod, volts }: Capture,
  figuresOf: (volts: Harmonics[]) => { loss: number; flux: number; field: number },
): Source {
  const periods = volts[0].length / samplesPerPeriod;
  const size = Math.ceil(periods / MOST_BLOCKS);
  const blocks = Array.from({ length: Math.floor(periods / size) }, (_, block) =>
    figuresOf(
      volts.map((record) => {
        const average = new Float64Array(samplesPerPeriod);
        for (let i = 0; i < size * samplesPerPeriod; i++)
          average[i % samplesPerPeriod] += record[block * size * samplesPerPeriod + i] / size;
        return harmonicsOf(average);
      }),
    ),
  );
  const shareOf = (key: 'loss' | 'flux' | 'field'): number => {
    const values = blocks.map((figures) => figures[key]);
    return scatterOf(values) / Math.sqrt(values.length) / Math.abs(mean(values));
  };
  return {
    name: 'scatter between periods',
    basis: 'measured',
    degreesOfFreedom: blocks.length - 1,
    loss: shareOf('loss'),
    flux: shareOf('flux'),
    field: shareOf('field'),
    isAtStatedPeak: true,
  };
}
