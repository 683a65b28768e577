import { type Loop, polarisationOf } from '../../analysis/loop.js';
import { groupedBy } from '../../grouping.js';
import { largestMagnitude } from '../../signal/samples.js';
import { brief } from '../numbers.js';
import { MAX_SERIES, type Plot } from '../plot/plot.js';
import {
  choiceOf,
  conditionOf,
  frequencyLabel,
  levelsBy,
  namingFilesIfSeveral,
  peakLabel,
  peakQuantity,
  type ReportPoint,
  spreadOver,
} from '../points.js';
import { plots, present, type Section, section } from '../report.js';

type WithLoop = ReportPoint & { loop: Loop };

const MAX_FAMILIES = 8;
/** A tip this far beyond the coercivity leaves the loop's opening too narrow to see. */
const THIN_RATIO = 12;
const CLOSE_UP_COERCIVITIES = 3.5;

export function loopsSection(all: readonly ReportPoint[]): Section[] {
  const peak = peakQuantity(all);
  const isJ = peak.name === 'J peak';
  const points = namingFilesIfSeveral(
    all.filter((point): point is WithLoop => point.loop !== undefined && (point.repeat ?? 1) === 1),
  );
  const peakOf = (point: ReportPoint): number => peak.of(point) ?? 0;

  const plotsOf = (
    subject: string,
    loops: readonly WithLoop[],
    labelOf: (point: WithLoop) => string,
  ): Plot[] => {
    const shown = spreadOver(loops, MAX_SERIES);
    const whole: Plot = {
      caption: `Loop${loops.length > 1 ? 's' : ''} ${subject}.${choiceOf(shown, loops, 'loops')}`,
      x: { label: 'H (A/m)' },
      y: { label: isJ ? 'J (T)' : 'B (T)' },
      series: shown.map((point) => ({
        label: labelOf(point) + (point.converged === false ? ' (out of tolerance)' : ''),
        x: point.loop.hAPerM,
        y: isJ ? polarisationOf(point.loop) : point.loop.bT,
        style: 'loop',
      })),
    };
    const coercivityAPerM = largestMagnitude(
      shown.map((point) => point.coercivityAPerM ?? Infinity),
    );
    if (!shown.some(({ hPeakAPerM = 0 }) => hPeakAPerM > THIN_RATIO * coercivityAPerM))
      return [whole];
    const reach = CLOSE_UP_COERCIVITIES * coercivityAPerM;
    return [
      whole,
      { ...whole, caption: 'The same, at low field.', x: { ...whole.x, window: [-reach, reach] } },
    ];
  };

  const families = groupedBy(points, (point) =>
    present([
      point.frequencyHz !== undefined && frequencyLabel(point.frequencyHz),
      conditionOf(point) || undefined,
    ]).join(', '),
  );
  const shown = spreadOver(families, MAX_FAMILIES);
  const atOnePeak = groupedBy(points, conditionOf)
    .slice(0, 1)
    .flatMap(([condition, own]) => {
      const level = levelsBy(own, peakOf).findLast(
        ({ items }) => levelsBy(items, (point) => point.frequencyHz).length > 1,
      );
      if (level === undefined) return [];
      const rising = level.items.toSorted((a, b) => (a.frequencyHz ?? 0) - (b.frequencyHz ?? 0));
      return [
        plotsOf(
          `of ${brief(level.value, 3)} T at each frequency${condition && ` (${condition})`}`,
          rising,
          (point) => frequencyLabel(point.frequencyHz),
        ),
      ];
    });
  // Where each frequency has one loop, the plot of them together says it all.
  const isEachAlone =
    atOnePeak.length > 0 &&
    families.every(([, own]) => own.length === 1) &&
    points.length === atOnePeak[0][0].series.length;
  const groups = [
    ...(isEachAlone ? [] : shown).map(([where, own]) =>
      plotsOf(
        where ? `(${where})` : 'as recorded',
        own.toSorted((a, b) => peakOf(a) - peakOf(b)),
        (point) => peakLabel(point, peakOf(point)),
      ),
    ),
    ...atOnePeak,
  ].sort((a, b) => b.length - a.length);
  return section(
    'Hysteresis loops',
    choiceOf(shown, families, 'sets of loops').trim() || undefined,
    plots(...groups.flat()),
  );
}
