import type { AnalysedInput } from '../../../server/messages.js';
import { MU0_H_PER_M } from '../../../src/constants.js';
import { groupedBy } from '../../../src/grouping.js';
import { settingText } from '../controls/numbers.js';
import { AXES, type Axis, type Figure, type Key } from '../plot/figure.js';
import type { Point } from '../points/verdict.js';
import { nameOf } from '../state/workspace.js';
import {
  conditionsOf,
  frequencyText,
  joined,
  levelText,
  type Row,
  rowsOf,
  temperatureText,
} from './rows.js';
import { type Drawn, type Identity, type Samples, styled } from './styles.js';

export type Across = 'peak' | 'frequency' | 'direction';

interface Quantity {
  value: (point: Point) => number | undefined;
  uncertainty?: (point: Point) => number | undefined;
}

/** From zero, or points at one peak would be spread over the axis by their noise. */
const PEAK_AXIS: Axis = { ...AXES.bPeak, include: [0] };

const ACROSS: Record<Across, Quantity & { axis: Axis }> = {
  peak: { axis: PEAK_AXIS, value: (point) => point.bPeakT },
  frequency: { axis: AXES.frequency, value: (point) => point.frequencyHz },
  direction: { axis: { label: 'Direction', unit: '°' }, value: (point) => point.angleDeg },
};

export function lossFigure(rows: Row[], across: Across, log: boolean): Figure {
  const isPerKg = rows.every(({ point }) => point.lossWPerKg !== undefined || !point.lossWPerM3);
  const [value, uncertainty] = isPerKg
    ? (['lossWPerKg', 'lossUncertaintyWPerKg'] as const)
    : (['lossWPerM3', 'lossUncertaintyWPerM3'] as const);
  return {
    title: 'Loss',
    x: { ...ACROSS[across].axis, log: log && across !== 'direction' },
    y: { label: 'Loss', unit: isPerKg ? 'W/kg' : 'W/m³', log, include: [0] },
    ...curvesOf(rows, across, {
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
  const { series, legend } = magnetisationFigure(inputs);
  const ofCurves = series.map(({ x: hAPerM, y: bT, ...style }) => ({
    ...style,
    x: bT,
    y: bT.map((b, i) => b / (MU0_H_PER_M * hAPerM[i])),
  }));
  return {
    title: 'Permeability',
    x: PEAK_AXIS,
    y: { label: 'Relative permeability', include: [0] },
    ...(measured.series.length > 0 ? measured : { series: ofCurves, legend }),
  };
}

export function lagFigure(rows: Row[]): Figure {
  return {
    title: 'Lag of B behind H',
    x: PEAK_AXIS,
    y: { label: 'Mean angle', unit: '°', include: [0] },
    ...curvesOf(rows, 'peak', { value: (point) => point.lagDeg }),
  };
}

export function magnetisationFigure(inputs: readonly AnalysedInput[]): Figure {
  const conditionOf = (at: Pick<Point, 'frequencyHz'>, temperatureC?: number): string =>
    joined(frequencyText(at), temperatureText(temperatureC));
  const curves = inputs.flatMap(({ path, curves: own }) =>
    own.map((curve) => ({
      source: inputs.length > 1 ? nameOf(path) : undefined,
      condition: conditionOf(curve, curve.temperatureC),
      x: curve.hAPerM,
      y: curve.bT,
    })),
  );
  return {
    title: 'Magnetisation curve',
    x: { ...AXES.h, log: true },
    y: { ...AXES.b, include: [0] },
    ...styled(curves, [
      ...rowsOf(inputs).map(({ source, point }) => ({
        source,
        condition: conditionOf(point, point.targetTemperatureC),
      })),
      ...curves,
    ]),
  };
}

/** A curve for each input and set of conditions. A point that missed its tolerance is drawn apart. */
function curvesOf(rows: Row[], across: Across, { value, uncertainty }: Quantity): Drawn {
  const xOf = ({ point }: Row): number => ACROSS[across].value(point) ?? NaN;
  const hasDirections = new Set(rows.map(({ point }) => point.angleDeg ?? 0)).size > 1;
  const identityOf = ({ source, point }: Row): Identity => ({
    source,
    condition: joined(
      across !== 'frequency' && frequencyText(point),
      across !== 'peak' && levelText(point),
      ...conditionsOf(point),
      across !== 'direction' && hasDirections && `${settingText(Math.round(point.angleDeg ?? 0))}°`,
    ),
  });
  const samplesOf = (members: Row[]): Samples => {
    const sorted = members.toSorted((a, b) => xOf(a) - xOf(b));
    return {
      x: sorted.map(xOf),
      y: sorted.map(({ point }) => value(point) ?? NaN),
      uncertainty: uncertainty && sorted.map(({ point }) => uncertainty(point)),
    };
  };
  const known = rows.filter((row) => value(row.point) !== undefined && !Number.isNaN(xOf(row)));
  const sound = known.filter(({ point }) => point.converged !== false);
  const curves = groupedBy(sound, (row) => JSON.stringify(identityOf(row))).map(([, members]) => ({
    ...identityOf(members[0]),
    ...samplesOf(members),
  }));
  const { series, legend } = styled(curves, rows.map(identityOf));
  if (sound.length === known.length) return { series, legend };
  const key: Key = { name: 'Missed its tolerance', colour: 'ink', mark: 'dots' };
  const missed = samplesOf(known.filter(({ point }) => point.converged === false));
  return { series: [...series, { ...key, ...missed }], legend: [...legend, key] };
}
