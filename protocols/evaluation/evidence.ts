import type { AxisPeriod } from '../../src/analysis/period.js';
import type { Source } from '../../src/analysis/uncertainty/budget.js';
import { scatterOf } from '../../src/analysis/uncertainty/uncertain.js';
import type { PointLoci } from '../../src/analysis/vector/senses.js';
import type { Harmonics } from '../../src/signal/harmonics.js';
import { mean } from '../../src/signal/samples.js';
import type { PlannedPoint } from '../plan/points.js';
import type { PointResult } from '../run-folder/point-result.js';
import { blocksOf, type Capture } from '../sensors/capture.js';

/** A point's figures, and all that its own record says about their uncertainty. The rest needs its neighbours. */
export interface Evidence {
  point: PlannedPoint;
  result: PointResult;
  sources: Source[];
}

export interface Evaluation extends Evidence {
  /** On two axes, along the major one. */
  period: AxisPeriod;
  loci?: PointLoci;
}

/** Type A: the scatter of the figures from one block of periods to the next. */
export function periodScatter(
  capture: Capture,
  figuresOf: (volts: Harmonics[]) => { loss: number; flux: number; field: number },
): Source {
  const blocks = blocksOf(capture).map(figuresOf);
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
