import type { Locus } from '../../analysis/files/file-points.js';
import { groupedBy } from '../../grouping.js';
import { brief } from '../numbers.js';
import { MAX_SERIES, type Plot, type Series } from '../plot/plot.js';
import {
  choiceOf,
  conditionOf,
  frequencyLabel,
  levelsBy,
  peakLabel,
  type ReportPoint,
  spreadOver,
} from '../points.js';
import { plots, present, type Section, section } from '../report.js';

type WithLocus = ReportPoint & { locus: Locus };

const MAX_FAMILIES = 6;
const FIELDS = { bT: { name: 'B', unit: 'T' }, hAPerM: { name: 'H', unit: 'A/m' } };

export function lociSection(all: readonly ReportPoint[]): Section[] {
  const points = all.filter(
    (point): point is WithLocus => point.locus !== undefined && (point.repeat ?? 1) === 1,
  );
  // The loci of a run are sorted by the shape that was set. Those of a file have each their own.
  const families = groupedBy(points, (point) =>
    present([
      point.frequencyHz !== undefined && frequencyLabel(point.frequencyHz),
      (point.converged === undefined
        ? point.file
        : conditionOf({ ...point, angleDeg: undefined })) || undefined,
    ]).join(', '),
  );
  // Flux that alternates along one line is better seen as a loop.
  const isOneLine = (own: readonly WithLocus[]): boolean =>
    own.every(({ loop, angleDeg }) => loop && angleDeg === own[0].angleDeg);
  const turning = families.filter(([, own]) => !isOneLine(own));
  const shown = spreadOver(turning, MAX_FAMILIES);
  return section(
    'Loci',
    choiceOf(shown, turning, 'sets of loci').trim() || undefined,
    shown.some(([, own]) => own.some(({ locus }) => locus.bT.length > 2)) &&
      'A locus on three axes is shown as seen along z.',
    ...shown.map(([where, own]) => plots(...familyPlots(own, where && ` (${where})`))),
  );
}

function familyPlots(all: readonly WithLocus[], where: string): (Plot | false)[] {
  const byPeak = levelsBy(all, (point) => point.targetBPeakT);
  // Of a sweep through the directions, the highest peak shows the anisotropy best.
  const highest = byPeak.at(-1)?.items ?? [];
  const points = spreadOver(
    all.length > MAX_SERIES && highest.length > 2 ? highest : all,
    MAX_SERIES,
  );
  const choice = choiceOf(points, all, 'points');
  const isByAngle = byPeak.some(({ items }) => items.length > 1);
  const labelOf = (point: WithLocus): string =>
    present([
      point.label,
      `${peakLabel(point, point.bPeakT ?? NaN)}${isByAngle ? ` at ${brief(point.angleDeg ?? 0)}°` : ''}`,
      point.sense,
    ]).join(', ');
  const hasSenses = points.some(({ loci }) => loci?.clockwise && loci.counterClockwise);

  const locusPlot = (
    caption: string,
    key: keyof Locus,
    lociOf: (point: WithLocus) => (Locus | undefined)[],
  ): Plot => ({
    caption: caption + choice,
    x: { label: `${FIELDS[key].name}x (${FIELDS[key].unit})`, scale: 'symmetric' },
    y: { label: `${FIELDS[key].name}y (${FIELDS[key].unit})`, scale: 'symmetric' },
    isSquare: true,
    series: points.flatMap((point, colour) =>
      present(lociOf(point))
        .filter((locus) => locus[key].length > 1)
        .map(({ [key]: [x, y] }, i): Series =>
          i === 0
            ? { label: labelOf(point), x, y, style: 'loop', colour }
            : { x, y, style: 'dashed-loop', colour },
        ),
    ),
  });
  const bothSenses = ({ locus, loci }: WithLocus): (Locus | undefined)[] => [
    loci?.counterClockwise ?? locus,
    loci?.clockwise,
  ];
  const senses = hasSenses ? ': counter-clockwise solid, clockwise dashed' : '';
  return [
    locusPlot(`Loci of B${where}${senses}.`, 'bT', bothSenses),
    locusPlot(`Loci of H${where}${senses}.`, 'hAPerM', bothSenses),
    hasSenses &&
      locusPlot(`Loci of H${where}, as the mean of both senses.`, 'hAPerM', ({ locus }) => [locus]),
    {
      caption: `The angle by which B lags H${where}.${choice}`,
      x: { label: 'Direction of B (°)', scale: 'degrees' },
      y: { label: 'Lag (°)', scale: 'zero' },
      series: points.flatMap((point, colour): Series[] =>
        point.lag
          ? [
              {
                label: labelOf(point),
                x: point.lag.positionDeg,
                y: point.lag.lagDeg,
                style: 'line',
                colour,
              },
            ]
          : [],
      ),
    },
  ];
}
