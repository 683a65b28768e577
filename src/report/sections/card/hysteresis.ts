import { predictLoop } from '../../../models/hysteresis/predict.js';
import type { HysteresisSection } from '../../../models/hysteresis/section.js';
import { describeError } from '../../../models/loss/points.js';
import { brief, signed, toPlace } from '../../numbers.js';
import { frequencyLabel, levelsBy, spreadOver } from '../../points.js';
import { equation, facts, list, plots, type Section, section } from '../../report.js';
import { numbers, table } from '../../table.js';
import { FREQUENCY_COLUMN } from '../common.js';
import { inOneLine } from '../../settings.js';
import { residualPlot } from '../loss-model.js';

const MODEL_LOOPS = 5;
/** Stands for zero frequency in a model that needs a period. */
const SLOW_HZ = 1e-6;

export function hysteresisSection(part: HysteresisSection): Section[] {
  const { model, equations, law, dynamics, loops, error, distance, limits } = part;
  const slowest = levelsBy(loops, (loop) => loop.frequencyHz).at(0);
  const peaks = spreadOver(
    levelsBy(slowest?.items ?? [], (loop) => loop.bPeakT),
    MODEL_LOOPS,
  );
  const frequencyHz = slowest?.value ?? 0;
  return section(
    'Hysteresis model',
    facts(
      ['Model', model],
      ['Fitted to', `${loops.length} loop${loops.length === 1 ? '' : 's'}`],
      ['Error of the areas', describeError(error)],
      ['Distance of H', describeError(distance)],
    ),
    equation(equations.join('\n')),
    facts(['Parameters', inOneLine({ ...law, ...dynamics }, ' = ')]),
    list(limits),
    plots(
      {
        caption: `Loops of the model (${frequencyLabel(frequencyHz)}).`,
        x: { label: 'H (A/m)' },
        y: { label: 'B (T)' },
        series: peaks.map(({ value: bPeakT }) => {
          const { loop } = predictLoop(part, { frequencyHz: frequencyHz || SLOW_HZ, bPeakT });
          return { label: `${brief(bPeakT, 3)} T`, x: loop.hAPerM, y: loop.bT, style: 'loop' };
        }),
      },
      residualPlot(
        "Residuals of the loops' areas.",
        loops.map((loop) => ({ ...loop, errorPercent: loop.areaErrorPercent })),
      ),
    ),
    table(
      'The measured loops, and how far the model lies from each.',
      loops,
      [
        FREQUENCY_COLUMN,
        numbers('B peak', 'T', (loop) => loop.bPeakT),
        numbers('H peak', 'A/m', (loop) => loop.hPeakAPerM),
        numbers('Area', 'J/m³', (loop) => loop.energyJPerM3),
        numbers(
          'Error of the area',
          '%',
          (loop) => loop.areaErrorPercent,
          (value) => signed(value, 2),
        ),
        numbers(
          'Distance',
          '%',
          (loop) => loop.distancePercent,
          (value) => toPlace(value, 2),
        ),
      ],
      {
        groupOf: (loop) => brief(loop.frequencyHz, 2),
        note: 'The distance is the rms miss of H, over the rms of H.',
      },
    ),
  );
}
