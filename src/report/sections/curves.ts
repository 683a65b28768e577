import { MU0_H_PER_M } from '../../constants.js';
import { groupedBy } from '../../grouping.js';
import type { MagnetisationCurve } from '../../material-data.js';
import { MAX_SERIES, type Plot } from '../plot/plot.js';
import { familyPlot } from '../plot/series.js';
import {
  choiceOf,
  conditionOf,
  frequencyLabel,
  labelOf,
  lossQuantity,
  namingFilesIfSeveral,
  peakQuantity,
  type ReportPoint,
  spreadOver,
} from '../points.js';
import { plots, type Section, section } from '../report.js';
import { EACH_FREQUENCY, eachPeak, FREQUENCY_AXIS } from './common.js';
import { permeabilityOf } from './results.js';

const MAX_CONDITIONS = 6;
const MOST_MARKERS = 40;
const FIELD_AXIS = { label: 'H peak (A/m)', scale: 'log' } as const;
const PERMEABILITY_AXIS = { label: 'Relative permeability', scale: 'zero' } as const;

/** The plots of each condition, such as a temperature, and a sentence where not all are shown. */
function byCondition(
  points: readonly ReportPoint[],
  plotsOf: (own: ReportPoint[], where: string) => Plot[],
): { drawn: Plot[]; choice: string | undefined } {
  const conditions = groupedBy(points, conditionOf).filter(([, own]) => own.length > 1);
  const isOneFile = conditions.every(([, [{ file }]]) => file === conditions[0][1][0].file);
  // Among many, the sines are the ones that readers compare.
  const sines = conditions.filter(([, [{ shape, duty }]]) => (shape ?? duty) === undefined);
  const isCrowded = conditions.length > MAX_CONDITIONS && sines.length > 0;
  const shown = spreadOver(isCrowded ? sines : conditions, MAX_CONDITIONS);
  return {
    drawn: shown.flatMap(([, own]) => {
      const condition = conditionOf(isOneFile ? { ...own[0], file: undefined } : own[0]);
      return plotsOf(own, condition && ` (${condition})`);
    }),
    choice: choiceOf(shown, conditions, 'conditions').trim() || undefined,
  };
}

export function lossSection(all: readonly ReportPoint[]): Section[] {
  const [peak, loss] = [peakQuantity(all), lossQuantity(all)];
  const points = all.filter((point) => point.converged !== false && (loss.of(point) ?? 0) > 0);
  const y = { label: labelOf(loss), scale: 'log', of: loss.of } as const;
  const { drawn, choice } = byCondition(points, (own, where) => [
    familyPlot(`Loss against ${peak.name}${where}.`, own, {
      x: { label: labelOf(peak), scale: 'zero', of: peak.of },
      y,
      family: { ...EACH_FREQUENCY, least: 2 },
    }),
    familyPlot(`Loss against frequency${where}.`, own, {
      x: FREQUENCY_AXIS,
      y,
      family: eachPeak<ReportPoint>(
        (point) => point.targetBPeakT ?? point.targetJPeakT ?? peak.of(point),
      ),
    }),
  ]);
  const block = plots(...drawn);
  return section('Loss', block && choice, block);
}

/** From the tips of the loops, and from the curves that files hold. */
export function permeabilitySection(
  all: readonly ReportPoint[],
  curves: readonly (MagnetisationCurve & { file?: string })[] = [],
): Section[] {
  const peak = peakQuantity(all);
  const tips = all.filter(
    (point) => point.converged !== false && permeabilityOf(point) !== undefined,
  );
  const flux = { label: labelOf(peak), scale: 'zero', of: peak.of } as const;
  // A loop that states no frequency still has a tip.
  const family = {
    ...EACH_FREQUENCY,
    of: (point: ReportPoint) => point.frequencyHz ?? -1,
    label: (hz: number) => frequencyLabel(hz < 0 ? undefined : hz),
    least: 2,
  };
  const { drawn, choice } = byCondition(tips, (own, where) => [
    familyPlot<ReportPoint>(`Magnetisation curve, through the peaks${where}.`, own, {
      x: { ...FIELD_AXIS, of: (point) => point.hPeakAPerM },
      y: flux,
      family,
    }),
    familyPlot<ReportPoint>(`Amplitude permeability${where}.`, own, {
      x: flux,
      y: { ...PERMEABILITY_AXIS, of: permeabilityOf },
      family,
    }),
  ]);
  const block = plots(...drawn, ...curvePlots(curves));
  return section('Magnetisation and permeability', block && choice, block);
}

function curvePlots(all: readonly (MagnetisationCurve & { file?: string })[]): Plot[] {
  const shown = spreadOver(namingFilesIfSeveral(all), MAX_SERIES);
  const choice = choiceOf(shown, all, 'curves');
  const curves = shown.map(({ hAPerM, bT, frequencyHz, file }) => {
    // Next to the origin, noise decides the ratio of B to H.
    const kept = bT.flatMap((b, i) => (b > 0.005 * bT[bT.length - 1] && hAPerM[i] > 0 ? i : []));
    return {
      label:
        frequencyHz === undefined
          ? file
          : [file ?? [], frequencyLabel(frequencyHz)].flat().join(', '),
      style: kept.length > MOST_MARKERS ? ('line' as const) : ('joined' as const),
      h: kept.map((i) => hAPerM[i]),
      b: kept.map((i) => bT[i]),
    };
  });
  const flux = { label: 'B (T)', scale: 'zero' } as const;
  return [
    {
      caption: `Magnetisation curve, as given.${choice}`,
      x: { ...FIELD_AXIS, label: 'H (A/m)' },
      y: flux,
      series: curves.map(({ h, b, ...look }) => ({ ...look, x: h, y: b })),
    },
    {
      caption: `Permeability along that curve, B over μ0·H.${choice}`,
      x: flux,
      y: PERMEABILITY_AXIS,
      series: curves.map(({ h, b, ...look }) => ({
        ...look,
        x: b,
        y: b.map((value, i) => value / (MU0_H_PER_M * h[i])),
      })),
    },
  ];
}
