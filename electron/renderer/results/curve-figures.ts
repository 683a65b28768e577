import type { AnalysedInput } from '../../../server/messages.js';
import { MU0_H_PER_M } from '../../../src/constants.js';
import { settingText } from '../controls/numbers.js';
import { AXES, type Axis, type Figure, groupedBy, type Series } from '../plot/figure.js';
import { type Field, lociFigure, pathOf } from '../plot/loci.js';
import type { Point } from '../points/verdict.js';
import { nameOf } from '../state/workspace.js';
import { conditionsOf, frequencyText, joined, levelText, type Row } from './rows.js';

export type Across = 'peak' | 'frequency' | 'direction';

interface Quantity {
  value: (point: Point) => number | undefined;
  uncertainty?: (point: Point) => number | undefined;
}

const ACROSS: Record<Across, Quantity & { axis: Axis }> = {
  peak: { axis: AXES.bPeak, value: (point) => point.bPeakT },
  frequency: { axis: AXES.frequency, value: (point) => point.frequencyHz },
  direction: { axis: { label: 'Direction', unit: '°' }, value: (point) => point.angleDeg },
};
const MAX_LOOPS = 300;

export function lossFigure(rows: Row[], across: Across, log: boolean): Figure {
  const isPerKg = rows.every(({ point }) => point.lossWPerKg !== undefined || !point.lossWPerM3);
  const [value, uncertainty] = isPerKg
    ? (['lossWPerKg', 'lossUncertaintyWPerKg'] as const)
    : (['lossWPerM3', 'lossUncertaintyWPerM3'] as const);
  return {
    title: 'Loss',
    x: { ...ACROSS[across].axis, log: log && across !== 'direction' },
    y: { label: 'Loss', unit: isPerKg ? 'W/kg' : 'W/m³', log, include: [0] },
    series: curvesOf(rows, across, {
      value: (point) => point[value],
      uncertainty: (point) => point[uncertainty],
    }),
  };
}

/** Its uncertainty combines those of the peaks of B and H as independent. */
export function permeabilityFigure(rows: Row[], inputs: readonly AnalysedInput[]): Figure {
  const measured = curvesOf(rows, 'peak', {
    value: (point) => point.relativePermeability,
    uncertainty: ({ relativePermeability = NaN, budget }) =>
      budget &&
      (relativePermeability * Math.hypot(budget.b.expandedPercent, budget.h.expandedPercent)) / 100,
  });
  const ofCurves = magnetisationFigure(inputs).series.map(({ x: hAPerM, y: bT, ...style }) => ({
    ...style,
    x: bT,
    y: bT.map((b, i) => b / (MU0_H_PER_M * hAPerM[i])),
  }));
  return {
    title: 'Permeability',
    x: AXES.bPeak,
    y: { label: 'Relative permeability', include: [0] },
    series: measured.length > 0 ? measured : ofCurves,
  };
}

export function lagFigure(rows: Row[]): Figure {
  return {
    title: 'Lag of B behind H',
    x: AXES.bPeak,
    y: { label: 'Mean angle', unit: '°', include: [0] },
    series: curvesOf(rows, 'peak', { value: (point) => point.lagDeg }),
  };
}

export function magnetisationFigure(inputs: readonly AnalysedInput[]): Figure {
  const series = inputs.flatMap(({ path, curves }) =>
    curves.map((curve) => ({
      name: joined(inputs.length > 1 && nameOf(path), frequencyText(curve)),
      x: curve.hAPerM,
      y: curve.bT,
    })),
  );
  return {
    title: 'Magnetisation curve',
    x: { ...AXES.h, log: true },
    y: { ...AXES.b, include: [0] },
    series: series.map((each, colour) => ({
      ...each,
      colour,
      mark: each.x.length > 60 ? 'line' : 'line-and-dots',
    })),
  };
}

/** Coloured by input where there are several, and else by what tells the loops apart. */
export function loopsFigure(rows: Row[]): Figure {
  const withLoops = rows.filter(({ loop }) => loop).slice(0, MAX_LOOPS);
  const styleOf = stylesFor(withLoops);
  return {
    title: 'Loops',
    x: AXES.h,
    y: AXES.b,
    series: withLoops.map((row) => ({
      ...styleOf(row),
      x: row.loop?.hAPerM ?? [],
      y: row.loop?.bT ?? [],
      mark: 'loop',
    })),
  };
}

/** Clockwise is dashed. */
export function allLociFigure(rows: Row[], field: Field): Figure {
  const withLoci = rows.filter(({ loci }) => loci).slice(0, MAX_LOOPS);
  const styleOf = stylesFor(withLoci);
  const series = withLoci.flatMap((row) =>
    (row.loci ?? []).map((locus): Series => {
      const style = styleOf(row);
      const isTurning = row.point.axisRatio !== 0;
      return {
        ...style,
        ...pathOf(locus, field),
        name: joined(style.name, isTurning && locus.sense),
        mark: isTurning ? 'locus' : 'loop',
        isDashed: locus.sense === 'clockwise',
      };
    }),
  );
  const inLegendOrder = series.toSorted((a, b) => Number(a.isDashed) - Number(b.isDashed));
  return lociFigure(
    field,
    inLegendOrder.filter(({ x }) => x.length > 0),
  );
}

function stylesFor(rows: Row[]): (row: Row) => Pick<Series, 'name' | 'legend' | 'colour'> {
  const namings = [
    ({ source }: Row) => source ?? '',
    ({ point }: Row) => frequencyText(point),
    ({ point }: Row) => levelText(point),
  ];
  const legendOf = namings.find((naming) => new Set(rows.map(naming)).size > 1) ?? namings[2];
  const legends = [...new Set(rows.map(legendOf))];
  return (row) => ({
    name: joined(...namings.map((naming) => naming(row)), ...conditionsOf(row.point)),
    legend: legendOf(row),
    colour: legends.indexOf(legendOf(row)),
  });
}

/** A curve for each set of conditions. A point that missed its tolerance is drawn apart. */
function curvesOf(rows: Row[], across: Across, { value, uncertainty }: Quantity): Series[] {
  const xOf = ({ point }: Row): number => ACROSS[across].value(point) ?? NaN;
  const hasDirections = new Set(rows.map(({ point }) => point.angleDeg ?? 0)).size > 1;
  const nameOfCurve = ({ source, point }: Row): string =>
    joined(
      source,
      across !== 'frequency' && frequencyText(point),
      across !== 'peak' && levelText(point),
      ...conditionsOf(point),
      across !== 'direction' && hasDirections && `${settingText(Math.round(point.angleDeg ?? 0))}°`,
    );
  // Colours go by all curves, so that one curve has one colour in every plot.
  const names = [...new Set(rows.map(nameOfCurve))];
  const known = rows.filter((row) => value(row.point) !== undefined && !Number.isNaN(xOf(row)));
  const isMissed = ({ point }: Row): boolean => point.converged === false;
  const samplesOf = (members: Row[]): Pick<Series, 'x' | 'y' | 'uncertainty'> => {
    const sorted = members.toSorted((a, b) => xOf(a) - xOf(b));
    return {
      x: sorted.map(xOf),
      y: sorted.map(({ point }) => value(point) ?? NaN),
      uncertainty: uncertainty && sorted.map(({ point }) => uncertainty(point)),
    };
  };
  const sound = groupedBy(
    known.filter((row) => !isMissed(row)),
    nameOfCurve,
  );
  const series = sound.map(([name, members]): Series => ({
    name,
    ...samplesOf(members),
    colour: names.indexOf(name),
    mark: 'line-and-dots',
  }));
  const missed = known.filter(isMissed);
  if (missed.length > 0)
    series.push({
      name: 'Missed its tolerance',
      ...samplesOf(missed),
      colour: 'ink',
      mark: 'dots',
    });
  return series;
}
