import type { FittedLoss } from '../../models/loss/fitted.js';
import { type LossPart, totalOf } from '../../models/loss/model.js';
import { lossModelNamed } from '../../models/loss/models.js';
import { describeError, usedPoints } from '../../models/loss/points.js';
import { lawOf } from '../../models/loss/predict.js';
import { extent } from '../../signal/samples.js';
import { brief, significant, toPlace } from '../numbers.js';
import { familyPlot, ratioSteps } from '../plot/series.js';
import { frequencyLabel, levelsBy, shownLoss, spreadOver } from '../points.js';
import { plots, type Section, section } from '../report.js';
import { numbers, table } from '../table.js';
import { eachPeak, FREQUENCY_AXIS, FREQUENCY_COLUMN } from './common.js';
import { mainConditionOf, PEAK_AXIS } from './loss-model.js';

const ROUGH_PERCENT = 5;
const MAX_SEPARATED = { peaks: 3, frequencies: 6 };

/** Nothing for a model that does not separate the loss. */
export function separationSection(fit: FittedLoss): Section[] {
  const law = lawOf(fit);
  const sines = usedPoints(fit).filter(({ duty }) => duty === undefined);
  if (sines.length === 0) return [];
  const { points, where, temperatureC } = mainConditionOf(sines);
  const levels = levelsBy(points, (point) => point.bPeakT).filter(
    ({ items }) => levelsBy(items, (point) => point.frequencyHz).length > 1,
  );
  const parts = law
    .sine(points[0].frequencyHz, points[0].bPeakT, temperatureC)
    .map(({ part }) => part);
  if (levels.length === 0 || !parts.includes('hysteresis')) return [];

  const isClassical = lossModelNamed(fit.model).hasClassicalEddy === true;
  const names: Record<LossPart, string> = {
    hysteresis: 'Hysteresis',
    eddy: isClassical ? 'Classical' : 'Eddy',
    excess: 'Excess',
    dynamic: 'Dynamic',
    total: 'Total',
  };
  const { unit, factor } = shownLoss(fit.lossUnit);
  const [energyUnit, toEnergy] = fit.lossUnit === 'W/kg' ? ['mJ/kg', 1000] : ['J/m³', 1];
  const energyAxis = {
    label: `Loss of one cycle (${energyUnit})`,
    scale: 'zero',
    of: (point: (typeof points)[number]) => (toEnergy * point.loss) / point.frequencyHz,
  } as const;
  const frequencyAxis = { ...FREQUENCY_AXIS, scale: 'zero' } as const;
  const energiesAt = (
    bPeakT: number,
    frequenciesHz: readonly number[],
    partCount = parts.length,
  ): number[] =>
    frequenciesHz.map(
      (hz) => (toEnergy * totalOf(law.sine(hz, bPeakT, temperatureC).slice(0, partCount))) / hz,
    );
  const fromZeroTo = (frequenciesHz: ArrayLike<number>): number[] => {
    const { max } = extent(frequenciesHz);
    return ratioSteps({ min: max / 1e4, max }, 80);
  };

  const widest = levels.reduce((best, level) =>
    level.items.length >= best.items.length ? level : best,
  );
  const measuredHz = widest.items.map(({ frequencyHz }) => frequencyHz);
  // The lowest peak is seldom of use, so the choice starts one step above it.
  const chosen = spreadOver(levels, MAX_SEPARATED.peaks + 1).slice(-MAX_SEPARATED.peaks);
  const rows = chosen.flatMap(({ value, items }) =>
    spreadOver(
      items.toSorted((a, b) => a.frequencyHz - b.frequencyHz),
      MAX_SEPARATED.frequencies,
    ).map((point) => ({
      ...point,
      level: value,
      terms: law.sine(point.frequencyHz, point.bPeakT, temperatureC),
    })),
  );
  return section(
    'Loss separation',
    `The parts are those of the ${fit.model} model, which follows the data to ${describeError(fit.error)}. ${
      isClassical
        ? "The classical loss comes from the sheet's thickness and resistivity."
        : "They are told apart only by how they grow with frequency, and not by the sheet's thickness and resistivity."
    } Below ${frequencyLabel(fit.range.frequencyHz.min)} the lines are extrapolated.${fit.error.rmsPercent > ROUGH_PERCENT ? ' With a fit this loose, the parts are only a rough guide.' : ''}`,
    plots(
      familyPlot(
        `Loss of one cycle: the model as lines, and the data as points${where}.`,
        points,
        { x: frequencyAxis, y: energyAxis, family: eachPeak(PEAK_AXIS.of) },
        ({ value }, joined) => [
          { ...joined, style: 'points' },
          {
            x: fromZeroTo(joined.x),
            y: energiesAt(value, fromZeroTo(joined.x)),
            style: 'line',
            colour: joined.colour,
          },
        ],
      ),
      {
        caption: `The parts at ${brief(widest.value, 3)} T, each on top of the one before${where}.`,
        x: frequencyAxis,
        y: energyAxis,
        series: [
          ...parts.map((part, i) => ({
            label: `${i === 0 ? '' : '+ '}${names[part].toLowerCase()}`,
            x: fromZeroTo(measuredHz),
            y: energiesAt(widest.value, fromZeroTo(measuredHz), i + 1),
            style: 'line' as const,
          })),
          {
            label: 'measured',
            x: measuredHz,
            y: widest.items.map(energyAxis.of),
            style: 'points',
            colour: parts.length - 1,
          },
        ],
      },
    ),
    table(
      `The parts of the loss at chosen points${where}.`,
      rows,
      [
        numbers(
          'B peak',
          'T',
          (row) => row.bPeakT,
          (value) => significant(value, 3),
        ),
        FREQUENCY_COLUMN,
        numbers('Measured', unit, (row) => row.loss * factor),
        ...parts.flatMap((part, i) => [
          numbers<(typeof rows)[number]>(
            names[part],
            unit,
            (row) => row.terms[i].loss * factor,
            (value) => significant(value, 3),
          ),
          numbers<(typeof rows)[number]>(
            'Share',
            '%',
            (row) => (100 * row.terms[i].loss) / totalOf(row.terms),
            (value) => toPlace(value, 0),
          ),
        ]),
      ],
      { groupOf: (row) => row.level },
    ),
  );
}
