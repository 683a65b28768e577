import type { Conditions } from '../headings/conditions.js';
import type { Quantity } from '../headings/quantities.js';
import { checkCount, LIMITS } from '../limits.js';
import type { HeadedColumn } from '../columns/column-headings.js';
import type { Columns } from '../columns/columns.js';

/** The columns that give one point in each row. A long table has one series, a wide table many. */
export interface Series extends Conditions {
  /** One, or two that give the same loss per kilogram and per cubic metre. */
  losses: HeadedColumn[];
  axisRatio?: number;
}

const CONDITIONS = ['frequencyHz', 'temperatureC', 'bPeakT', 'axisRatio'] as const;

export function seriesOf(columns: Columns): Series[] {
  checkCount(columns.place, columns.of('loss').length, LIMITS.lossColumns, 'columns of loss');
  const all: Series[] = [];
  // Long tables may stand side by side, each with its own column of frequency.
  const isSideBySide = columns.of('frequency').length > 1;
  for (const column of columns.of('loss')) {
    const { frequencyHz, temperatureC, bPeakT, axisRatio, unit } = column.heading;
    const twin = all.find((series) =>
      CONDITIONS.every((key) => series[key] === column.heading[key]),
    );
    if (twin === undefined || isSideBySide) {
      all.push({ losses: [column], frequencyHz, temperatureC, bPeakT, axisRatio });
    } else if (twin.losses.every(({ heading }) => heading.unit?.dimension !== unit?.dimension)) {
      twin.losses.push(column);
    } else columns.one('loss', [...twin.losses, column]);
  }
  return all.length > 0 ? all : [{ losses: [] }];
}

/** The column of a quantity that goes with a series: under the same conditions, or in the same order. */
export function partnerOf(
  columns: Columns,
  quantity: Quantity,
  series: Series,
): HeadedColumn | undefined {
  const fitting = columns
    .of(quantity)
    .filter(({ heading }) =>
      CONDITIONS.every((key) => heading[key] === undefined || heading[key] === series[key]),
    );
  const losses = columns.of('loss');
  // One column of H beside many frequencies is the peak field at none of them in particular.
  if (
    quantity === 'h' &&
    losses.length > series.losses.length &&
    fitting.length === 1 &&
    series.frequencyHz !== fitting[0].heading.frequencyHz
  ) {
    return undefined;
  }
  if (fitting.length < 2 || fitting.length !== losses.length) return columns.one(quantity, fitting);
  return fitting[losses.indexOf(series.losses[0])];
}
