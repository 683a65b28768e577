import { curveOf } from '../../analysis/files/curve-points.js';
import { fluxDensityOf } from '../../analysis/loop.js';
import type { MagnetisationCurve, OperatingPoint } from '../../material-data.js';
import type { Columns } from '../columns/columns.js';
import { fluxColumnsOf } from './traces.js';

const FEWEST_POINTS = 3;

/** The peaks of H and B at one frequency are a normal magnetisation curve. */
export function curvesOfPoints(
  points: readonly (OperatingPoint & { hPeakAPerM?: number; axisRatio?: number })[],
): MagnetisationCurve[] {
  const groups = new Map<string, { frequencyHz: number; hAPerM: number[]; bT: number[] }>();
  for (const { frequencyHz, temperatureC, duty, axisRatio, hPeakAPerM, bPeakT } of points) {
    if (hPeakAPerM === undefined || duty !== undefined || axisRatio) continue;
    // Measured frequencies scatter a little about their nominal value.
    const key = `${frequencyHz.toPrecision(2)} ${temperatureC}`;
    const group = groups.get(key) ?? { frequencyHz, hAPerM: [], bT: [] };
    groups.set(key, group);
    group.hAPerM.push(hPeakAPerM);
    group.bT.push(bPeakT);
  }
  return [...groups.values()].flatMap(({ frequencyHz, hAPerM, bT }) =>
    curveIfAny(hAPerM, bT, frequencyHz),
  );
}

/** In a wide table each column of H is a curve, which often goes on past the last loss. */
export function curvesOfColumns(columns: Columns): MagnetisationCurve[] {
  return columns.of('h').flatMap((field) => {
    const { frequencyHz } = field.heading;
    const flux = fluxColumnsOf(columns).find(
      ({ heading }) => (heading.frequencyHz ?? frequencyHz) === frequencyHz,
    );
    if (flux === undefined) return [];
    const hAPerM = columns.readPeaks(field);
    const fluxT = columns.readPeaks(flux, columns.reading.options.peakToPeak);
    const bT = flux.heading.quantity === 'j' ? fluxDensityOf(fluxT, hAPerM) : fluxT;
    const isGiven = (_: number, row: number): boolean => Number.isFinite(hAPerM[row] + bT[row]);
    return curveIfAny(hAPerM.filter(isGiven), bT.filter(isGiven), frequencyHz);
  });
}

function curveIfAny(
  hAPerM: ArrayLike<number>,
  bT: ArrayLike<number>,
  frequencyHz: number | undefined,
): MagnetisationCurve[] {
  const curve = hAPerM.length < FEWEST_POINTS ? undefined : curveOf(hAPerM, bT);
  return curve === undefined ? [] : [frequencyHz === undefined ? curve : { frequencyHz, ...curve }];
}
