import { type Loop, loopEnergyJPerM3 } from '../../../analysis/loop.js';
import { InputError } from '../../../errors.js';
import type { LossPoint, MaterialData, OperatingPoint } from '../../../material-data.js';
import { amplitude, extent, tabulate } from '../../../signal/samples.js';
import { rounded } from '../../../text.js';
import { levelsOf, SAME_RATIO } from '../../loss/fit/levels.js';
import { inOneUnit, operatingPointOf, samplesOf } from '../../loss/points.js';
import { REFERENCE_TEMPERATURE_C } from '../../loss/temperature.js';
import { shapeOfPoint } from '../../loss/waveform/shape.js';
import type { Drive } from '../drive.js';

/** Each costs some hundred solutions of the sheet. */
const MAX_SAMPLES = 120;
const LOOP_PHASES = 24;
/** A last digit worth this share of a loss is coarse. */
const COARSE_DIGIT = 0.05;

export interface LossSample {
  point: OperatingPoint;
  drive: Drive;
  energyJPerM3: number;
  weight: number;
  /** The measured loop, as `fieldsAround` gives it. */
  fieldsAPerM?: Float64Array;
}

export interface FitData {
  samples: LossSample[];
  slowLoops: { bPeakT: number; energyJPerM3: number }[];
  /** The worth of the table's last digit, where that is coarse. */
  digitWPerM3?: number;
  limits: string[];
}

export function driveAt(point: OperatingPoint): Drive {
  const shape = shapeOfPoint(point);
  const course = shape && {
    phases: Float64Array.from(shape.phases),
    levels: Float64Array.from(shape.levels),
  };
  return { imposed: 'mean-b', frequencyHz: point.frequencyHz, peak: point.bPeakT, course };
}

export function fitDataOf(
  data: MaterialData,
  densityKgPerM3: number | undefined,
  largestT = Infinity,
): FitData {
  const limits: string[] = [];
  const isSmallEnough = ({ bPeakT }: { bPeakT: number }): boolean =>
    bPeakT <= largestT * SAME_RATIO;
  const losses = thinned(atOneTemperature(data.losses, limits).filter(isSmallEnough), limits);
  const { lossUnit, points } = inOneUnit(losses, densityKgPerM3);
  const toVolume = lossUnit === 'W/m3' ? 1 : densityKgPerM3;
  if (losses.length === 0) {
    throw new InputError(
      `A lamination model needs losses, or loops with their frequency${largestT < Infinity ? `, at up to ${rounded(largestT)} T` : ''}. Give a run or a loss table, or pass --frequency-hz with loop files.`,
    );
  }
  if (toVolume === undefined)
    throw new InputError('A lamination model works per volume. Pass --density-kg-per-m3.');
  const samples = samplesOf(points).map(({ weight, loss, frequencyHz }, i): LossSample => {
    const point = operatingPointOf(points[i]);
    const energyJPerM3 = (loss * toVolume) / frequencyHz;
    const loop = point.duty === undefined ? loopOf(data, point, energyJPerM3) : undefined;
    const fieldsAPerM = loop && fieldsAround(loop);
    return { point, drive: driveAt(point), energyJPerM3, weight, fieldsAPerM };
  });
  const slowLoops = data.loops
    .filter(({ frequencyHz }) => frequencyHz === 0)
    .map((loop) => ({ bPeakT: amplitude(loop.bT), energyJPerM3: loopEnergyJPerM3(loop) }))
    .filter((loop) => loop.energyJPerM3 > 0 && isSmallEnough(loop));
  const digit = coarseDigitOf(points.map(({ loss }) => loss));
  return { samples, slowLoops, digitWPerM3: digit && digit * toVolume, limits };
}

function atOneTemperature(losses: readonly LossPoint[], limits: string[]): readonly LossPoint[] {
  const stated = losses.map((point) => ({
    point,
    temperatureC: point.temperatureC ?? REFERENCE_TEMPERATURE_C,
  }));
  const levels = levelsOf(stated, 'temperatureC');
  if (levels.length < 2) return losses;
  const distance = (value: number): number => Math.abs(value - REFERENCE_TEMPERATURE_C);
  const [{ value, points }] = levels.sort(
    (a, b) => b.points.length - a.points.length || distance(a.value) - distance(b.value),
  );
  limits.push(`The model is of one temperature, and takes the points at ${rounded(value, 3)} °C.`);
  return points.map(({ point }) => point);
}

function thinned(losses: readonly LossPoint[], limits: string[]): readonly LossPoint[] {
  if (losses.length <= MAX_SAMPLES) return losses;
  limits.push(`The fit and its error rest on ${MAX_SAMPLES} of the ${losses.length} points.`);
  const sorted = losses.toSorted((a, b) => a.bPeakT - b.bPeakT);
  const stride = (sorted.length - 1) / (MAX_SAMPLES - 1);
  return Array.from({ length: MAX_SAMPLES }, (_, i) => sorted[Math.round(i * stride)]);
}

function loopOf(data: MaterialData, point: OperatingPoint, energyJPerM3: number): Loop | undefined {
  const isNear = (a: number, b: number): boolean => Math.abs(a / b - 1) < 0.005;
  return data.loops.find(
    (loop) =>
      isNear(loop.frequencyHz ?? 0, point.frequencyHz) &&
      isNear(amplitude(loop.bT), point.bPeakT) &&
      isNear(loopEnergyJPerM3(loop), energyJPerM3),
  );
}

/** H at even phases of a sine through the loop's B. That needs no time axis, which loop files lack. */
export function fieldsAround({ hAPerM, bT }: Loop): Float64Array {
  const { min, max } = extent(bT);
  let i = bT.indexOf(min);
  const top = bT.indexOf(max);
  return tabulate(LOOP_PHASES, (k) => {
    const angle = (2 * Math.PI * (k + 0.5)) / LOOP_PHASES;
    const goalT = (max + min) / 2 - ((max - min) / 2) * Math.cos(angle);
    const direction = Math.sign(Math.sin(angle));
    if (k === LOOP_PHASES / 2) i = top;
    while (direction * (bT[(i + 1) % bT.length] - goalT) < 0) i = (i + 1) % bT.length;
    const next = (i + 1) % bT.length;
    return hAPerM[i] + ((goalT - bT[i]) / (bT[next] - bT[i])) * (hAPerM[next] - hAPerM[i]);
  });
}

function coarseDigitOf(losses: readonly number[]): number | undefined {
  const least = extent(losses).min;
  for (
    let digit = 10 ** Math.floor(Math.log10(least) + 1e-9);
    digit >= COARSE_DIGIT * least;
    digit /= 10
  ) {
    if (losses.every((loss) => Math.abs(loss / digit - Math.round(loss / digit)) < 1e-6))
      return digit;
  }
  return undefined;
}
