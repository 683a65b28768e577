import type { LaminationSection } from '../../../models/lamination/section.js';
import { describeError, describeRange } from '../../../models/loss/points.js';
import { toPlace } from '../../numbers.js';
import { familyPlot, pairsOf } from '../../plot/series.js';
import { equation, facts, list, plots, type Section, section } from '../../report.js';
import { EACH_FREQUENCY } from '../common.js';
import { inOneLine } from '../../settings.js';
import { PEAK_AXIS, residualPlot } from '../loss-model.js';

export function laminationSection(part: LaminationSection): Section[] {
  const { model, sheet, material, dynamics, range, error, ranking, limits, points } = part;
  type Point = (typeof points)[number];
  return section(
    'Model across the sheet',
    facts(
      ['Model', model],
      ['Error', describeError(error)],
      ['Fitted to', `${points.length} points, ${describeRange(range)}`],
      [
        'Laws tried, rms error',
        ranking?.map((rank) => `${rank.model} ${toPlace(rank.rmsPercent, 2)} %`).join(', '),
      ],
    ),
    equation(part.equation),
    facts(
      ['Parameters', inOneLine({ ...material, ...dynamics }, ' = ')],
      ['Sheet', inOneLine(sheet)],
    ),
    part.isCurveAssumed && 'The data held no field strength, so this model gives only the loss.',
    list(limits),
    plots(
      familyPlot<Point>(
        'The model as lines, and the data as points.',
        points,
        {
          x: PEAK_AXIS,
          y: { label: 'Loss (kW/m³)', scale: 'log', of: (point) => point.lossWPerM3 / 1000 },
          family: EACH_FREQUENCY,
        },
        ({ items }, joined) => [
          { ...joined, style: 'points' },
          {
            ...pairsOf(items, PEAK_AXIS.of, (point) => point.modelWPerM3 / 1000),
            style: 'line',
            colour: joined.colour,
          },
        ],
      ),
      residualPlot(
        'Residuals of the fit.',
        points.map((point) => ({
          ...point,
          errorPercent: 100 * (point.modelWPerM3 / point.lossWPerM3 - 1),
        })),
      ),
    ),
  );
}
